import { constantOf } from "../../../schema/expression-tools.js";
import type { ConstructTerm, Locking, QueryExpression } from "../../../schema/query-tree.js";
import type { ListType } from "../../../schema/types.js";
import type { Printer, Spelling, Spellings } from "../../shared/sql/dialect.js";
import { call, type Sql } from "../../shared/sql/fragment.js";
import { boolText } from "../../shared/sql/portable.js";
import { commonSpellings, filled, recursiveSeries } from "../../shared/sql/print-construct.js";
import { aggregate } from "./aggregates.js";
import { jsonAt } from "./functions.js";
import { fromHex, listRows } from "./lists.js";
import { collate, isJson, JSON_COLLATION, jsonType } from "./text.js";

const STRING = { kind: "string" } as const;

/** As a part of some JSON, in which a document would otherwise be a string, and true be 1. */
function jsonItem(value: QueryExpression, printer: Printer): Sql {
  const { type } = value;
  const printed = printer.print(value);
  if (type.kind === "bytes") return collate(call("hex", printed), JSON_COLLATION);
  if (["string", "enum", "uuid"].includes(type.kind)) return collate(printed, JSON_COLLATION);
  if (type.kind !== "bool" && !isJson(type)) return printed;
  const text = type.kind === "bool" ? boolText(printed) : printed;
  return call("json_extract", collate(text, JSON_COLLATION), "'$'");
}

function building(template: string): Spelling {
  return (_, { operands }, printer) =>
    collate(filled(template, ...operands.map((each) => jsonItem(each, printer))), JSON_COLLATION);
}

/** The text between the brackets of the JSON that the operands make, for each row, joined. */
function gathering(
  construct: "json array" | "json object",
  brackets: string,
): Spellings["json rows"] {
  return {
    aggregate(_, node, printer) {
      const { operands } = node;
      const one: ConstructTerm = {
        kind: "construct",
        construct,
        operands,
        type: STRING,
        nullable: false,
      };
      const cut = (end: "left" | "right", text: QueryExpression): ConstructTerm => ({
        ...one,
        construct: end,
        operands: [text, constantOf(-1, { kind: "int" })],
      });
      const texts = [cut("left", cut("right", one)), constantOf(",", STRING)];
      const joined = aggregate({ ...node, name: "string_agg", operands: texts }, printer);
      return collate(
        call("concat", `'${brackets[0]}'`, joined, `'${brackets[1]}'`),
        JSON_COLLATION,
      );
    },
  };
}

function padding(name: string): string {
  return `CASE WHEN {2} = '' THEN left({0}, {1}) ELSE ${name}({0}, greatest({1}, 0), {2}) END`;
}

/** These work on 64 bits with no sign. */
function bitwise(operator: string): string {
  return `CAST({0} ${operator} {1} AS SIGNED)`;
}

export const spellings: Spellings = {
  ...commonSpellings,
  "->": ([document], node) => collate(jsonAt(document, node), JSON_COLLATION),
  "->>"([document], node) {
    const value = jsonAt(document, node);
    return collate(
      filled("CASE WHEN {0} <> 'NULL' THEN json_unquote({1}) END", jsonType(value), value),
    );
  },
  regexp: "{0} REGEXP {1}",
  "&": bitwise("&"),
  "|": bitwise("|"),
  "%": "{0} % nullif({1}, 0)",

  "fine date arithmetic": true,
  "substring from end": "substr({*})",
  "concat of nulls": true,
  "json object": building("json_object({*})"),
  "json array": building("json_array({*})"),
  "json value": building("nullif(json_extract(json_array({0}), '$[0]'), 'null')"),
  "json rows": gathering("json array", "[]"),
  "json pairs": gathering("json object", "{}"),

  unnest: ([list], { operands }) => listRows(list, (operands[0]!.type as ListType).element),
  "unnest item": ([item], { type }) => (type.kind === "bytes" ? fromHex(item) : item),
  "unnest place": "CAST({0} AS SIGNED)",
  series: recursiveSeries,

  "numbers as conditions": true,
  "join without condition": true,
  "exact quotient": true,
  "rounding cast": true,
  "cast of a prefix": true,
  "own text of a time": true,
  "length in bytes": true,
  "weekday from 0": true,
  "extreme of a null": true,

  left: "left({0}, CASE WHEN {1} < 0 THEN char_length({0}) + {1} ELSE {1} END)",
  right: "right({0}, CASE WHEN {1} < 0 THEN char_length({0}) + {1} ELSE {1} END)",
  lpad: padding("lpad"),
  rpad: padding("rpad"),
  repeat: true,
  reverse: true,
  md5: ([text]) => collate(call("md5", text)),
  substring_index: true,
  hex: true,
  unhex: true,
  rand: true,
  date_format: true,
  last_insert_rowid: "last_insert_id()",
};

/** A stronger lock stands in for the two that only PostgreSQL has. */
export function lock({ strength, wait }: Locking): string {
  const mode = strength.endsWith("update")
    ? "FOR UPDATE"
    : "/*M! LOCK IN SHARE MODE */ /*!80001 FOR SHARE */";
  return wait ? `${mode} ${wait.toUpperCase()}` : mode;
}
