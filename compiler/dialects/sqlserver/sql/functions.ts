import type { FunctionName } from "../../../schema/expression.js";
import type { Call } from "../../shared/sql/dialect.js";
import { and, call, caseWhen, castTo, infix, sql, type Sql } from "../../shared/sql/fragment.js";
import { constantValue, LONGEST_TEXT, withinText } from "../../shared/sql/portable.js";
import { roundFloat } from "./arithmetic.js";
import { dateFunctions, now, toStorage } from "./datetimes.js";
import { jsonCall, listLength } from "./json.js";
import { TEXT, typeName } from "./literals.js";
import type { Printer } from "./printer.js";
import { exactValues } from "./text.js";

type Values = [Sql, Sql, Sql];

/** The functions that are conditions in T-SQL. Undefined for any other. */
export function textCondition(node: Call, printer: Printer): Sql | undefined {
  const { name, operands } = node;
  if (name !== "contains" && name !== "starts_with" && name !== "ends_with") return undefined;
  const values = exactValues(operands, printer);
  const [text, part] = name === "ends_with" ? values.map((each) => call("REVERSE", each)) : values;
  const place = position(text!, part!, node);
  return name === "contains" ? infix(place, ">", 0) : infix(place, "=", 1);
}

export function valueOfCall(node: Call, printer: Printer): Sql {
  const name = node.name as FunctionName;
  const { operands } = node;
  if (name.startsWith("json_")) return jsonCall(node, printer);
  const values = exactValues(operands, printer) as Values;
  const [first, second, third] = values;
  switch (name) {
    case "uuid":
      return uuid(constantValue(operands[0]) === "7" ? 7 : 4);
    case "length":
      return lengthOf(first, node, printer);
    case "trim":
    case "ltrim":
    case "rtrim": {
      // The characters cannot be an nvarchar(max).
      const characters = values.slice(1).map((each) => castTo("nvarchar(4000)", each));
      const end = name === "ltrim" ? first : call("RTRIM", first, ...characters);
      return name === "rtrim" ? end : call("LTRIM", end, ...characters);
    }
    case "substr":
      return call(
        "SUBSTRING",
        first,
        within(second, 1),
        operands.length > 2 ? within(third, 0) : LONGEST_TEXT,
      );
    case "replace":
      return call("REPLACE", castTo(TEXT, first), second, third);
    case "strpos":
      return castTo("int", position(first, second, node));
    case "abs":
      return call("ABS", castTo(typeName(node.type), first));
    case "sign":
      return castTo("int", call("SIGN", first));
    case "ceil":
      return call("CEILING", first);
    case "sqrt":
      return call("SQRT", caseWhen([[infix(first, ">=", 0), first]]));
    case "round":
      return roundFloat(first, Number(constantValue(operands[1]) ?? 0));
    case "coalesce":
    case "lower":
    case "upper":
    case "floor":
      return call(name.toUpperCase(), ...values);
    default:
      return dateFunctions[name as keyof typeof dateFunctions](first, second);
  }
}

function lengthOf(value: Sql, node: Call, printer: Printer): Sql {
  const { kind } = node.operands[0]!.type;
  if (kind === "list") return listLength(value, node, printer);
  // LEN leaves out the blanks at the end.
  const count =
    kind === "bytes"
      ? call("DATALENGTH", value)
      : call("LEN", call("REPLACE", value, "N' '", "N'.'"));
  return castTo("int", count);
}

/** CHARINDEX finds the empty text nowhere. */
function position(text: Sql, part: Sql, { operands }: Call): Sql {
  const found = call("CHARINDEX", part, text);
  if (constantValue(operands[1])) return found;
  const isEmpty = and(infix(call("DATALENGTH", part), "=", 0), infix(text, "IS NOT", "NULL"));
  return caseWhen([[isEmpty, 1]], found);
}

function within(bound: Sql, least: number): Sql {
  if (/^-?\d+$/.test(bound.text)) {
    return sql(Math.min(Math.max(Number(bound.text), least), LONGEST_TEXT));
  }
  return castTo("int", withinText(bound, least));
}

/** For version 7, a random value gets the time and the version written over its start. */
export function uuid(version: 4 | 7): Sql {
  if (version === 4) return sql("NEWID()");
  const time = call("CONVERT", "char(12)", castTo("binary(6)", toStorage(now(), "epochMillis")), 2);
  const start = infix(call("STUFF", time, 9, 0, "'-'"), "+", "'-7'");
  const rest = call("RIGHT", castTo("char(36)", "NEWID()"), 21);
  return castTo("uniqueidentifier", infix(start, "+", rest));
}
