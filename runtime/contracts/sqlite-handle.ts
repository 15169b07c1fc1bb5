// The part of better-sqlite3's interface that the drivers use, which a host's own SQLite can imitate.

/** Its errors have SQLite's extended result code, by name, as their `code`. It waits for no lock. */
export type OpenSqlite = (path: string, readonly?: boolean) => SqliteHandle;

export interface SqliteHandle {
  readonly name: string;
  readonly open: boolean;
  readonly memory: boolean;
  readonly readonly: boolean;
  readonly inTransaction: boolean;
  prepare<Values extends unknown[] = unknown[], Row = unknown>(
    sql: string,
  ): SqliteStatement<Values, Row>;
  exec(sql: string): unknown;
  pragma(text: string, options?: { simple: true }): unknown;
  function(name: string, options: object, body: (...values: never[]) => unknown): unknown;
  aggregate<Total>(name: string, definition: SqliteAggregate<Total>): unknown;
  transaction<Result>(work: () => Result): () => Result;
  close(): unknown;
}

export interface SqliteStatement<Values extends unknown[] = unknown[], Row = unknown> {
  readonly reader: boolean;
  readonly readonly: boolean;
  raw(on?: boolean): this;
  pluck(): this;
  safeIntegers(on?: boolean): this;
  columns(): SqliteColumn[];
  run(...values: Values): { changes: number; lastInsertRowid: number | bigint };
  get(...values: Values): Row | undefined;
  all(...values: Values): Row[];
  iterate(...values: Values): IterableIterator<Row>;
}

export interface SqliteAggregate<Total> {
  readonly safeIntegers?: boolean;
  readonly deterministic?: boolean;
  readonly varargs?: boolean;
  start: Total | (() => Total);
  step(total: Total, ...values: unknown[]): Total;
  inverse?(total: Total, ...values: unknown[]): Total;
  result(total: Total): unknown;
}

export interface SqliteColumn {
  readonly name: string;
  readonly table: string | null;
  readonly column: string | null;
}
