import { select, selectObjects, type Executor } from "../../../../runtime/for-compiler.js";
import type {
  Catalog,
  CatalogColumn,
  CatalogForeignKey,
  CatalogIndex,
  CatalogTable,
  CatalogView,
} from "../../../contracts/catalog.js";
import type { ReferentialAction } from "../../../schema/schema.js";
import { selectByOwner } from "../../shared/select-by-owner.js";
import { sqliteSql } from "../sql/index.js";
import * as queries from "./queries.js";
import {
  readDefault,
  readIndexDdl,
  readTableDdl,
  readViewSelect,
  type TableDdl,
} from "./read-ddl.js";
import { foldCase, isRefusal, sameCollation } from "./spelling.js";

const ACTIONS: Readonly<Record<string, ReferentialAction>> = {
  RESTRICT: "restrict",
  CASCADE: "cascade",
  "SET NULL": "setNull",
  "SET DEFAULT": "setDefault",
};

/** The pragmas' rows, each by its table or index. */
interface Rows {
  readonly tableNames: ReadonlyMap<string, string>;
  readonly columns: (table: string) => queries.ColumnRow[];
  readonly indexes: (table: string) => queries.IndexRow[];
  readonly parts: (index: string) => queries.IndexPartRow[];
  readonly references: (table: string) => queries.ReferenceRow[];
}

export async function introspect(executor: Executor): Promise<Catalog> {
  const objects = await selectObjects<queries.ObjectRow>(executor, queries.OBJECTS);
  const ofType = (type: queries.ObjectRow["type"]): queries.ObjectRow[] =>
    objects.filter((object) => object.type === type);
  const rows: Rows = {
    tableNames: new Map(ofType("table").map(({ name }) => [foldCase(name), name])),
    columns: await selectByOwner(executor, queries.COLUMNS),
    indexes: await selectByOwner(executor, queries.INDEXES),
    parts: await selectByOwner(executor, queries.INDEX_PARTS),
    references: await selectByOwner(executor, queries.REFERENCES),
  };
  const views: CatalogView[] = [];
  for (const { name, sql } of ofType("view")) {
    views.push({ name, sql: readViewSelect(sql), columns: await viewColumns(executor, name) });
  }
  return {
    tables: ofType("table").map((table) => toTable(table, rows)),
    views,
    enums: [],
    others: [
      ...ofType("trigger").map(({ name, table }) => ({ kind: "trigger", name, table })),
      ...ofType("virtual").map(({ name }) => ({ kind: "virtual table", name })),
    ],
  };
}

function toTable(object: queries.ObjectRow, rows: Rows): CatalogTable {
  const { name } = object;
  const ddl = readTableDdl(object.sql);
  const key = keyOf(name, rows);
  const indexes = rows.indexes(name);
  // Every other primary key needs an index.
  const keyIsRowid = key.length === 1 && !indexes.some(({ origin }) => origin === "pk");
  const columns = rows.columns(name).map((row, position): CatalogColumn => {
    const isRowid = keyIsRowid && row.key > 0;
    return {
      name: row.name,
      type: row.type,
      nullable: !row.required && !isRowid,
      default: row.default === null ? undefined : readDefault(row.default),
      ...ddl.columns[position],
      ...(isRowid && { auto: ddl.autoincrement ? "counter" : "rowid" }),
    };
  });
  return {
    name,
    columns,
    key: key.length > 0 ? { name: ddl.keyName, columns: key } : undefined,
    indexes: indexes
      .filter(({ origin }) => origin !== "pk")
      .map((index) => toIndex(index, columns, rows)),
    checks: ddl.checks,
    foreignKeys: toForeignKeys(name, ddl, rows),
    traits: [
      ...(object.strict ? ["strict"] : []),
      ...(object.withoutRowid ? ["without rowid"] : []),
    ],
  };
}

function keyOf(table: string, rows: Rows): string[] {
  return rows
    .columns(table)
    .filter((column) => column.key > 0)
    .sort((a, b) => a.key - b.key)
    .map((column) => column.name);
}

function toIndex(
  row: queries.IndexRow,
  columns: readonly CatalogColumn[],
  rows: Rows,
): CatalogIndex {
  const ddl = row.sql === null ? undefined : readIndexDdl(row.sql);
  const parts = rows.parts(row.name).map(({ column, collation, descending }, position) => {
    if (column === null)
      return { expression: ddl?.parts[position] ?? "", descending: !!descending };
    const own = columns.find(({ name }) => name === column)?.collation;
    return {
      column,
      expression: sqliteSql.quoteName(column),
      descending: !!descending,
      ...(!sameCollation(collation, own) && { collation }),
    };
  });
  return {
    name: row.name,
    unique: !!row.unique,
    parts,
    where: ddl?.where,
    ...(row.origin === "u" && { constraint: true }),
    traits: [],
  };
}

function toForeignKeys(table: string, ddl: TableDdl, rows: Rows): CatalogForeignKey[] {
  const references = rows.references(table);
  const firsts = references.filter(({ id }, index) => id !== references[index - 1]?.id);
  return firsts.map((first, position) => {
    const pairs = references.filter(({ id }) => id === first.id);
    // The target is spelled as it was written, perhaps in another case.
    const target = rows.tableNames.get(foldCase(first.table)) ?? first.table;
    const targetColumn = (written: string): string =>
      rows.columns(target).find(({ name }) => foldCase(name) === foldCase(written))?.name ??
      written;
    return {
      name: ddl.foreignKeys[position]?.name,
      columns: pairs.map(({ from }) => from),
      table: target,
      targetColumns:
        first.to === null ? keyOf(target, rows) : pairs.map(({ to }) => targetColumn(to ?? "")),
      onDelete: ACTIONS[first.onDelete] ?? "noAction",
      onUpdate: ACTIONS[first.onUpdate] ?? "noAction",
      deferred: ddl.foreignKeys[position]?.deferred ?? false,
    };
  });
}

/** A view that reads something which is gone has none. */
async function viewColumns(executor: Executor, view: string): Promise<CatalogColumn[]> {
  try {
    const rows = await select(executor, "SELECT name, type FROM pragma_table_info(?)", [view]);
    return rows.map(([name, type]) => ({ name: String(name), type: String(type), nullable: true }));
  } catch (error) {
    if (isRefusal(error)) return [];
    throw error;
  }
}
