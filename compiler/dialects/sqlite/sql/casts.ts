import { isMicroseconds } from "../../../schema/describe-type.js";
import {
  INT_MAX,
  isInteger,
  magnitudeOf,
  scaleOf,
  decimalTypeOf,
} from "../../../schema/expression-numbers.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import type { DecimalType } from "../../../schema/types.js";
import type { Cast, Printer } from "../../shared/sql/dialect.js";
import {
  and,
  call,
  caseWhen,
  castTo,
  concatenate,
  infix,
  or,
  type Sql,
} from "../../shared/sql/fragment.js";
import { boolText, isShort, memberName } from "../../shared/sql/portable.js";
import { printZoneless } from "../../shared/sql/print-stored-test.js";
import { decimalAsText, printDecimal } from "./decimals.js";
import { narrowed, widened } from "./microseconds.js";
import { exactInteger, isOutside, isWide, overflowWhere } from "./primitives.js";
import { floatToInteger } from "./scaled.js";

export function cast(node: Cast, printer: Printer): Sql {
  const { type, operand } = node;
  const from = operand.type.kind;
  if (type.kind === "decimal") return toDecimal(node, type, printer);
  if (type.kind === "string") return toText(operand, printer);
  const value = printer.print(operand);
  if (isInteger(type)) {
    const whole = toInteger(operand, printer);
    const fits =
      type.kind !== "int" ||
      from === "int" ||
      from === "bool" ||
      (isInteger(operand.type) && magnitudeOf(operand) <= INT_MAX);
    return fits ? whole : overflowWhere(isOutside(whole, -INT_MAX - 1n, INT_MAX), whole);
  }
  if (type.kind === "float" && from === "float") {
    return overflowWhere(infix(call("abs", value), "=", "9e999"), value);
  }
  if (type.kind === "float") return castTo("REAL", value);
  if (type.kind === "bool" && from !== "bool") return infix(value, "<>", 0);
  if (type.kind === "datetime" && from === "date") {
    return concatenate(value, `'T00:00:00.${isMicroseconds(type) ? "000000" : "000"}Z'`);
  }
  if (type.kind === "datetime" && isMicroseconds(type) !== isMicroseconds(operand.type)) {
    return isMicroseconds(type) ? widened(value) : narrowed(value);
  }
  if (type.kind === "date" && from === "datetime") {
    const stored = printZoneless(operand, printer);
    return stored ? call("date", stored) : call("substr", value, 1, 10);
  }
  if (type.kind === "time" && from === "datetime") {
    const fraction = call(
      "rtrim",
      call("rtrim", call("substr", value, 20, isMicroseconds(operand.type) ? 7 : 4), "'0'"),
      "'.'",
    );
    return concatenate(call("substr", value, 12, 8), fraction);
  }
  return value;
}

function toDecimal(node: Cast, type: DecimalType, printer: Printer): Sql {
  const { operand } = node;
  if (operand.type.kind === "float") return printDecimal(node, printer);
  const from = decimalTypeOf(operand);
  const widens =
    type.scale >= from.scale && type.precision - type.scale >= from.precision - from.scale;
  if (!widens) return printDecimal(node, printer);
  return isWide(type) ? decimalAsText(operand, type.scale, printer) : printer.print(operand);
}

function toText(operand: QueryExpression, printer: Printer): Sql {
  const { type } = operand;
  if (isInteger(type) || type.kind === "decimal")
    return decimalAsText(operand, scaleOf(type), printer);
  const value = printer.print(operand);
  if (type.kind === "enum") return memberName(value, type.name, printer);
  return type.kind === "bool" ? boolText(value) : value;
}

function toInteger(operand: QueryExpression, printer: Printer): Sql {
  const { type } = operand;
  const value = printer.print(operand);
  if (type.kind === "float") return floatToInteger(value);
  if (type.kind === "string") {
    const starts = or(infix(value, "GLOB", "'[0-9]*'"), infix(value, "GLOB", "'-[0-9]*'"));
    const goesOn = infix(value, "NOT GLOB", "'?*[^0-9]*'");
    return caseWhen([[and(starts, goesOn, isShort(value)), castTo("INTEGER", value)]]);
  }
  if (type.kind !== "decimal") return value;
  if (!isWide(type)) return castTo("INTEGER", value);
  const whole =
    type.scale === 0 ? value : call("substr", value, -type.scale - 1, -type.precision - 2);
  return exactInteger(infix(whole, "+", 0), 10n ** BigInt(type.precision - type.scale));
}
