import type { ast } from "../../../grammar/index.js";
import { condition, constantOf } from "../../schema/expression-tools.js";
import type { Constant, ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { checkArithmetic, checkSign } from "./arithmetic.js";
import { checkCall } from "./calls.js";
import { checkCase } from "./cases.js";
import { checkCast, checkConcatenation } from "./casts.js";
import {
  checkBetween,
  checkComparison,
  checkIn,
  checkIs,
  checkLike,
  compare,
} from "./comparisons.js";
import {
  fail,
  misplaced,
  placed,
  termsFor,
  withoutParentheses,
  type Context,
  type Value,
} from "./context.js";
import { adapt, convert, isUntyped, mismatch, unify } from "./convert.js";
import { checkNumber, isWrittenAsText, memberNames, readMember, readText } from "./literals.js";
import { isNumeric } from "../../schema/expression-numbers.js";
import { allHave, constructOf, required } from "./constructs.js";
import { strayInterval } from "./intervals.js";
import { checkOperation } from "./operators.js";
import { checkName, slotValue } from "./names.js";
import { mayBeQuotedName, vetQuotedString, withQuotedName } from "./quoted-names.js";
import { peek } from "./scope.js";
import { withinSize } from "./size.js";
import { BOOL, describeType, INT, STRING } from "./types.js";

/** `hint` is the type that is wanted here. It gives meaning to constants, and is not enforced. */
export function checkExpression(
  node: ast.Expression,
  context: Context,
  hint?: ValueType,
): Value | undefined {
  const value = checkNode(withQuotedName(node, context, hint), context, hint);
  return value && withinSize(placed(value, node, context), node, context);
}

function checkNode(node: ast.Expression, context: Context, hint?: ValueType): Value | undefined {
  switch (node.kind) {
    case "number":
      return checkNumber(node.text, node, context);
    case "string":
      vetQuotedString(node, context);
      return readText(node.value, hint && isWrittenAsText(hint) ? hint : STRING, node, context);
    case "null":
      return constantOf(null, hint ?? STRING);
    case "boolean":
      return hint?.kind === "enum" && memberNames(hint, context).includes(node.text)
        ? readMember(node.text, hint, node, context)
        : constantOf(node.value, BOOL);
    case "list":
      return checkList(node, context, hint);
    case "reference":
    case "parameterUse": {
      const slot = checkName(node, context, hint);
      return slot && slotValue(slot, node, context);
    }
    case "parenthesized":
      return checkExpression(node.expression, context, hint);
    case "unary":
      return node.operator === "not"
        ? checkLogic("not", [node.operand], context)
        : checkSign(node, context);
    case "binary":
      return checkBinary(node, context);
    case "operation":
      return checkOperation(node, context);
    case "interval":
      return strayInterval(node, context);
    case "namedArgument":
      return misplaced(context, node, "A named argument", "Give the arguments in their order.");
    case "is":
      return checkIs(node, context);
    case "between":
      return checkBetween(node, context);
    case "like":
      return checkLike(node, context);
    case "in":
      return checkIn(node, context);
    case "call":
      return checkCall(node, context, hint);
    case "case":
      return checkCase(node, context, hint);
    case "cast":
      return checkCast(node, context);
    case "exists":
      return termsFor(context, node, "A subquery")?.exists(node, context);
    case "subquery":
      return termsFor(context, node, "A subquery")?.subquery(node, context);
    case "tuple":
      return misplaced(context, node, "A row of values", "Compare each value by itself.");
    case "object":
      return misplaced(context, node, "An object", "Write JSON as a string, or pass a parameter.");
    case "ordering":
      return misplaced(context, node, "A sort order");
    case "missing":
      return undefined;
  }
}

function checkBinary(node: ast.Binary, context: Context): Value | undefined {
  const { operator } = node;
  switch (operator) {
    case "and":
    case "or":
      return checkLogic(operator, [node.left, node.right], context);
    case "||":
      return checkConcatenation(node, context);
    case "+":
    case "-":
    case "*":
    case "/":
    case "%":
      return checkArithmetic(operator, node, context);
    default:
      return checkComparison(operator, node, context);
  }
}

function checkLogic(
  operator: "and" | "or" | "not",
  nodes: readonly ast.Expression[],
  context: Context,
): Value | undefined {
  const operands = allPresent(nodes.map((node) => checkCondition(node, context)));
  return operands && condition(operator, ...operands);
}

export function checkCondition(node: ast.Expression, context: Context): Value | undefined {
  const value = checkExpression(node, context, BOOL);
  if (!value || value.type.kind === "bool") return value;
  const isNumber = isNumeric(value.type) && allHave("numbers as conditions", context);
  const test = isNumber
    ? compare("<>", value, constantOf(0, INT), context)
    : adapt(value, BOOL, context);
  return !test || test.type.kind === "bool" ? test : mismatch(value, "a condition", context);
}

/** Checks those that have a type of their own first, since `epic` or `'2026-01-31'` needs one. */
export function checkTogether(
  nodes: readonly ast.Expression[],
  context: Context,
  hint?: ValueType,
): Value[] | undefined {
  const order = nodes.map((node, index) => ({ node, index, need: needForHint(node, context) }));
  const values = new Array<Value | undefined>(nodes.length).fill(undefined);
  let found: ValueType | undefined;
  let failed = false;
  for (const { node, index, need } of order.sort((a, b) => a.need - b.need)) {
    // A name that may be a member of an enum that is not known would be a follow-on error.
    if (failed && !found && need === NEEDS_HINT) continue;
    values[index] = checkExpression(node, context, found ?? hint);
    if (!values[index]) failed = true;
    else if (isUntyped(values[index])) continue;
    else if (need < MAY_BE_TEXT || (need === MAY_BE_TEXT && values[index].kind !== "constant"))
      found ??= values[index].type;
  }
  return allPresent(values);
}

const MAY_BE_TEXT = 2;
const NEEDS_HINT = 3;

export function needsHint(node: ast.Expression, context: Context): boolean {
  return needForHint(node, context) >= MAY_BE_TEXT;
}

function needForHint(written: ast.Expression, context: Context): number {
  const node = withoutParentheses(written);
  if (mayBeQuotedName(node, context)) return MAY_BE_TEXT;
  if (["string", "null", "list"].includes(node.kind)) return NEEDS_HINT;
  if (node.kind === "boolean" || node.kind === "case") return 1;
  if (node.kind !== "reference" || node.path.length > 1) return 0;
  const slot = peek(context.scope, node.path[0].text, context.site?.pasted);
  if (!slot) return NEEDS_HINT;
  return slot.kind === "value" && slot.value.type.kind === "enum" ? 0 : 1;
}

function checkList(node: ast.List, context: Context, hint?: ValueType): Value | undefined {
  const wanted = hint?.kind === "list" ? hint.element : undefined;
  const items = checkTogether(node.items, context, wanted);
  if (!items) return undefined;
  const element = wanted ?? (items.length > 0 ? unify(items, context)?.type : STRING);
  if (!element) return undefined;
  if (element.kind === "list") return misplaced(context, node, "A list of lists");
  if (context.site && items.some(({ kind }) => kind !== "constant")) {
    const values = unify(items, context);
    if (!values || values.type.kind === "list")
      return values && misplaced(context, node, "A list of lists");
    const type = { kind: "list", element: values.type } as const;
    return required(
      constructOf("list of", values.values, type, { nullable: false }),
      node,
      context,
    );
  }
  const constants = allPresent(
    items.map((item): Constant | undefined => {
      const adapted = adapt(item, element, context);
      const value = adapted && convert(adapted, element, context);
      if (
        value?.kind === "constant" &&
        value.value !== null &&
        describeType(value.type) === describeType(element)
      )
        return value.value;
      const problem = `The items of this list must be \`${describeType(element)}\` constants`;
      return value && fail(context, item, "invalid-literal", { problem });
    }),
  );
  return constants && constantOf(constants, { kind: "list", element });
}
