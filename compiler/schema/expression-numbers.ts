import type { QueryExpression } from "./query-tree.js";
import type { DecimalType, ValueType } from "./types.js";

export const INT_MAX = 2n ** 31n - 1n;
export const BIGINT_MAX = 2n ** 63n - 1n;

/** The most decimal digits that a double, and a 64-bit integer, always hold exactly. */
export const DOUBLE_DIGITS = 15;
export const INTEGER_DIGITS = 18;

const MOST_ROWS = 2n ** 40n;
const LONGEST_TEXT = 2n ** 30n;

export function isInteger(type: ValueType): boolean {
  return type.kind === "int" || type.kind === "long" || type.kind === "bigint";
}

export function isNumeric(type: ValueType): boolean {
  return isInteger(type) || type.kind === "decimal" || type.kind === "float";
}

export function scaleOf(type: ValueType): number {
  return type.kind === "decimal" ? type.scale : 0;
}

/** The smallest decimal type that holds every value of an integer or decimal expression. */
export function decimalTypeOf(expression: QueryExpression): DecimalType {
  if (expression.type.kind === "decimal") return expression.type;
  return { kind: "decimal", precision: String(magnitudeOf(expression)).length, scale: 0 };
}

/** A bound on the absolute value of an integer expression. Past `BIGINT_MAX` it may overflow. */
export function magnitudeOf(expression: QueryExpression): bigint {
  const ofType = expression.type.kind === "int" ? INT_MAX + 1n : BIGINT_MAX + 1n;
  switch (expression.kind) {
    case "constant":
      return BigInt(String(expression.value ?? 0).replace("-", ""));
    case "aggregate":
      return ["count", "row_number", "rank", "dense_rank"].includes(expression.name)
        ? MOST_ROWS
        : ofType;
    case "call":
      if (["length", "strpos", "json_length"].includes(expression.name)) return LONGEST_TEXT;
      if (["year", "month", "day", "weekday"].includes(expression.name)) return 9999n;
      return ["hour", "minute", "second", "sign"].includes(expression.name) ? 60n : ofType;
    case "operation": {
      const [left = 0n, right = 0n] = expression.operands.map(magnitudeOf);
      if (expression.operator === "*") return left * right;
      if (expression.operator === "%") return left < right ? left : right;
      if (expression.operator !== "/") return left + right;
      return expression.operands[1]?.kind === "constant" && right > 0n ? left / right : left;
    }
    default:
      return ofType;
  }
}

/** `"-1.50"` gives -150. */
export function unscaled(decimal: string): bigint {
  return BigInt(decimal.replace(".", ""));
}
