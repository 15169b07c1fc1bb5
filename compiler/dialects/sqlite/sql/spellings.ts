import { Unsupported } from "../../../contracts/target-sql.js";
import { isInteger } from "../../../schema/expression-numbers.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import type { Printer, Spelling, Spellings } from "../../shared/sql/dialect.js";
import { call, castTo, infix, type Sql } from "../../shared/sql/fragment.js";
import { boolText, constantValue } from "../../shared/sql/portable.js";
import { applyAggregate } from "../../shared/sql/print-aggregate.js";
import { printColumn } from "../../shared/sql/print-comparison.js";
import { commonSpellings, filled, recursiveSeries } from "../../shared/sql/print-construct.js";
import { listItem } from "./comparisons.js";
import { fromStorage } from "./datetimes.js";

/** As a part of some JSON, in which a document would otherwise be a string, and true be 1. */
function jsonItem(value: QueryExpression, printer: Printer): Sql {
  const { type } = value;
  const printed = printer.print(value);
  if (type.kind === "bool") return call("json", boolText(printed));
  if (type.kind === "bytes") return filled("CASE WHEN {0} IS NOT NULL THEN hex({0}) END", printed);
  return type.kind === "json" || type.kind === "list" ? call("json", printed) : printed;
}

function building(template: string): Spelling {
  return (_, { operands }, printer) =>
    filled(template, ...operands.map((each) => jsonItem(each, printer)));
}

function gathering(name: string, empty: string): Spellings["json rows"] {
  return {
    aggregate(_, node, printer) {
      const items = node.operands.map((each) => jsonItem(each, printer));
      return call("nullif", applyAggregate(node, printer)(name, ...items), empty);
    },
  };
}

/** The value of no fixed type, in the form of the one that it has been given. */
function asTyped(value: Sql, { type }: QueryExpression): Sql {
  if (type.kind === "datetime") return fromStorage(value, "sqlText", type);
  return type.kind === "string" ? castTo("TEXT", value) : value;
}

function ofTime(name: string): Spelling {
  return (printed, node, printer) => {
    const { operands, type } = node;
    const readsNumber = operands.some((it) => /^(unixepoch|auto)$/i.test(constantValue(it) ?? ""));
    const given = operands.map((operand, at) =>
      operand.kind === "column" && readsNumber ? printColumn(operand, printer) : printed[at]!,
    );
    const value = call(name, ...given);
    if (!node.untyped || type.kind === "string") return value;
    return isInteger(type) || type.kind === "float"
      ? castTo("NUMERIC", value)
      : asTyped(value, node);
  };
}

const FILL = "substr(replace(hex(zeroblob({1})), '00', {2}), 1, max({1} - length({0}), 0))";
const KEPT = "substr({0}, 1, max({1}, 0))";

export const spellings: Spellings = {
  ...commonSpellings,
  "->": "{0} -> {1}",
  "->>":
    "CASE json_type({0}, {1}) WHEN 'text' THEN {0} ->> {1} ELSE nullif({0} -> {1}, 'null') END",
  "untyped ->>": (operands, node) => asTyped(filled("{0} ->> {1}", ...operands), node),
  collate: ([text], { operands }, { dialect }) =>
    infix(text, "COLLATE", dialect.quoteName(constantValue(operands[1])!)),
  glob: "{0} GLOB {1}",
  "caseless like": (operands) =>
    filled(operands[2] ? "{0} LIKE {1} ESCAPE {2}" : "{0} LIKE {1}", ...operands),
  "&": "{0} & {1}",
  "|": "{0} | {1}",
  "<<": "{0} << {1}",
  ">>": "{0} >> {1}",

  "lenient cast"([value], node) {
    const { kind } = node.type;
    const name = { string: "TEXT", float: "REAL", bytes: "BLOB", long: "INTEGER" }[kind as string];
    if (name) return castTo(name, value);
    throw new Unsupported(`this cast to \`${kind}\``, node);
  },
  "substring from end": "substr({*})",
  "concat without nulls": "concat({*})",
  "random integer": "random()",
  "json object": building("json_object({*})"),
  "json array": building("json_array({*})"),
  "json value": building("nullif(json_quote({0}), 'null')"),
  "json rows": gathering("json_group_array", "'[]'"),
  "json pairs": gathering("json_group_object", "'{}'"),

  unnest: "json_each({0})",
  "unnest item": ([item], { type }, printer) => listItem(type, printer, item),
  "unnest place": "{0} + 1",
  series: recursiveSeries,
  "untyped text"([value], node) {
    const typed = asTyped(value, node);
    if (node.type.kind === "string") return typed;
    // `json_extract` fails with its second argument in the message, since that is no path.
    const checked = "coalesce({1}, json_extract('{}', 'a parameter is not a date and time'))";
    return filled(`CASE WHEN {0} IS NOT NULL THEN ${checked} END`, value, typed);
  },
  "untyped column": ([value], node) => asTyped(value, node),
  "json children": "json_each({*})",

  materialized: true,
  "locking some tables": true,
  "ordered recursion": true,
  "or ignore": true,
  "or replace": true,
  "conflict on formula": true,
  "numbers as conditions": true,
  "numbers as text": true,
  "wide integer": true,
  "long quotient": true,
  "ungrouped columns": true,
  "join without condition": true,
  "unmarked recursion": true,
  rowid: true,
  "aliases in where": true,
  "negative limit": true,
  "cast of a prefix": true,
  "own text of a time": true,
  "loose intersect": true,

  left: "substr({0}, 1, CASE WHEN {1} < 0 THEN max(length({0}) + {1}, 0) ELSE {1} END)",
  right: "substr({0}, CASE WHEN {1} < 0 THEN 1 - {1} ELSE max(length({0}) - {1}, 0) + 1 END)",
  lpad: `CASE WHEN {2} IS NOT NULL THEN ${FILL} || ${KEPT} END`,
  rpad: `CASE WHEN {2} IS NOT NULL THEN ${KEPT} || ${FILL} END`,
  repeat:
    "CASE WHEN {0} IS NOT NULL AND {1} IS NOT NULL THEN replace(hex(zeroblob({1})), '00', {0}) END",
  chr: "CASE WHEN {0} IS NOT NULL THEN char({0}) END",
  ascii: "CASE {0} WHEN '' THEN 0 ELSE unicode({0}) END",
  hex: true,
  unhex: true,
  printf: true,
  typeof: true,
  log: commonSpellings.log10,
  rand: "(random() & 9007199254740991) / 9007199254740992.0",
  strftime: ofTime("strftime"),
  datetime: ofTime("datetime"),
  modified_date: ofTime("date"),
  time: ofTime("time"),
  julianday: ofTime("julianday"),
  unixepoch: ofTime("unixepoch"),
  last_insert_rowid: true,
  changes: true,
  json: true,
  json_extract: (operands, node) => asTyped(call("json_extract", ...operands), node),
  json_type: true,
  json_valid: true,
  json_set: true,
  json_insert: true,
  json_replace: true,
  json_remove: true,
  json_patch: true,
};
