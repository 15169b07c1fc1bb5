import type { FunctionName } from "../../../schema/expression.js";
import { originsOf } from "../../../schema/origins.js";
import type { Call, FunctionPrinter } from "../../shared/sql/dialect.js";
import { call, caseWhen, concatenate, infix, type Sql } from "../../shared/sql/fragment.js";
import { constantValue, same, scaledRound, substrBounds } from "../../shared/sql/portable.js";
import { roundFloat, widenedOperands } from "./arithmetic.js";
import { dateFunctions, now, toStorage } from "./datetimes.js";
import { castTo, quoteText } from "./literals.js";
import { byCodePoint, recollated, searchable } from "./text.js";

function searching(print: (operands: [Sql, Sql, Sql]) => Sql): FunctionPrinter {
  return (_, { operands, type }, printer) => {
    const found = print(operands.map((each) => searchable(each, printer)) as [Sql, Sql, Sql]);
    return type.kind === "string" ? recollated(found, printer) : found;
  };
}

/** Under the "C" collation only ASCII letters change, as on SQLite. */
const changeCase: FunctionPrinter = (_, { name, operands }, printer) =>
  call(name, byCodePoint(operands[0]!, printer));

/** Null where the path leads nowhere. The lax mode would treat a lone value as an array. */
function jsonAt(document: Sql, { operands }: Call): Sql {
  const path = quoteText(`strict ${constantValue(operands[1])}`);
  const isText = originsOf(operands[0]!).some(({ native }) => native?.postgres === "json");
  return call(
    "jsonb_path_query_first",
    isText ? castTo("jsonb", document) : document,
    path,
    "'{}'",
    "TRUE",
  );
}

function jsonOfType(type: string, convert: (value: Sql) => Sql): FunctionPrinter {
  return ([document], node) => {
    const value = jsonAt(document, node);
    return caseWhen([[infix(call("jsonb_typeof", value), "=", `'${type}'`), convert(value)]]);
  };
}

export const functions: Record<FunctionName, FunctionPrinter> = {
  ...dateFunctions,
  coalesce: same("coalesce"),
  uuid: (_, { operands }) => uuid(constantValue(operands[0]) === "7" ? 7 : 4),

  length: ([value], { operands }) =>
    call(operands[0]?.type.kind === "list" ? "cardinality" : "length", value),
  lower: changeCase,
  upper: changeCase,
  trim: same("btrim"),
  ltrim: same("ltrim"),
  rtrim: same("rtrim"),
  substr([text], node, printer) {
    const bounds = substrBounds(node, printer).map((bound) =>
      /^\d+$/.test(bound.text) ? bound : castTo("integer", bound),
    );
    return call("substr", text, ...bounds);
  },
  replace: searching((operands) => call("replace", ...operands)),
  strpos: searching((operands) => call("strpos", ...operands)),
  contains: searching(([text, part]) => infix(call("strpos", text, part), ">", 0)),
  starts_with: searching((operands) => call("starts_with", ...operands)),
  ends_with: searching(([text, end]) => infix(call("right", text, call("length", end)), "=", end)),

  abs: (_, node, printer) => call("abs", ...widenedOperands(node, printer)),
  floor: same("floor"),
  ceil: same("ceil"),
  sqrt: ([value]) => call("sqrt", caseWhen([[infix(value, ">=", 0), value]])),
  sign: ([value]) => castTo("integer", call("sign", value)),
  round: scaledRound(roundFloat),

  json_get: ([document], node) => call("nullif", jsonAt(document, node), "'null'"),
  json_text: jsonOfType("string", (value) => infix(value, "#>>", "'{}'")),
  json_number: jsonOfType("number", (value) => castTo("float8", value)),
  json_bool: jsonOfType("boolean", (value) => castTo("boolean", value)),
  json_length: jsonOfType("array", (value) => call("jsonb_array_length", value)),
};

/** `uuidv7` came with PostgreSQL 18, so a version 4 value gets the time and version written over. */
export function uuid(version: 4 | 7): Sql {
  const random = call("gen_random_uuid");
  if (version === 4) return random;
  const time = call("lpad", call("to_hex", toStorage(now(), "epochMillis")), 12, "'0'");
  const rest = call("substr", call("replace", castTo("text", random), "'-'", "''"), 14);
  return castTo("uuid", concatenate(time, "'7'", rest));
}
