// The rows that one stage of a write found, as a table in the next.
import { Unsupported } from "../../../contracts/target-sql.js";
import type { ColumnExpression } from "../../../schema/expression.js";
import type {
  Insert,
  QueryExpression,
  Statement,
  TableColumn,
} from "../../../schema/query-tree.js";
import type { Printer } from "../../shared/sql/dialect.js";
import { and, commas, infix } from "../../shared/sql/fragment.js";
import { clause, lines } from "../../shared/sql/layout.js";
import { printColumn, printStored } from "../../shared/sql/print-comparison.js";
import { printOutputs, printWith } from "../../shared/sql/print-select.js";
import { vetAlias } from "../names.js";
import { fromHex, jsonTable } from "./lists.js";
import { quoteName } from "./literals.js";
import { collate } from "./text.js";

export type Write = Exclude<Statement, { kind: "select" }>;

export const FOUND = "dsm_found";

export function columnNamed({ layout }: Pick<Insert, "layout">, name: string): TableColumn {
  return layout.columns.find(({ expression }) => expression.column === name)!;
}

export function keyOf(write: Write, need: string): ColumnExpression[] {
  const { key } = write.layout;
  if (!key) throw new Unsupported(`${need} on a model with no key`, write);
  return key.map((name) => columnNamed(write, name).expression);
}

/** A value of the column among the found rows. There a datetime is one, however it is stored. */
export function carried(
  column: ColumnExpression,
  source: string,
  name = column.column,
): ColumnExpression {
  const { stored: _stored, ...plain } = column;
  return { ...plain, source, column: name };
}

export function foundTable(
  found: string,
  columns: readonly ColumnExpression[],
  alias: string,
): string {
  const listed = columns.map(({ column: name, type, collation }, at) => ({
    name,
    type,
    collation,
    path: `$[${at}]`,
  }));
  const table = jsonTable(
    found,
    listed.length > 0 ? listed : [{ name: "c0", type: { kind: "int" }, path: "$[0]" }],
    alias,
  );
  if (!listed.some(({ type }) => type.kind === "bytes")) return table;
  const values = listed.map(({ name, type }) =>
    type.kind === "bytes"
      ? `${fromHex(quoteName(name)).text} AS ${quoteName(name)}`
      : quoteName(name),
  );
  return `(SELECT ${commas(values)} FROM ${table}) AS ${quoteName(alias)}`;
}

/** That each column has its value. */
export function matching(
  columns: readonly ColumnExpression[],
  values: readonly QueryExpression[],
  printer: Printer,
): string {
  const tests = columns.map((column, at) => {
    const value = printStored(values[at]!, column.stored, printer);
    return infix(
      printColumn(column, printer),
      "=",
      column.collation ? collate(value, column.collation) : value,
    );
  });
  return tests.length > 0 ? and(...tests).text : "TRUE";
}

/**
 * The planner cannot tell how few rows a JSON_TABLE has. Left to itself it would scan a small table,
 * and wait for the rows that others have locked.
 */
export function joinedTo(
  rows: string,
  { table, layout }: Write,
  condition: string,
  index?: string,
): string {
  const name = index === undefined ? layout.key?.length && "PRIMARY" : quoteName(index);
  return lines(
    rows,
    `STRAIGHT_JOIN ${quoteName(table)}${name ? ` FORCE INDEX (${name})` : ""} ON ${condition}`,
  );
}

export function printReturning(write: Write, from: string, printer: Printer): string {
  for (const { name, expression } of write.returning) vetAlias(name, expression, printer);
  return lines(
    printWith(write.with, printer),
    clause("SELECT", printOutputs(write.returning, printer)),
    `FROM ${from}`,
  );
}
