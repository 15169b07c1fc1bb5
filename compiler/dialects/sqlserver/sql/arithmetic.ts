import { isMicroseconds } from "../../../schema/describe-type.js";
import { decimalTypeOf, isInteger } from "../../../schema/expression-numbers.js";
import type { ValueType } from "../../../schema/types.js";
import type { Cast, Operation } from "../../shared/sql/dialect.js";
import {
  and,
  call,
  caseOf,
  caseWhen,
  castTo,
  infix,
  negate,
  type Sql,
} from "../../shared/sql/fragment.js";
import { constantValue, memberName } from "../../shared/sql/portable.js";
import { typeName } from "./literals.js";
import type { Printer } from "./printer.js";
import { exactValues } from "./text.js";

export function arithmetic({ operator, operands, type }: Operation, printer: Printer): Sql {
  const [first, right] = operands.map(printer.value) as [Sql, Sql];
  // Arithmetic on two 32-bit integers is done in 32 bits, unless one of them is widened first.
  const isNarrow = type.kind !== "int" && operands.every((each) => each.type.kind === "int");
  const left = isNarrow ? castTo("bigint", first) : first;
  if (operator === "negate") return negate(left);
  if (operator !== "/" && operator !== "%") return infix(left, operator, right);

  const known = constantValue(operands[1]);
  const divisor = known !== undefined && Number(known) !== 0 ? right : call("NULLIF", right, 0);
  if (type.kind !== "decimal") return infix(left, operator, divisor);
  // `/` cuts its result off, so it is made to keep more decimals than the cast rounds to.
  const { precision, scale } = decimalTypeOf(operands[0]!);
  const finer = { ...type, precision: precision - scale + type.scale, scale: type.scale };
  return castTo(typeName(type), infix(castTo(typeName(finer), left), "/", divisor));
}

export function cast({ type, operand }: Cast, printer: Printer): Sql {
  const from = operand.type;
  if (from.kind === "datetime" && type.kind === "datetime" && from.precision !== type.precision) {
    // A cast by itself would round.
    const instant = printer.value(operand);
    const finer = infix(call("DATEPART", "microsecond", instant), "%", 1000);
    const cut = call("DATEADD", "microsecond", infix(0, "-", finer), instant);
    return castTo(typeName(type), isMicroseconds(type) ? instant : cut);
  }
  if (from.kind === type.kind && type.kind !== "decimal") return printer.value(operand);
  const [value] = exactValues([operand], printer) as [Sql];
  if (from.kind === "enum") return memberName(value, from.name, printer);
  if (type.kind === "string") return asText(value, from);
  if (from.kind === "float" && type.kind === "decimal") {
    return castTo(typeName(type), roundFloat(value, type.scale));
  }
  if (from.kind !== "string" || !isInteger(type)) return castTo(typeName(type), value);
  // By itself, the cast takes blanks, a plus sign and the empty text.
  const isWhole = and(
    infix(value, "LIKE", "N'[-0-9]%'"),
    infix(value, "NOT LIKE", "N'_%[^0-9]%'"),
    infix(value, "<>", "N'-'"),
    infix(call("LEN", value), "<=", 18),
  );
  return caseWhen([[isWhole, castTo(typeName(type), value)]]);
}

/** As on the other targets, the product is what is rounded: 1.45 is a little less, but gives 1.5. */
export function roundFloat(value: Sql, digits: number): Sql {
  if (digits === 0) return call("ROUND", value, 0);
  return infix(call("ROUND", infix(value, "*", `1e${digits}`), 0), "/", `1e${digits}`);
}

/** A value spelled as on the other targets. An enum gives its stored text. */
export function asText(value: Sql, type: ValueType): Sql {
  const { kind } = type;
  const styled = (length: number, style: number): Sql =>
    call("CONVERT", `nvarchar(${length})`, value, style);
  switch (kind) {
    case "string":
    case "enum":
    case "json":
      return value;
    case "bool":
      return caseOf(value, [
        [1, "N'true'"],
        [0, "N'false'"],
      ]);
    case "float":
      return styled(30, 3);
    case "uuid":
      return call("LOWER", castTo("nvarchar(36)", value));
    case "date":
      return styled(10, 121);
    case "time":
      return withoutZeros(styled(15, 121));
    case "datetime":
      return infix(
        call("REPLACE", styled(isMicroseconds(type) ? 26 : 23, 121), "N' '", "N'T'"),
        "+",
        "N'Z'",
      );
    default:
      return castTo("nvarchar(41)", value);
  }
}

/** For text that has a decimal point. */
export function withoutZeros(text: Sql): Sql {
  return call("RTRIM", call("RTRIM", text, "N'0'"), "N'.'");
}
