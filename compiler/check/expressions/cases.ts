import type { ast } from "../../../grammar/index.js";
import { condition } from "../../schema/expression-tools.js";
import type { ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { checkCondition, checkExpression } from "./check-expression.js";
import { compare } from "./comparisons.js";
import { type Context, type Value } from "./context.js";
import { isTextConstant, isUntyped, unify } from "./convert.js";
import { assuming } from "./names.js";
import { isNullConstant } from "./types.js";

export function checkCase(node: ast.Case, context: Context, hint?: ValueType): Value | undefined {
  const subject = node.subject && checkExpression(node.subject, context);
  if (node.branches.length === 0 || (node.subject && !subject)) return undefined;
  const tests: (Value | undefined)[] = [];
  const results: (Value | undefined)[] = [];
  const checkResult = (result: ast.Expression, where: Context): void => {
    const typed = results.find(
      (each) => each && !isNullConstant(each) && !isTextConstant(each) && !isUntyped(each),
    );
    results.push(checkExpression(result, where, typed?.type ?? hint));
  };

  let remaining = context;
  for (const { when, then } of node.branches) {
    const candidate = subject && checkExpression(when, context, subject.type);
    const test = subject
      ? candidate && compare("=", subject, candidate, context)
      : checkCondition(when, remaining);
    tests.push(test);
    checkResult(then, assuming(test, true, remaining));
    remaining = assuming(test, false, remaining);
  }
  if (node.otherwise) checkResult(node.otherwise, remaining);
  const [checkedTests, checkedResults] = [allPresent(tests), allPresent(results)];
  return checkedTests && checkedResults && caseOf(checkedTests, checkedResults, context);
}

/** A result beyond the last test is the `else`. */
export function caseOf(
  tests: readonly Value[],
  results: readonly Value[],
  context: Context,
): Value | undefined {
  const unified = unify(results, context);
  if (!unified) return undefined;
  const { values, ...typed } = unified;
  const otherwise = values[tests.length];
  return {
    kind: "case",
    branches: tests.map((when, index) => ({ when, then: values[index]! })),
    ...(otherwise && { otherwise }),
    ...typed,
    nullable: !otherwise || values.some((value) => value.nullable),
  };
}

/** `greatest` and `least`, which pass over nulls: the first value that no later one beats. */
export function extremeOf(
  operator: ">=" | "<=",
  given: readonly Value[],
  context: Context,
): Value | undefined {
  const values = unify(given, context)?.values;
  if (!values || !compare(operator, values[0]!, values[1]!, context)) return undefined;
  const tests = values.slice(0, -1).map((value, index) => {
    const wins = values.slice(index + 1).map((other) => {
      const beats = condition(operator, value, other);
      return other.nullable ? condition("or", condition("isNull", other), beats) : beats;
    });
    const present = value.nullable ? [condition("not", condition("isNull", value))] : [];
    return condition("and", ...present, ...wins);
  });
  const result = caseOf(tests, values, context);
  return result && { ...result, nullable: values.every((value) => value.nullable) };
}
