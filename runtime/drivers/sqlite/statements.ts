import type { DescribedResult, ResultColumn, Statement } from "../../contracts/connection.js";
import type { SqliteColumn, SqliteHandle, SqliteStatement } from "../../contracts/sqlite-handle.js";
import { BoundedCache } from "../../util/bounded-cache.js";
import type { RawRow } from "../../values/codec.js";

const CACHE_GENERATION = 500;

interface Entry {
  readonly prepared: SqliteStatement;
  wideIntegers: boolean;
}

/**
 * Runs statements on one database handle, preparing each text once. The driver reads parameters
 * faster from arguments than from an array.
 */
export class Statements {
  readonly database: SqliteHandle;
  readonly #cache = new BoundedCache<string, Entry>(CACHE_GENERATION);

  constructor(database: SqliteHandle) {
    this.database = database;
  }

  rows(statement: Statement, parameters: readonly unknown[]): RawRow[] {
    const prepared = this.#prepare(statement, statement.wideIntegers === true);
    // Never get() for a write: it stops after one row, and misses an error of the commit that follows.
    if (!statement.oneRow) return prepared.all(...parameters) as RawRow[];
    const row = prepared.get(...parameters) as RawRow | undefined;
    return row ? [row] : [];
  }

  run(statement: Statement, parameters: readonly unknown[]): number {
    return this.#prepare(statement, false).run(...parameters).changes;
  }

  describe(statement: Statement, parameters: readonly unknown[]): DescribedResult {
    const prepared = this.#prepare(statement, true);
    if (!prepared.reader) {
      const { changes, lastInsertRowid } = prepared.run(parameters);
      // After an insert that stored nothing, the id is that of an earlier one.
      const insertId = changes > 0 ? BigInt(lastInsertRowid) : undefined;
      return { columns: [], rows: [], changes, insertId };
    }
    const rows = prepared.all(parameters) as RawRow[];
    const columns = prepared.columns().map(resultColumn);
    return { columns, rows, changes: prepared.readonly ? 0 : rows.length };
  }

  #prepare({ sql, once }: Statement, wideIntegers: boolean): SqliteStatement {
    let entry = this.#cache.get(sql);
    if (!entry) {
      const prepared = this.database.prepare(sql);
      if (prepared.reader) prepared.raw(true);
      entry = { prepared, wideIntegers: false };
      if (!once) this.#cache.set(sql, entry);
    }
    if (entry.wideIntegers !== wideIntegers) {
      entry.prepared.safeIntegers(wideIntegers);
      entry.wideIntegers = wideIntegers;
    }
    return entry.prepared;
  }
}

export function resultColumn({ name, table, column }: SqliteColumn): ResultColumn {
  const origin = table === null || column === null ? undefined : { table, column };
  return { name, origin, decode: naturalValue };
}

export function naturalValue(raw: unknown): unknown {
  if (typeof raw === "bigint" && Number.isSafeInteger(Number(raw))) return Number(raw);
  return raw instanceof Uint8Array ? new Uint8Array(raw) : raw;
}
