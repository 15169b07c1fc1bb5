import type { ColumnExpression } from "../../../model/expression.js";
import type { InListTerm } from "../../../model/query-tree.js";
import type { Collation, ListType, ValueType } from "../../../model/types.js";
import { Unsupported, type Printer } from "../../sql/dialect.js";
import { call, caseWhen, commas, infix, type Part, type Sql } from "../../sql/fragment.js";
import { printColumn, printCompared } from "../../sql/print-comparison.js";
import { decimalName, quoteName, quoteText } from "./literals.js";
import { characterSetOf, collationName } from "./text.js";

const COLUMN_TYPES: Partial<Record<ValueType["kind"], string>> = {
  int: "BIGINT",
  long: "BIGINT",
  bigint: "BIGINT",
  bool: "BIGINT",
  float: "DOUBLE",
  datetime: "DATETIME(3)",
  date: "DATE",
  time: "TIME(6)",
};

export interface JsonColumn {
  readonly name: string;
  readonly type: ValueType;
  readonly collation?: Collation | undefined;
  readonly path: string;
}

/** A JSON array as a table. Bytes stay hexadecimal in it. */
export function jsonTable(array: Part, columns: readonly JsonColumn[], alias: string): string {
  const definitions = columns.map(({ name, type, collation, path }) => {
    const declared = type.kind === "decimal" ? decimalName(type) : COLUMN_TYPES[type.kind];
    const text = `LONGTEXT CHARACTER SET ${characterSetOf(collation)} COLLATE ${collationName(collation)}`;
    return `${quoteName(name)} ${declared ?? text} PATH ${quoteText(path)}`;
  });
  const table = call("JSON_TABLE", array, `'$[*]' COLUMNS (${commas(definitions)})`);
  return `${table.text} AS ${quoteName(alias)}`;
}

export function inList(term: InListTerm, printer: Printer): Sql {
  if (printer.place === "table") {
    throw new Unsupported("looking inside a list outside a query or view", term);
  }
  const { operand, list } = term;
  const { element: type } = list.type as ListType;
  const item: ColumnExpression = {
    kind: "column",
    source: "dsm_list",
    column: "item",
    type,
    nullable: false,
  };
  const [value, candidate] = printCompared([operand, item], "equality", printer);
  const json = printer.print(list);
  // Inside JSON a datetime ends in Z, which no DATETIME takes.
  const array = type.kind === "datetime" ? call("replace", json, "'Z'", "''") : json;
  const items = jsonTable(array, [{ name: item.column, type, path: "$" }], item.source!);
  const selected = type.kind === "bytes" ? call("unhex", printColumn(item, printer)) : candidate!;
  const found = infix(value!, "IN", `(SELECT ${selected.text} FROM ${items})`);
  return list.nullable ? caseWhen([[infix(json, "IS NOT", "NULL"), found]]) : found;
}
