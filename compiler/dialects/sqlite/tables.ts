import { printable } from "../../changes/script-text.js";
import {
  enumsOf,
  type Column,
  type Snapshot,
  type Table,
  type ViewDefinition,
} from "../../snapshot/index.js";
import { columnSql, ddl } from "./columns.js";
import { sqliteSql } from "./sql/index.js";

const { quoteName } = sqliteSql;

export function createTable(table: Table, snapshot: Snapshot, name = table.name): string {
  return ddl.createTable(name, [
    ...table.columns.map((column) => documentedColumn(column, table, snapshot)),
    ...tableConstraints(table, snapshot).values(),
  ]);
}

export function createIndexes(table: Table, snapshot: Snapshot): string[] {
  return table.indexes.map((index) => ddl.createIndex(table.name, index, enumsOf(snapshot)));
}

/**
 * The comment goes before the comma that ends the definition: DROP COLUMN searches backwards for
 * that comma, and would stop at one in a comment on the line above.
 */
export function documentedColumn(column: Column, table: Table, snapshot: Snapshot): string {
  const definition = columnDefinition(column, table, snapshot);
  if (column.doc === undefined) return definition;
  return `${definition} /* ${printable(column.doc).replaceAll("*/", "* /")} */`;
}

export function columnDefinition(column: Column, table: Table, snapshot: Snapshot): string {
  const definition = ddl.column(column, columnSql(column, snapshot));
  if (!column.auto || !table.key) return definition;
  // Last, because a constraint's name would also stick to any CHECK after it.
  return `${definition} CONSTRAINT ${quoteName(table.key.name)} PRIMARY KEY AUTOINCREMENT`;
}

/** The definitions that follow the columns, by name. */
export function tableConstraints(table: Table, snapshot: Snapshot): Map<string, string> {
  const constraints = new Map<string, string>();
  if (table.key && !table.columns.some((column) => column.auto)) {
    constraints.set(table.key.name, ddl.key(table.key));
  }
  for (const check of table.checks)
    constraints.set(check.name, ddl.check(check, enumsOf(snapshot)));
  for (const key of table.foreignKeys) constraints.set(key.name, ddl.foreignKey(key));
  return constraints;
}

export function createView({ name, sql }: ViewDefinition): string[] {
  return sql.sqlite === undefined ? [] : [ddl.createView(name, sql.sqlite)];
}
