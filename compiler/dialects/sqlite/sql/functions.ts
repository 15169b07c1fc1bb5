import type { FunctionName } from "../../../schema/expression.js";
import type { Call, FunctionPrinter } from "../../shared/sql/dialect.js";
import {
  call,
  caseOf,
  caseWhen,
  castTo,
  concatenate,
  infix,
  type Part,
  type Sql,
} from "../../shared/sql/fragment.js";
import {
  constantValue,
  nullAwareReplace,
  same,
  scaledRound,
  substrBounds,
} from "../../shared/sql/portable.js";
import { dateFunctions, epochMillis, now } from "./datetimes.js";
import { printDecimal } from "./decimals.js";
import { isWide } from "./primitives.js";

const numeric: FunctionPrinter = (operands, node, printer) =>
  node.type.kind === "decimal" ? printDecimal(node, printer) : call(node.name, ...operands);

function jsonOfType(document: Sql, path: Sql, types: string, value: Part): Sql {
  return caseWhen([[infix(call("json_type", document, path), "IN", `(${types})`), value]]);
}

function firstType({ operands }: Call): Call["type"] {
  return operands[0]!.type;
}

export const functions: Record<FunctionName, FunctionPrinter> = {
  ...dateFunctions,
  coalesce: same("coalesce"),
  uuid: (_, { operands }) => uuid(constantValue(operands[0]) === "7" ? 7 : 4),

  length: ([value], node) =>
    call(firstType(node).kind === "list" ? "json_array_length" : "length", value),
  lower: same("lower"),
  upper: same("upper"),
  trim: same("trim"),
  ltrim: same("ltrim"),
  rtrim: same("rtrim"),
  substr: ([text], node, printer) => call("substr", text, ...substrBounds(node, printer)),
  replace: nullAwareReplace,
  strpos: same("instr"),
  contains: ([text, part]) => infix(call("instr", text, part), ">", 0),
  starts_with: ([text, start]) => infix(call("substr", text, 1, call("length", start)), "=", start),
  ends_with([text, end]) {
    const start = infix(infix(call("length", text), "-", call("length", end)), "+", 1);
    return infix(call("substr", text, start), "=", end);
  },

  abs: numeric,
  floor: numeric,
  ceil: numeric,
  sqrt: same("sqrt"),
  sign: ([value], node) => call("sign", isWide(firstType(node)) ? castTo("REAL", value) : value),
  round: scaledRound((value) => call("round", value)),

  json_get: ([document, path]) => call("nullif", infix(document, "->", path), "'null'"),
  json_text: ([document, path]) =>
    jsonOfType(document, path, "'text'", call("json_extract", document, path)),
  json_number: ([document, path]) =>
    jsonOfType(
      document,
      path,
      "'integer', 'real'",
      castTo("REAL", call("json_extract", document, path)),
    ),
  json_bool: ([document, path]) =>
    caseOf(call("json_type", document, path), [
      ["'true'", 1],
      ["'false'", 0],
    ]),
  json_length: ([document, path]) =>
    jsonOfType(document, path, "'array'", call("json_array_length", document, path)),
};

export function uuid(version: 4 | 7): Sql {
  const random = (digits: number): Sql =>
    call("substr", call("hex", call("randomblob", 6)), 1, digits);
  const variant = call("substr", "'89ab'", "1 + (random() & 3)", 1);
  const time = call("printf", "'%012x'", epochMillis(now()));
  const [high, low] =
    version === 7 ? [call("substr", time, 1, 8), call("substr", time, 9)] : [random(8), random(4)];
  return call(
    "lower",
    concatenate(
      high,
      "'-'",
      low,
      `'-${version}'`,
      random(3),
      "'-'",
      variant,
      random(3),
      "'-'",
      random(12),
    ),
  );
}
