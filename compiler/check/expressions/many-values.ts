// Comparisons with more than one value on a side: rows, `any` and `all`.
import type { ast } from "../../../grammar/index.js";
import { condition, constantOf } from "../../schema/expression-tools.js";
import { allPresent } from "../../util/collections.js";
import { checkExpression, checkTogether } from "./check-expression.js";
import { checkIn, compare, comparands } from "./comparisons.js";
import { constructOf, required } from "./constructs.js";
import {
  fail,
  misplaced,
  withoutParentheses,
  type Context,
  type Quantifier,
  type Value,
} from "./context.js";
import { mismatch } from "./convert.js";
import { checkIntervalComparison, isInterval } from "./intervals.js";
import { BOOL, STRING } from "./types.js";

type Operator = Quantifier["operator"];

interface Quantified {
  readonly all: boolean;
  readonly candidates: ast.Expression;
}

export function quantifierOf(node: ast.Expression): Quantified | undefined {
  if (node.kind !== "call" || node.arguments.length !== 1) return undefined;
  const name = node.name.text.toLowerCase();
  if (name !== "any" && name !== "some" && name !== "all") return undefined;
  return { all: name === "all", candidates: withoutParentheses(node.arguments[0]!) };
}

/** How to check the comparison, unless it is a plain one of two values. */
export function comparisonOfMany(
  operator: Operator,
  node: ast.Binary,
  context: Context,
): (() => Value | undefined) | undefined {
  const { left, right } = node;
  const quantified = quantifierOf(right);
  if (quantified) return () => checkQuantified(node, operator, quantified, context);
  if (isInterval(right)) return () => checkIntervalComparison(left, operator, right, context);
  if (left.kind !== "tuple" || right.kind !== "tuple") return undefined;
  return () => compareRows(left, operator, right, context);
}

function checkQuantified(
  { left, range }: ast.Binary,
  operator: Operator,
  quantified: Quantified,
  context: Context,
): Value | undefined {
  const { all, candidates } = quantified;
  if (operator === (all ? "<>" : "=")) {
    // `in` checks any expression as a list, though its grammar takes fewer.
    const list = candidates as ast.In["candidates"];
    return checkIn({ kind: "in", operand: left, negated: all, candidates: list, range }, context);
  }
  if (candidates.kind !== "subquery") return checkAnyOfList(left, operator, quantified, context);
  const operand = checkExpression(left, context);
  return operand && context.terms!.quantified(operand, { operator, all }, candidates, context);
}

export function checkAnyOfList(
  node: ast.Expression,
  operator: string,
  { all, candidates }: Quantified,
  context: Context,
): Value | undefined {
  const list = checkExpression(candidates, context);
  if (list && list.type.kind !== "list") return mismatch(list, "a list", context);
  if (list?.type.kind !== "list") return undefined;
  const { element } = list.type;
  if (operator.endsWith("like") && element.kind !== "string")
    return mismatch(list, "`string[]`", context);
  const given = checkExpression(node, context, element);
  const item = { kind: "column", column: "", type: element, nullable: false } as const;
  const [value] = (given && comparands([item, given], context)?.slice(1)) ?? [];
  const words = constantOf(`${operator} ${all ? "all" : "any"}`, STRING);
  return (
    value && required(constructOf("any of list", [value, list, words], BOOL), candidates, context)
  );
}

export function checkRowIn(
  row: ast.Tuple,
  candidates: ast.In["candidates"],
  context: Context,
): Value | undefined {
  if (candidates.kind === "subquery") return context.terms!.rowInQuery(row, candidates, context);
  const rows = candidates.kind === "list" ? candidates.items : [candidates];
  const tests = allPresent(
    rows.map((other) =>
      other.kind === "tuple"
        ? compareRows(row, "=", other, context)
        : misplaced({ ...context, place: "a list of rows" }, other, "A single value"),
    ),
  );
  return tests && (tests.length > 0 ? condition("or", ...tests) : constantOf(false, BOOL));
}

/** The first pair that differs decides. */
function compareRows(
  left: ast.Tuple,
  operator: Operator,
  right: ast.Tuple,
  context: Context,
): Value | undefined {
  const [expected, actual] = [left.items.length, right.items.length];
  if (expected !== actual)
    return fail(context, right, "column-count-mismatch", { what: "This row", expected, actual });
  const pairs = allPresent(
    left.items.map((item, at) => {
      const values = checkTogether([item, right.items[at]!], context);
      return values && comparands(values, context);
    }),
  );
  if (!pairs) return undefined;
  const test = (by: Operator, [a, b]: Value[]): Value => compare(by, a!, b!, context)!;
  if (operator === "=" || operator === "<>")
    return condition(operator === "=" ? "and" : "or", ...pairs.map((pair) => test(operator, pair)));
  const strict = operator.startsWith("<") ? "<" : ">";
  return pairs
    .slice(0, -1)
    .reduceRight(
      (rest, pair) => condition("or", test(strict, pair), condition("and", test("=", pair), rest)),
      test(operator, pairs.at(-1)!),
    );
}
