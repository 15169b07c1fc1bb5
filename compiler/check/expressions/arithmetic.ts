import type { ast } from "../../../grammar/index.js";
import {
  BIGINT_MAX,
  INT_MAX,
  isInteger,
  isNumeric,
  magnitudeOf,
  scaleOf,
} from "../../schema/expression-numbers.js";
import type { ArithmeticOperator } from "../../schema/expression.js";
import { aggregatesIn } from "../../schema/query-tools.js";
import type { AggregateTerm } from "../../schema/query-tree.js";
import type { DecimalType, ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { checkExpression } from "./check-expression.js";
import { allHave, constructOf, noteDifference, OR_NULL } from "./constructs.js";
import { checkShift, dayArithmetic, isInterval } from "./intervals.js";
import { documentWithout } from "./operators.js";
import { type Context, type Value } from "./context.js";
import { adapt, convert, mismatch } from "./convert.js";
import { decimalResult, FLOAT, INT, LONG, wholeDigits } from "./types.js";

const QUOTIENT_SCALE = 6;
/** About what the database itself gives to SQL that was written for it. */
const LONG_QUOTIENT_SCALE = 16;

const REMEDIES: Partial<Record<ValueType["kind"], string>> = {
  string: "Join text with `||`.",
  date: "Use `add_days`, `add_months` or `days_between`.",
  datetime: "Add an `interval`, or use `seconds_between`.",
};

export function checkArithmetic(
  operator: ArithmeticOperator,
  node: ast.Binary,
  context: Context,
): Value | undefined {
  const isSum = operator === "+" || operator === "-";
  if (isSum && isInterval(node.right)) return checkShift(node.left, operator, node.right, context);
  if (operator === "+" && isInterval(node.left))
    return checkShift(node.right, "+", node.left, context);
  const given = [node.left, node.right].map((side) => checkExpression(side, context, INT));
  const [left, right] = given;
  if (isSum && left && right && context.site) {
    if (left.type.kind === "json" && operator === "-")
      return documentWithout(left, right, node, context);
    if (left.type.kind === "date" || (right.type.kind === "date" && operator === "-")) {
      const days = dayArithmetic(left, operator, right, context);
      if (days) return days;
    }
  }
  const sides = given.map((side) => side && asNumber(side, operator === "%", context));
  // Two sides that are both text are one mistake.
  const stray = sides.find((side) => side && !isNumeric(side.type));
  const operands = stray ? notANumber(stray, context) : allPresent(sides);
  if (!operands) return undefined;
  if (operator === "/" && operands.every(({ type }) => isInteger(type))) {
    noteDifference("exact quotient", node, context);
    const isWideSum = ({ name, operands: [term] }: AggregateTerm): boolean =>
      name === "sum" && magnitudeOf(term!) > BIGINT_MAX && term!.kind === "column";
    if (operands.flatMap(aggregatesIn).some(isWideSum))
      noteDifference("decimal total", node, context);
  }
  const fraction = operator === "%" && operands.find(({ type }) => !isInteger(type));
  if (fraction && operands.every(({ type }) => type.kind !== "float") && allHave("%", context))
    return constructOf("%", operands, decimalType("+", operands, context), OR_NULL);
  return fraction
    ? mismatch(fraction, "an integer", context)
    : arithmetic(operator, operands, context);
}

function asNumber(value: Value, whole: boolean, context: Context): Value | undefined {
  return context.site && (whole || !isNumeric(value.type)) ? adapt(value, INT, context) : value;
}

export function checkSign(node: ast.Unary, context: Context): Value | undefined {
  const operand = checkNumeric(node.operand, context);
  return operand && node.operator === "-" ? arithmetic("negate", [operand], context) : operand;
}

export function checkNumeric(node: ast.Expression, context: Context): Value | undefined {
  const given = checkExpression(node, context, INT);
  const value = given && asNumber(given, false, context);
  return !value || isNumeric(value.type) ? value : notANumber(value, context);
}

function notANumber(value: Value, context: Context): undefined {
  return mismatch(value, "a number", context, REMEDIES[value.type.kind]);
}

export function arithmetic(
  operator: ArithmeticOperator,
  operands: readonly Value[],
  context: Context,
): Value {
  const divisor = operator === "/" || operator === "%" ? operands[1] : undefined;
  const mayDivideByZero =
    divisor !== undefined && !(divisor.kind === "constant" && Number(divisor.value) !== 0);
  const nullable = mayDivideByZero || operands.some((operand) => operand.nullable);
  const operation = { kind: "operation", operator, operands, type: LONG, nullable } as const;
  const kinds = operands.map(({ type }) => type.kind);

  if (kinds.includes("float")) {
    return {
      ...operation,
      operands: operands.map((each) => convert(each, FLOAT, context)),
      type: FLOAT,
    };
  }
  if (kinds.includes("decimal"))
    return { ...operation, type: decimalType(operator, operands, context) };
  if (kinds.includes("bigint")) return { ...operation, type: { kind: "bigint" } };
  // A result is an `int` only where it cannot overflow one.
  return magnitudeOf(operation) <= INT_MAX ? { ...operation, type: INT } : operation;
}

function decimalType(
  operator: ArithmeticOperator,
  operands: readonly Value[],
  context: Context,
): DecimalType {
  const [leftWhole = 0, rightWhole = 0] = operands.map(wholeDigits);
  const [leftScale = 0, rightScale = 0] = operands.map(({ type }) => scaleOf(type));
  const result = (whole: number, scale: number): DecimalType =>
    decimalResult(whole, scale, operands, context);
  if (operator === "negate") return result(leftWhole, leftScale);
  if (operator === "*") return result(leftWhole + rightWhole, leftScale + rightScale);
  if (operator === "/") {
    const isLong = context.site?.pasted && !context.inDdl && allHave("long quotient", context);
    const least = isLong ? LONG_QUOTIENT_SCALE : QUOTIENT_SCALE;
    return result(leftWhole + rightScale + 1, Math.max(leftScale, rightScale, least));
  }
  return result(Math.max(leftWhole, rightWhole) + 1, Math.max(leftScale, rightScale));
}
