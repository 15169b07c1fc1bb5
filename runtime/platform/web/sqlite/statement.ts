import type { SqliteColumn, SqliteStatement } from "../../../contracts/sqlite-handle.js";
import { BLOB, FLOAT, int64, INTEGER, TEXT, TRANSIENT, unbindable, type Engine } from "./engine.js";

const ROW = 100;
const DONE = 101;

export interface Owner {
  readonly engine: Engine;
  /** Throws once the database is closed, which frees its statements. */
  pointer(): number;
}

export class WasmStatement implements SqliteStatement {
  readonly reader: boolean;
  readonly readonly: boolean;
  readonly #owner: Owner;
  readonly #engine: Engine;
  readonly #pointer: number;
  readonly #parameters: number;
  #shape: "object" | "raw" | "pluck" = "object";
  #safeIntegers = false;

  constructor(owner: Owner, pointer: number) {
    const { c } = owner.engine;
    this.#owner = owner;
    this.#engine = owner.engine;
    this.#pointer = pointer;
    this.#parameters = c.sqlite3_bind_parameter_count(pointer);
    this.reader = c.sqlite3_column_count(pointer) > 0;
    this.readonly = c.sqlite3_stmt_readonly(pointer) !== 0;
  }

  raw(on = true): this {
    this.#shape = on ? "raw" : "object";
    return this;
  }

  pluck(): this {
    this.#shape = "pluck";
    return this;
  }

  safeIntegers(on = true): this {
    this.#safeIntegers = on;
    return this;
  }

  columns(): SqliteColumn[] {
    this.#owner.pointer();
    const { c, library } = this.#engine;
    const { cstrToJs } = library.wasm;
    const pointer = this.#pointer;
    return Array.from({ length: c.sqlite3_column_count(pointer) }, (_, index) => ({
      name: cstrToJs(c.sqlite3_column_name(pointer, index))!,
      table: cstrToJs(c.sqlite3_column_table_name(pointer, index)),
      column: cstrToJs(c.sqlite3_column_origin_name(pointer, index)),
    }));
  }

  run(...values: unknown[]): { changes: number; lastInsertRowid: bigint } {
    const { c } = this.#engine;
    const database = this.#bind(values);
    const before = c.sqlite3_total_changes(database);
    while (this.#step());
    // The count is that of the last insert, update or delete, which this may not be.
    const changes = c.sqlite3_total_changes(database) === before ? 0 : c.sqlite3_changes(database);
    return { changes, lastInsertRowid: c.sqlite3_last_insert_rowid(database) };
  }

  get(...values: unknown[]): unknown {
    this.#bind(values);
    try {
      return this.#step() ? this.#row() : undefined;
    } finally {
      this.#engine.c.sqlite3_reset(this.#pointer);
    }
  }

  all(...values: unknown[]): unknown[] {
    this.#bind(values);
    const rows: unknown[] = [];
    while (this.#step()) rows.push(this.#row());
    return rows;
  }

  /** Only a second handle reads step by step, and a page has one. */
  iterate(...values: unknown[]): IterableIterator<unknown> {
    return this.all(...values).values();
  }

  /** As better-sqlite3 does, it binds every number as a REAL, and has its words for a miscount. */
  #bind(given: readonly unknown[]): number {
    const database = this.#owner.pointer();
    const engine = this.#engine;
    const { c } = engine;
    const pointer = this.#pointer;
    const values: readonly unknown[] = Array.isArray(given[0]) ? given.flat() : given;
    if (values.length !== this.#parameters) {
      const amount = values.length < this.#parameters ? "few" : "many";
      throw new RangeError(`Too ${amount} parameter values were provided`);
    }
    for (let index = 1; index <= values.length; index++) {
      const value = values[index - 1];
      let code: number;
      if (typeof value === "number") code = c.sqlite3_bind_double(pointer, index, value);
      else if (typeof value === "bigint") code = c.sqlite3_bind_int64(pointer, index, int64(value));
      else if (value == null) code = c.sqlite3_bind_null(pointer, index);
      else if (typeof value === "string" || value instanceof Uint8Array) {
        const length = engine.stage(value);
        const bind = typeof value === "string" ? c.sqlite3_bind_text : c.sqlite3_bind_blob;
        code = bind(pointer, index, engine.staged, length, TRANSIENT);
      } else throw unbindable();
      if (code !== 0) throw engine.failure(database);
    }
    return database;
  }

  /** Resets the statement at its end, whichever that is. */
  #step(): boolean {
    const engine = this.#engine;
    const code = engine.c.sqlite3_step(this.#pointer);
    if (code === ROW) return true;
    const failure = code === DONE ? undefined : engine.failure(this.#owner.pointer());
    engine.c.sqlite3_reset(this.#pointer);
    if (code !== DONE) throw failure;
    return false;
  }

  #row(): unknown {
    if (this.#shape === "pluck") return this.#cell(0);
    // Asked each time, since a change of structure can change it.
    const count = this.#engine.c.sqlite3_column_count(this.#pointer);
    const cells: unknown[] = [];
    for (let index = 0; index < count; index++) cells.push(this.#cell(index));
    if (this.#shape === "raw") return cells;
    return Object.fromEntries(this.columns().map(({ name }, index) => [name, cells[index]]));
  }

  #cell(index: number): unknown {
    const engine = this.#engine;
    const { c } = engine;
    const pointer = this.#pointer;
    switch (c.sqlite3_column_type(pointer, index)) {
      case INTEGER:
        return this.#safeIntegers
          ? c.sqlite3_column_int64(pointer, index)
          : c.sqlite3_column_double(pointer, index);
      case FLOAT:
        return c.sqlite3_column_double(pointer, index);
      case TEXT:
        return engine.text(
          c.sqlite3_column_text(pointer, index),
          c.sqlite3_column_bytes(pointer, index),
        );
      case BLOB:
        return engine.bytes(
          c.sqlite3_column_blob(pointer, index),
          c.sqlite3_column_bytes(pointer, index),
        );
      default:
        return null;
    }
  }
}
