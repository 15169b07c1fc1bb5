import { Unsupported } from "../../../contracts/target-sql.js";
import { BIGINT_MAX, isInteger } from "../../../schema/expression-numbers.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import type { DecimalType } from "../../../schema/types.js";
import type { Operation, Printer } from "../../shared/sql/dialect.js";
import { call, castTo, infix, negate, type Part, type Sql } from "../../shared/sql/fragment.js";
import { ALMOST_HALF, constantValue, powerOfTen } from "../../shared/sql/portable.js";
import { decimalName, MOST_DECIMALS, MOST_DIGITS } from "./literals.js";

export function arithmetic(node: Operation, printer: Printer): Sql {
  const { operator, operands, type } = node;
  const [left, right] = operands.map((each) =>
    isInteger(type) ? signed(each, printer) : printer.print(each),
  ) as [Sql, Sql];
  if (operator === "negate") return negate(left);
  if (operator !== "/" && operator !== "%") {
    const value = infix(left, operator, right);
    return type.kind === "decimal" ? withinLimits(value, type) : value;
  }
  // In a write, a division by zero would be an error.
  const known = constantValue(operands[1]);
  const divisor = known !== undefined && Number(known) !== 0 ? right : call("nullif", right, 0);
  if (type.kind !== "decimal") {
    return infix(left, operator === "/" && isInteger(type) ? "DIV" : operator, divisor);
  }
  // A quotient has more decimals than its dividend, and is cut off there, so it is rounded once.
  const dividend = infix(left, "*", `1.${"0".repeat(extraDecimals(node, type))}`);
  return withinLimits(call("round", infix(dividend, "/", divisor), type.scale), type);
}

/** With a column whose native type is unsigned, a negative result would be an error. */
function signed(operand: QueryExpression, printer: Printer): Sql {
  const value = printer.print(operand);
  const isSigned = ["constant", "parameter", "operation"].includes(operand.kind);
  return isSigned || printer.place === "table" ? value : castTo("SIGNED", value);
}

function extraDecimals({ operands: [dividend] }: Operation, { scale }: DecimalType): number {
  return scale + 1 - (dividend!.type.kind === "decimal" ? dividend!.type.scale : 0);
}

export function vetDecimal(type: DecimalType, node: object): void {
  if (type.scale <= MOST_DECIMALS) return;
  throw new Unsupported(`a decimal with more than ${MOST_DECIMALS} decimals`, node);
}

/** A result that no DECIMAL can hold would be cut down to fit, with only a warning. */
function withinLimits(value: Sql, type: DecimalType): Sql {
  return type.precision > MOST_DIGITS ? toDecimal(value, type) : value;
}

/** A cast by itself would put the nearest value in place of one that does not fit. */
export function toDecimal(rounded: Sql, type: DecimalType): Sql {
  const limit = powerOfTen(Math.min(type.precision, MOST_DIGITS) - type.scale) - 1n;
  const tooLarge = infix(call("truncate", call("abs", rounded), 0), ">", limit);
  return castTo(decimalName(type), overflowWhere(tooLarge, rounded));
}

/** Only integer arithmetic fails alike in reads and writes. A constant one might fail at once. */
export function overflowWhere(condition: Sql, value: Part): Sql {
  return infix(value, "+", infix(0, "*", infix(BIGINT_MAX, "+", condition)));
}

/** `round` takes a float's halves to the even side. */
export function roundFloat(value: Sql): Sql {
  return call(
    "truncate",
    infix(value, "+", infix(call("sign", value), "*", `${ALMOST_HALF}e0`)),
    0,
  );
}
