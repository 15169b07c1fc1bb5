import { isInteger, scaleOf } from "../../../schema/expression-numbers.js";
import type { Call, Operation, Printer } from "../../shared/sql/dialect.js";
import { call, infix, negate, type Sql } from "../../shared/sql/fragment.js";
import { ALMOST_HALF, constantValue } from "../../shared/sql/portable.js";
import { castTo } from "./literals.js";

export function arithmetic(node: Operation, printer: Printer): Sql {
  const { operator, operands, type } = node;
  const [left, right] = widenedOperands(node, printer) as [Sql, Sql];
  if (operator === "negate") return negate(left);
  if (operator !== "/" && operator !== "%") return infix(left, operator, right);

  const known = constantValue(operands[1]);
  const divisor = known !== undefined && Number(known) !== 0 ? right : call("nullif", right, 0);
  if (type.kind !== "decimal") return infix(left, operator, divisor);
  // `/` picks a scale of its own and rounds to it; rounding that again could be off by one.
  const shift = scaleOf(type) + 1;
  const truncated = call("div", infix(left, "*", `1e${shift}`), divisor);
  return call("round", infix(truncated, "*", `1e-${shift}`), type.scale);
}

/** Arithmetic on two 32-bit integers is done in 32 bits, unless one of them is widened first. */
export function widenedOperands({ operands, type }: Operation | Call, printer: Printer): Sql[] {
  const narrow =
    isInteger(type) &&
    type.kind !== "int" &&
    operands.every((operand) => operand.type.kind === "int");
  return operands.map((operand, index) => {
    const value = printer.print(operand);
    return narrow && index === 0 ? castTo("bigint", value) : value;
  });
}

/** `round` takes a float's halves to the even side, where SQLite goes away from zero. */
export function roundFloat(value: Sql): Sql {
  return call("trunc", infix(value, "+", infix(call("sign", value), "*", ALMOST_HALF)));
}
