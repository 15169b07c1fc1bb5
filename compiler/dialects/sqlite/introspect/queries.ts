// https://sqlite.org/pragma.html

const TABLES = `(
  SELECT name FROM pragma_table_list
  WHERE schema = 'main' AND type = 'table' AND substr(name, 1, 7) <> 'sqlite_') t`;

export interface ObjectRow {
  readonly type: "table" | "virtual" | "shadow" | "view" | "trigger";
  readonly name: string;
  readonly table: string;
  readonly sql: string;
  readonly strict: number | null;
  readonly withoutRowid: number | null;
}

export const OBJECTS = `
  SELECT coalesce(l.type, s.type) AS type, s.name, s.tbl_name AS "table", s.sql,
    l.strict, l.wr AS withoutRowid
  FROM main.sqlite_schema s
  LEFT JOIN pragma_table_list l ON l.schema = 'main' AND l.name = s.name AND s.type <> 'trigger'
  WHERE s.type <> 'index' AND substr(s.name, 1, 7) <> 'sqlite_'
  ORDER BY s.name`;

export interface ColumnRow {
  readonly name: string;
  readonly type: string;
  readonly required: number;
  readonly default: string | null;
  /** The column's place in the primary key, from 1. */
  readonly key: number;
}

export const COLUMNS = `
  SELECT t.name AS owner, c.name, c.type, c."notnull" AS required, c.dflt_value AS "default",
    c.pk AS key
  FROM ${TABLES}, pragma_table_xinfo(t.name) c
  ORDER BY c.cid`;

export interface IndexRow {
  readonly name: string;
  readonly unique: number;
  readonly origin: "c" | "u" | "pk";
  readonly sql: string | null;
}

export const INDEXES = `
  SELECT t.name AS owner, i.name, i."unique", i.origin, s.sql
  FROM ${TABLES}, pragma_index_list(t.name) i
  LEFT JOIN main.sqlite_schema s ON s.type = 'index' AND s.name = i.name
  ORDER BY i.name`;

export interface IndexPartRow {
  readonly column: string | null;
  readonly descending: number;
  readonly collation: string;
}

export const INDEX_PARTS = `
  SELECT i.name AS owner, p.name AS "column", p."desc" AS descending, p.coll AS collation
  FROM ${TABLES}, pragma_index_list(t.name) i, pragma_index_xinfo(i.name) p
  WHERE p.key
  ORDER BY p.seqno`;

/** One for each column of a foreign key. */
export interface ReferenceRow {
  readonly id: number;
  readonly table: string;
  readonly from: string;
  /** Null where the key names no columns, and so means the primary key. */
  readonly to: string | null;
  readonly onDelete: string;
  readonly onUpdate: string;
}

/** SQLite numbers foreign keys from the last one declared. */
export const REFERENCES = `
  SELECT t.name AS owner, f.id, f."table", f."from", f."to",
    f.on_delete AS onDelete, f.on_update AS onUpdate
  FROM ${TABLES}, pragma_foreign_key_list(t.name) f
  ORDER BY f.id DESC, f.seq`;
