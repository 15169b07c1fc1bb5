import { isMicroseconds } from "../../../schema/describe-type.js";
import {
  decimalTypeOf,
  INT_MAX,
  isInteger,
  magnitudeOf,
} from "../../../schema/expression-numbers.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import type { DecimalType } from "../../../schema/types.js";
import type { Cast, Printer } from "../../shared/sql/dialect.js";
import { and, call, caseWhen, castTo, infix, sql, type Sql } from "../../shared/sql/fragment.js";
import { leavesText } from "../../shared/sql/own-collation.js";
import { boolText, isShort, memberName } from "../../shared/sql/portable.js";
import { overflowWhere, roundFloat, toDecimal, vetDecimal } from "./arithmetic.js";
import { MOST_DIGITS, quoteText, typed } from "./literals.js";
import { collate } from "./text.js";

export function cast(node: Cast, printer: Printer): Sql {
  const { type, operand } = node;
  const value = printer.print(operand);
  if (type.kind === "decimal") {
    vetDecimal(type, node);
    return castToDecimal(operand, value, type);
  }
  if (isMicroseconds(operand.type) && type.kind === "datetime" && !isMicroseconds(type)) {
    // A cast would round on MySQL.
    const finer = infix(call("microsecond", value), "%", 1000);
    return typed(call("date_sub", value, `INTERVAL (${finer.text}) MICROSECOND`), type);
  }
  if (operand.type.kind === type.kind) return value;
  if (type.kind === "string") return toText(operand, value, printer);
  if (type.kind === "bool") return infix(value, "<>", 0);
  if (!isInteger(type)) return typed(value, type);
  const whole = toInteger(operand, value);
  const fits =
    operand.type.kind === "bool" || (isInteger(operand.type) && magnitudeOf(operand) <= INT_MAX);
  // Shifted by 32 bits, it overflows just where it is no `int`.
  return type.kind !== "int" || fits ? whole : infix(infix(whole, "*", 2 ** 32), "DIV", 2 ** 32);
}

function castToDecimal(operand: QueryExpression, value: Sql, type: DecimalType): Sql {
  const { precision, scale } = type;
  if (operand.type.kind === "float") {
    const units = floatToInteger(roundFloat(infix(value, "*", `1e${scale}`)));
    return toDecimal(
      scale === 0 ? units : infix(units, "*", `0.${"1".padStart(scale, "0")}`),
      type,
    );
  }
  const from = decimalTypeOf(operand);
  const rounds = from.scale > scale;
  const room = Math.min(precision, MOST_DIGITS) - scale - (from.precision - from.scale);
  if (room >= (rounds ? 1 : 0)) return typed(value, type);
  return toDecimal(rounds ? call("round", value, scale) : value, type);
}

function floatToInteger(whole: Sql): Sql {
  const tooLarge = infix(call("abs", whole), ">=", "9223372036854775808e0");
  return overflowWhere(tooLarge, castTo("SIGNED", whole));
}

function toInteger({ type }: QueryExpression, value: Sql): Sql {
  if (type.kind === "float") return floatToInteger(call("truncate", value, 0));
  if (type.kind === "decimal") return infix(value, "DIV", 1);
  if (type.kind !== "string") return value;
  const isWhole = infix(value, "REGEXP", quoteText("\\A-?[0-9]+\\z"));
  return caseWhen([[and(isWhole, isShort(value)), castTo("SIGNED", value)]]);
}

/** MariaDB allows no `date_format` in a computed column, so dates are put together from their text. */
function toText({ type }: QueryExpression, value: Sql, printer: Printer): Sql {
  // Unlike a cast, `concat` makes text that takes the collation of whatever it meets.
  const asText = (text: Sql): Sql => (leavesText(printer) ? call("concat", text) : collate(text));
  switch (type.kind) {
    case "enum":
      return asText(memberName(value, type.name, printer));
    case "bool":
      return asText(boolText(value));
    case "datetime":
      return call("concat", call("replace", asText(typed(value, type)), "' '", "'T'"), "'Z'");
    case "time": {
      const digits = sql(`trim(TRAILING '0' FROM ${asText(typed(value, type)).text})`);
      return sql(`trim(TRAILING '.' FROM ${digits.text})`);
    }
    default:
      return asText(type.kind === "decimal" ? typed(value, type) : value);
  }
}
