import type { FunctionName } from "../../../schema/expression.js";
import type { Call, FunctionPrinter } from "../../shared/sql/dialect.js";
import { and, call, caseOf, caseWhen, castTo, infix, type Sql } from "../../shared/sql/fragment.js";
import { constantValue, scaledRound } from "../../shared/sql/portable.js";
import { roundFloat } from "./arithmetic.js";
import { dateFunctions, now, toStorage } from "./datetimes.js";
import { quoteText, typed } from "./literals.js";
import { collate, JSON_COLLATION, jsonType, textFunctions } from "./text.js";

const PATH_STEP = /\."[^"]*"|\[\d+\]/g;
const LENGTHS: Readonly<Record<string, string>> = { list: "json_length", bytes: "length" };

/** Null where the path leads nowhere. By itself, `[0]` takes a lone value for an array. */
export function jsonAt(document: Sql, { operands }: Pick<Call, "operands">): Sql {
  const path = constantValue(operands[1])!;
  const at = (end?: number): Sql => call("json_extract", document, quoteText(path.slice(0, end)));
  const arrays = [...path.matchAll(PATH_STEP)]
    .filter(([step]) => step === "[0]")
    .map(({ index }) => infix(jsonType(at(index)), "=", "'ARRAY'"));
  return arrays.length > 0 ? caseWhen([[and(...arrays), at()]]) : at();
}

function jsonWhere(operator: string, types: string, convert: (value: Sql) => Sql): FunctionPrinter {
  return ([document], node) => {
    const value = jsonAt(document, node);
    return caseWhen([[infix(jsonType(value), operator, types), convert(value)]]);
  };
}

const jsonText = jsonWhere("=", "'STRING'", (value) => call("json_unquote", value));

/** Of a small decimal these give an integer, with which arithmetic would be in 64 bits. */
const toWhole: FunctionPrinter = ([value], { name, type }) =>
  type.kind === "decimal" ? typed(call(name, value), type) : call(name, value);

export const functions: Record<FunctionName, FunctionPrinter> = {
  ...dateFunctions,
  ...textFunctions,
  coalesce: (operands) => call("coalesce", ...operands),
  uuid: (_, { operands }) => collate(uuid(constantValue(operands[0]) === "7" ? 7 : 4)),
  length: ([value], { operands }) => call(LENGTHS[operands[0]!.type.kind] ?? "char_length", value),

  abs: ([value]) => call("abs", value),
  floor: toWhole,
  ceil: toWhole,
  sqrt: ([value]) => call("sqrt", value),
  sign: ([value]) => call("sign", value),
  round: scaledRound(roundFloat),

  json_get: jsonWhere("<>", "'NULL'", (value) => collate(value, JSON_COLLATION)),
  json_text: (...given) => collate(jsonText(...given)),
  json_number: jsonWhere("IN", "('INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL')", (value) =>
    castTo("DOUBLE", value),
  ),
  json_bool: jsonWhere("=", "'BOOLEAN'", (value) =>
    caseOf(collate(call("json_unquote", value)), [
      ["'true'", 1],
      ["'false'", 0],
    ]),
  ),
  json_length: jsonWhere("=", "'ARRAY'", (value) => call("json_length", value)),
};

/** The database's own `uuid()` is of version 1. */
export function uuid(version: 4 | 7): Sql {
  const random = (digits: number): Sql =>
    call("left", call("hex", call("random_bytes", 6)), digits);
  const variant = call("hex", "8 + ascii(random_bytes(1)) % 4");
  const time = call("lpad", call("hex", toStorage(now(), "epochMillis")), 12, "'0'");
  const start =
    version === 7 ? [call("left", time, 8), call("right", time, 4)] : [random(8), random(4)];
  const rest = [call("concat", `'${version}'`, random(3)), call("concat", variant, random(3))];
  return call("lower", call("concat_ws", "'-'", ...start, ...rest, random(12)));
}
