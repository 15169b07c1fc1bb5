import type { ast } from "../../../grammar/index.js";
import { likeToGlob } from "../../../runtime/for-compiler.js";
import { isMicroseconds } from "../../schema/describe-type.js";
import { callOf, condition, constantOf } from "../../schema/expression-tools.js";
import type { ComparisonOperator } from "../../schema/expression.js";
import { allPresent } from "../../util/collections.js";
import { checkCondition, checkExpression, checkTogether } from "./check-expression.js";
import { isInteger } from "../../schema/expression-numbers.js";
import { coerce } from "./arguments.js";
import { allHave, constructOf } from "./constructs.js";
import { checkAnyOfList, checkRowIn, comparisonOfMany, quantifierOf } from "./many-values.js";
import { fail, misplaced, placed, type Context, type Value } from "./context.js";
import { adapt, align, convert, isTextConstant, mismatch } from "./convert.js";
import { asNamed, checkName, slotValue, storedValues } from "./names.js";
import { withQuotedName } from "./quoted-names.js";
import { isComputed, leavesOf, type Slot } from "./scope.js";
import {
  areCompatible,
  BOOL,
  commonType,
  describeType,
  isComparable,
  isNullConstant,
  STRING,
} from "./types.js";

type WrittenComparison = Exclude<
  ast.BinaryOperator,
  "and" | "or" | "||" | "+" | "-" | "*" | "/" | "%"
>;

/** As in the query builder, so that one pattern finds the same rows through both. */
const USUAL_ESCAPE = "\\";

export function negated(negate: boolean, value: Value | undefined): Value | undefined {
  return value && negate ? condition("not", value) : value;
}

export function requireComparable(value: Value, use: string, context: Context): Value | undefined {
  if (isComparable(value.type) || allHave("comparing documents", context)) return value;
  return fail(context, value, "not-comparable", { type: describeType(value.type), use });
}

/** Integers and decimals keep their own types, so that a column stays bare for its index. */
export function comparands(given: readonly Value[], context: Context): Value[] | undefined {
  if (meetsByAffinity(given) && allHave("numbers as text", context)) return [...given];
  const values = align(given, context);
  if (!values || !requireComparable(values[0]!, "compared", context)) return undefined;
  const type = commonType(values, context);
  if (type.kind !== "float" && type.kind !== "datetime") return values;
  return values.map((value) => convert(value, type, context));
}

/** Texts and integers, of which one is a stored column: its own type then decides. */
function meetsByAffinity(values: readonly Value[]): boolean {
  const texts = values.filter(({ type }) => type.kind === "string");
  const integers = values.filter(({ type }) => isInteger(type));
  const isMixed = texts.some(({ kind }) => kind === "column") && integers.length > 0;
  return isMixed && texts.length + integers.length === values.length;
}

export function compare(
  operator: ComparisonOperator,
  left: Value,
  right: Value,
  context: Context,
): Value | undefined {
  const operands = comparands([left, right], context);
  return operands && placed(condition(operator, ...operands), left, context);
}

export function checkComparison(
  operator: WrittenComparison,
  node: ast.Binary,
  context: Context,
): Value | undefined {
  const distinct = operator === "isDistinctFrom" || operator === "isNotDistinctFrom";
  const borrowed = !distinct && context.site && comparisonOfMany(operator, node, context);
  if (borrowed) return borrowed();
  if (operator === "=" || operator === "<>") {
    const embedded = embeddedPair(node, context);
    if (embedded) return negated(operator === "<>", sameFields(embedded, node, context));
  }
  const [left, right] = checkTogether([node.left, node.right], context) ?? [];
  if (!left || !right) return undefined;
  if (distinct)
    return negated(operator === "isNotDistinctFrom", compare("isDistinct", left, right, context));
  if (isNullConstant(left) || isNullConstant(right)) {
    return fail(context, node, "null-comparison", {
      test: operator === "<>" ? "is not null" : "is null",
    });
  }
  return compare(operator, left, right, context);
}

/** Both sides, where they are whole embedded values of one type. */
function embeddedPair({ left, right }: ast.Binary, context: Context): [Slot, Slot] | undefined {
  const slotsIn = (each: Context): (Slot | undefined)[] => {
    const sides = allPresent([left, right].map((side) => asNamed(withQuotedName(side, each))));
    return sides?.map((side) => checkName(side, each)) ?? [];
  };
  const [a, b] = slotsIn({ ...context, report() {}, onReference() {} });
  if (a?.kind !== "embedded" || b?.kind !== "embedded" || a.typeName !== b.typeName)
    return undefined;
  return slotsIn(context) as [Slot, Slot];
}

function sameFields(
  [left, right]: [Slot, Slot],
  node: ast.Binary,
  context: Context,
): Value | undefined {
  const others = leavesOf(right);
  const tests = leavesOf(left).flatMap((leaf, index) => {
    // It follows from the others, and a parameter does not have it.
    if (isComputed(leaf)) return [];
    const [a, b] =
      allPresent([leaf, others[index]!].map((each) => slotValue(each, node, context))) ?? [];
    if (!a || !b) return undefined;
    return a.nullable && b.nullable
      ? negated(true, compare("isDistinct", a, b, context))
      : compare("=", a, b, context);
  });
  const checked = allPresent(tests);
  return checked && condition("and", ...checked);
}

export function checkIs(node: ast.Is, context: Context): Value | undefined {
  if (node.test !== "null") {
    const operand = checkCondition(node.operand, context);
    return negated(
      !node.negated,
      operand && condition("isDistinct", operand, constantOf(node.test === "true", BOOL)),
    );
  }
  const name = asNamed(withQuotedName(node.operand, context));
  const slot = name && checkName(name, context);
  const values = name
    ? slot && storedValues(slot, name, context)
    : allPresent([checkExpression(node.operand, context)]);
  return negated(
    node.negated,
    values && condition("and", ...values.map((value) => condition("isNull", value))),
  );
}

export function checkBetween(node: ast.Between, context: Context): Value | undefined {
  const given = checkTogether([node.operand, node.low, node.high], context);
  const [value, low, high] = (given && comparands(given, context)) ?? [];
  if (!value || !low || !high) return undefined;
  return negated(
    node.negated,
    condition("and", condition(">=", value, low), condition("<=", value, high)),
  );
}

export function checkText(node: ast.Expression, context: Context): Value | undefined {
  const given = checkExpression(node, context, STRING);
  const value = given && coerce(given, STRING, context);
  if (!value || value.type.kind === "string") return value;
  return mismatch(value, "text", context, "Convert it with `cast(... as string)`.");
}

export function checkLike(node: ast.Like, context: Context): Value | undefined {
  const quantifier = quantifierOf(node.pattern);
  if (quantifier) {
    const operator = `${node.negated ? "not " : ""}${node.operator}`;
    return checkAnyOfList(node.operand, operator, quantifier, context);
  }
  const nodes = [node.operand, node.pattern, ...(node.escape ? [node.escape] : [])];
  const operands = allPresent(nodes.map((each) => checkText(each, context)));
  if (!operands) return undefined;
  const [text, pattern, written] = operands as [Value, Value, Value?];
  if (written && !(isTextConstant(written) && /^\P{Cased}?$/u.test(written.value))) {
    const problem = "The escape must be one character that is not a letter, or `''` for none";
    return fail(context, written, "invalid-literal", { problem });
  }
  const isCaseless = node.operator === "like" && context.site?.settings.like === "ignoreCase";
  const escape = written?.value ?? (isCaseless ? "" : USUAL_ESCAPE);
  if (isTextConstant(pattern) && likeToGlob(pattern.value, escape) === undefined) {
    const problem = `This pattern ends with its escape character, \`${escape}\`. Write that twice`;
    return fail(context, pattern, "invalid-literal", { problem });
  }
  const isUsed = escape !== "" && (!isTextConstant(pattern) || pattern.value.includes(escape));
  const used = isUsed ? [text, pattern, constantOf(escape, STRING)] : [text, pattern];
  const test = isCaseless ? caselessLike(used, context) : condition(node.operator, ...used);
  return negated(node.negated, placed(test, node, context));
}

function caselessLike(operands: readonly Value[], context: Context): Value {
  if (allHave("caseless like", context)) return constructOf("caseless like", operands, BOOL);
  const lowered = operands.map((each, at) => (at < 2 ? callOf("lower", [each], STRING) : each));
  return condition("like", ...lowered);
}

export function checkIn(node: ast.In, context: Context): Value | undefined {
  const { operand, candidates } = node;
  if (operand.kind === "tuple" && context.site)
    return negated(node.negated, checkRowIn(operand, candidates, context));
  if (candidates.kind === "subquery") {
    if (!context.terms) return misplaced(context, candidates, "A subquery");
    return negated(node.negated, context.terms.inQuery(operand, candidates, context));
  }
  if (candidates.kind !== "list")
    return negated(node.negated, checkInList(operand, candidates, context));
  const given = checkTogether([operand, ...candidates.items], context);
  if (given?.length === 1) return constantOf(node.negated, BOOL);
  // `in (:ids)` is how other tools write it.
  if (given?.length === 2 && given[1]!.type.kind === "list") {
    return negated(node.negated, inList(given[0]!, given[1]!, context));
  }
  const operands = given && comparands(given, context);
  return negated(
    node.negated,
    operands && {
      kind: "operation",
      operator: "in",
      operands,
      type: BOOL,
      nullable: operands.some((each) => each.nullable),
    },
  );
}

export function checkInList(
  operand: ast.Expression,
  candidates: ast.Expression,
  context: Context,
): Value | undefined {
  const list = checkExpression(candidates, context);
  const value =
    list &&
    checkExpression(operand, context, list.type.kind === "list" ? list.type.element : undefined);
  return list && value && inList(value, list, context);
}

export function inList(given: Value, list: Value, context: Context): Value | undefined {
  if (list.type.kind !== "list") return mismatch(list, "a list", context);
  if (!context.terms) return misplaced(context, list, "A test of a list's items");
  const { element } = list.type;
  const value = adapt(given, element, context);
  if (!value || !requireComparable(value, "compared", context)) return undefined;
  // The value can be converted to suit the list, but not the other way round.
  const needsWiderList =
    ["float", "datetime"].includes(value.type.kind) &&
    (element.kind !== value.type.kind || (isMicroseconds(value.type) && !isMicroseconds(element)));
  if (!areCompatible(value.type, element) || needsWiderList) {
    return mismatch(list, `\`${describeType(value.type)}[]\``, context);
  }
  const operand = ["float", "datetime"].includes(element.kind)
    ? convert(value, element, context)
    : value;
  return { kind: "inList", operand, list, type: BOOL, nullable: operand.nullable || list.nullable };
}
