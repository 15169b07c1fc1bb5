import type { Cursor, Statement } from "../../contracts/connection.js";
import type { SqliteColumn, SqliteHandle } from "../../contracts/sqlite-handle.js";
import type { RawRow } from "../../values/codec.js";
import { resultColumn } from "./statements.js";

export interface SyncCursor extends Cursor {
  next(): RawRow[];
  close(): void;
}

/** Steps through the statement on a handle that serves nothing else, and closes that handle. */
export function readerCursor(
  reader: SqliteHandle,
  statement: Statement,
  parameters: readonly unknown[],
  batchSize: number,
): SyncCursor {
  let rows: Iterator<unknown> | undefined;
  let outputs: SqliteColumn[];
  const close = (): void => {
    rows?.return?.();
    reader.close();
  };
  try {
    const prepared = reader.prepare(statement.sql).raw(true);
    outputs = prepared.columns();
    rows = prepared.safeIntegers(statement.wideIntegers === true).iterate(parameters);
  } catch (error) {
    close();
    throw error;
  }
  return {
    next() {
      const batch: RawRow[] = [];
      while (batch.length < batchSize) {
        const step = rows.next();
        if (step.done) break;
        batch.push(step.value as RawRow);
      }
      return batch;
    },
    columns: () => outputs.map(resultColumn),
    close,
  };
}

let copies = 0;

/**
 * Copies the result to a temporary table and reads that. A statement left open on a shared handle
 * would forbid writes, and would meet the rows that those writes add.
 */
export function copyingCursor(
  database: SqliteHandle,
  statement: Statement,
  parameters: readonly unknown[],
  batchSize: number,
): SyncCursor {
  const table = `temp.dsm_cursor_${++copies}`;
  // Only running a statement makes SQLite notice another process's migration.
  database.exec("select 1 from sqlite_schema limit 0");
  const outputs = database.prepare(statement.sql).columns();
  // Columns with no type keep each value as it is.
  const columns = outputs.map((_, index) => `c${index}`).join(", ");
  const close = (): void => {
    if (database.open) writeTemporary(database, `drop table if exists ${table}`, []);
  };
  writeTemporary(database, `create table ${table} (${columns})`, []);
  try {
    writeTemporary(database, `insert into ${table} ${statement.sql}`, parameters);
  } catch (error) {
    close();
    throw error;
  }
  const read = database
    .prepare(`select * from ${table} where rowid > ? order by rowid limit ${batchSize}`)
    .raw(true)
    .safeIntegers(statement.wideIntegers === true);
  let position = 0;
  return {
    next() {
      const batch = read.all(position) as RawRow[];
      position += batch.length;
      return batch;
    },
    columns: () => outputs.map(resultColumn),
    close,
  };
}

/** A read-only transaction would forbid temporary tables too. */
function writeTemporary(database: SqliteHandle, sql: string, parameters: readonly unknown[]): void {
  const readOnly = database.pragma("query_only", { simple: true }) === 1;
  if (readOnly) database.pragma("query_only = off");
  try {
    database.prepare(sql).run(parameters);
  } finally {
    if (readOnly) database.pragma("query_only = on");
  }
}
