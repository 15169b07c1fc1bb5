import { Unsupported } from "../../../contracts/target-sql.js";
import { isMicroseconds } from "../../../schema/describe-type.js";
import { isInteger } from "../../../schema/expression-numbers.js";
import type { Cast, Printer } from "../../shared/sql/dialect.js";
import { and, call, caseWhen, infix, type Sql } from "../../shared/sql/fragment.js";
import { boolText, isShort, memberName } from "../../shared/sql/portable.js";
import { printZoneless } from "../../shared/sql/print-stored-test.js";
import { roundFloat } from "./arithmetic.js";
import { inUtc } from "./datetimes.js";
import { castTo, typeName } from "./literals.js";

const FORMATS = { date: "'YYYY-MM-DD'", datetime: `'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"'` };

export function cast(node: Cast, printer: Printer): Sql {
  const { type, operand } = node;
  const from = operand.type.kind;
  const value = printer.print(operand);
  const name = typeName(type, printer.enums);
  if (type.kind === "decimal") {
    const exact =
      from === "float"
        ? infix(
            castTo("bigint", roundFloat(infix(value, "*", `1e${type.scale}`))),
            "*",
            `1e-${type.scale}`,
          )
        : value;
    return castTo(`numeric(${type.precision}, ${type.scale})`, exact);
  }
  if (isMicroseconds(operand.type) && type.kind === "datetime" && !isMicroseconds(type)) {
    return inUtc(call("date_trunc", "'milliseconds'", inUtc(value)));
  }
  if (from === type.kind) return value;
  if (type.kind === "string") return toText(node, value, printer);
  if (isInteger(type)) return castTo(name, toInteger(value, from));
  if (type.kind === "bool") return infix(value, "<>", 0);
  if (type.kind === "datetime") return inUtc(castTo("timestamp", value));
  return castTo(
    name,
    from === "datetime" ? (printZoneless(operand, printer) ?? inUtc(value)) : value,
  );
}

function toInteger(value: Sql, from: string): Sql {
  if (from === "float" || from === "decimal") return call("trunc", value);
  if (from === "bool") return castTo("integer", value);
  if (from !== "string") return value;
  return caseWhen([[and(infix(value, "~", "'^-?[0-9]+$'"), isShort(value)), value]]);
}

function toText(node: Cast, value: Sql, printer: Printer): Sql {
  const { type } = node.operand;
  if (type.kind === "enum") return memberName(value, type.name, printer);
  if (type.kind === "bool") return boolText(value);
  if (type.kind !== "date" && type.kind !== "datetime") return castTo("text", value);
  if (printer.place === "table") {
    throw new Unsupported(`turning a ${type.kind} into text outside a query or view`, node);
  }
  const local = type.kind === "date" ? castTo("timestamp", value) : inUtc(value);
  return call(
    "to_char",
    local,
    FORMATS[type.kind].replace("MS", isMicroseconds(type) ? "US" : "MS"),
  );
}
