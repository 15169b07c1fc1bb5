import { BIGINT_MAX, DOUBLE_DIGITS } from "../../../schema/expression-numbers.js";
import type { ValueType } from "../../../schema/types.js";
import { call, caseWhen, infix, textOf, type Part, type Sql } from "../../shared/sql/fragment.js";

/** The one way to fail from inside an expression with the error "integer overflow". */
const OVERFLOW = "abs(-9223372036854775808)";

/** A decimal with more digits than a double holds is kept as text. */
export function isWide(type: ValueType): boolean {
  return type.kind === "decimal" && type.precision > DOUBLE_DIGITS;
}

export function overflowWhere(condition: Sql, value: Sql): Sql {
  return caseWhen([[condition, OVERFLOW]], value);
}

/** Integer arithmetic that overflows goes on in floating point, and stays there. */
export function hasOverflowed(value: Sql): Sql {
  return infix(call("typeof", value), "=", "'real'");
}

export function exactInteger(value: Sql, magnitude: bigint): Sql {
  return magnitude > BIGINT_MAX ? overflowWhere(hasOverflowed(value), value) : value;
}

export function isOutside(value: Sql, least: Part, most: Part): Sql {
  return infix(value, "NOT BETWEEN", `${textOf(least)} AND ${textOf(most)}`);
}
