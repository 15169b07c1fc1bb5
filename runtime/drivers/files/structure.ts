import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import { parseType, typeOfDeclaration, type ColumnTypes } from "../../definitions/column-types.js";
import { DatabaseError } from "../../errors.js";
import { quoteName } from "../../sql-text/quote.js";
import { cellOf, type Cell, type Stored } from "./cells.js";
import type { Manifest } from "./manifest.js";

/** A search index is not saved: its triggers fill it while the rows load. */
export const SEARCH_PREFIX = "dsm_search_";

const CONSTANT = /^(?:[+-]?[\d.]+(?:e[+-]?\d+)?|x?'(?:[^']|'')*'|true|false|null)$/i;

export interface FileColumn {
  readonly name: string;
  readonly type: string;
  readonly cell: Cell;
  /** What a row that leaves it out gets. A default such as now() would differ on each reading. */
  readonly whenAbsent: "default" | "null" | "refuse";
}

export interface FileTable {
  readonly name: string;
  readonly sql: string;
  /** Without the computed ones. */
  readonly columns: readonly FileColumn[];
  readonly computed: readonly string[];
  readonly key: readonly FileColumn[];
  /** A name for the rowid that no column has taken. Absent for a table without one. */
  readonly rowid: string | undefined;
}

export interface SchemaObject {
  readonly type: string;
  readonly name: string;
  readonly sql: string;
  readonly withoutRowid: number | null;
}

interface ColumnInfo {
  readonly name: string;
  readonly type: string;
  readonly notnull: number;
  readonly dflt_value: string | null;
  readonly pk: number;
  readonly hidden: number;
}

/** Tables come first. Triggers fire in the order of their making, so they keep that. */
export const OBJECTS = `
  SELECT coalesce(l.type, s.type) AS type, s.name, s.sql, l.wr AS withoutRowid
  FROM main.sqlite_schema s
  LEFT JOIN pragma_table_list l ON l.schema = 'main' AND l.name = s.name AND s.type = 'table'
  WHERE s.sql IS NOT NULL AND substr(s.name, 1, 7) <> 'sqlite_' AND l.type IS NOT 'shadow'
  ORDER BY instr('table index view trigger', s.type), iif(s.type = 'trigger', s.rowid, s.name)`;

export function schemaObjects(database: SqliteHandle): SchemaObject[] {
  return database.prepare<[], SchemaObject>(OBJECTS).all();
}

export function isUsersTrigger(sql: string): boolean {
  return sql.startsWith("CREATE TRIGGER") && !sql.startsWith(`CREATE TRIGGER "${SEARCH_PREFIX}`);
}

/** A column takes the first of `candidates` that all of its values fit. */
export function describeTables(
  database: SqliteHandle,
  candidates: readonly ColumnTypes[],
): FileTable[] {
  const saved = schemaObjects(database).filter(({ name }) => !name.startsWith(SEARCH_PREFIX));
  const virtual = saved.find(({ type }) => type === "virtual");
  if (virtual) {
    throw new DatabaseError(`A file backend cannot keep the virtual table ${virtual.name}.`);
  }
  return saved
    .filter(({ type }) => type === "table")
    .map((table) => describeTable(database, table, candidates));
}

export function manifestOf(database: SqliteHandle, tables: readonly FileTable[]): Manifest {
  const typesOf = ({ columns }: FileTable): Map<string, string> =>
    new Map(columns.map(({ name, type }) => [name, type]));
  return {
    types: new Map(tables.map((table) => [table.name, typesOf(table)])),
    structure: schemaObjects(database).map(({ sql }) => sql),
  };
}

function describeTable(
  database: SqliteHandle,
  { name, sql, withoutRowid }: SchemaObject,
  candidates: readonly ColumnTypes[],
): FileTable {
  const all = database
    .prepare<[string], ColumnInfo>("SELECT * FROM pragma_table_xinfo(?, 'main')")
    .all(name);
  const columns = all
    .filter(({ hidden }) => !hidden)
    .map((info) => {
      const type =
        candidates
          .map((types) => types.get(name)?.get(info.name))
          .find((each) => each !== undefined && allFit(database, name, info.name, each)) ??
        typeOfDeclaration(info.type);
      const cell = cellOf(parseType(type)!);
      return { name: info.name, type, cell, whenAbsent: whenAbsent(info), pk: info.pk };
    });
  const isFree = (alias: string): boolean => all.every((info) => info.name.toLowerCase() !== alias);
  return {
    name,
    sql,
    columns,
    computed: all.filter(({ hidden }) => hidden).map((info) => info.name),
    key: columns.filter(({ pk }) => pk > 0).sort((a, b) => a.pk - b.pk),
    rowid: withoutRowid ? undefined : ["rowid", "_rowid_", "oid"].find(isFree),
  };
}

function whenAbsent({ dflt_value, notnull, pk }: ColumnInfo): FileColumn["whenAbsent"] {
  if (dflt_value !== null && CONSTANT.test(dflt_value)) return "default";
  return notnull || pk ? "refuse" : "null";
}

function allFit(database: SqliteHandle, table: string, column: string, type: string): boolean {
  const cell = cellOf(parseType(type)!);
  const name = quoteName(column);
  const values = database
    .prepare<[], Stored>(`SELECT ${name} FROM main.${quoteName(table)} WHERE ${name} IS NOT NULL`)
    .pluck()
    .safeIntegers();
  for (const value of values.iterate()) if (cell.write(value) === undefined) return false;
  return true;
}
