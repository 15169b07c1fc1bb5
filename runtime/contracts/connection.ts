import type { MaybePromise } from "../util/maybe-promise.js";
import type { RawRow } from "../values/codec.js";

/** SQL with the dialect's own placeholders. A driver prepares it once for each connection. */
export interface Statement {
  readonly sql: string;
  readonly writes: boolean;
  /** The tables that it reads, and the one that it writes, where those are known. */
  readonly reads?: readonly string[];
  readonly write?: { readonly table: string };
  /** A read that takes row locks, and so can fail as a write can. */
  readonly locks?: boolean;
  /** It is unlikely to run again, so a driver need not keep it prepared. */
  readonly once?: boolean;
  /** A read that gives one row at most. */
  readonly oneRow?: boolean;
  /** Integers past 2^53 may be among the results. */
  readonly wideIntegers?: boolean;
  /** A read that a replica or a worker thread may serve. Only a driver with `hasReaders` is told. */
  readonly anyReader?: boolean;
  /** The most rows that it changes, for a database that counts an upserted row twice. */
  readonly mostChanges?: number;
}

export interface ResultColumn {
  readonly name: string;
  /** The table column that the values come from, where the database says. */
  readonly origin?: { readonly table: string; readonly column: string };
  /** Gives the natural JavaScript value, for a column that the schema knows nothing about. */
  readonly decode: (raw: unknown) => unknown;
}

export interface DescribedResult {
  readonly columns: readonly ResultColumn[];
  readonly rows: readonly RawRow[];
  readonly changes: number;
  /** For an insert with no RETURNING: the first id made on MySQL, and the last on SQLite. */
  readonly insertId?: bigint;
}

/** Reads a result in batches, as it was when the cursor opened. Writes may run between batches. */
export interface Cursor {
  /** An empty batch is the end. */
  next(): MaybePromise<RawRow[]>;
  /** Known once a batch has been read. */
  columns(): readonly ResultColumn[];
  close(): MaybePromise<void>;
}

/** Failures are the driver's own errors; `translateError` turns them into a `DataError`. */
export interface Executor {
  rows(statement: Statement, parameters: readonly unknown[]): MaybePromise<RawRow[]>;
  /** Gives the number of rows changed. */
  run(statement: Statement, parameters: readonly unknown[]): MaybePromise<number>;
  /** For SQL whose result is not known ahead of time. */
  describe(statement: Statement, parameters: readonly unknown[]): MaybePromise<DescribedResult>;
  openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): MaybePromise<Cursor>;
}

export type IsolationLevel = "readCommitted" | "repeatableRead" | "serializable";

export interface BeginOptions {
  /** The default is the database's own. SQLite is always serializable. */
  readonly isolation?: IsolationLevel;
  readonly readOnly?: boolean;
  /** @internal A statement follows at once, so a driver may send the two together. */
  readonly startsAtOnce?: boolean;
}

/**
 * A connection that one caller holds until `release`. Between `begin` and the end of the
 * transaction, a write that fails undoes only itself, on every backend.
 */
export interface Connection extends Executor {
  /** Runs one or more statements that have no parameters. A failure may spoil the transaction. */
  script(sql: string): MaybePromise<void>;
  /** The database's own way to load rows, if it beats INSERT. It passes over undefined values. */
  copy?(table: string, columns: readonly string[], rows: readonly RawRow[]): Promise<number>;
  /**
   * Present behind a transaction pooler, where a session lasts no longer than a transaction. Gives
   * a second connection, on which a transaction can hold a lock for this one.
   */
  companion?(): Promise<Connection>;
  /** Throws where a script that cannot run in a transaction would reach other tables than the URL's. */
  checkOutsideTransaction?(): void;
  begin(options: BeginOptions): MaybePromise<void>;
  /** Throws unless the work is committed. Either way the transaction is over. */
  commit(): MaybePromise<void>;
  rollback(): MaybePromise<void>;
  release(): void;
}
