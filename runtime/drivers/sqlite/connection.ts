import type {
  BeginOptions,
  Connection,
  Cursor,
  DescribedResult,
  Statement,
} from "../../contracts/connection.js";
import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import { TransactionError } from "../../errors.js";
import type { Activity } from "../../util/lock.js";
import type { MaybePromise } from "../../util/maybe-promise.js";
import type { RawRow } from "../../values/codec.js";
import { retryWhileBusy } from "./busy-retry.js";
import { copyingCursor } from "./cursors.js";
import { brokenReferences, errorCodeOf } from "./failures.js";
import type { Statements } from "./statements.js";

export interface Lease {
  readonly statements: Statements;
  readonly isSealed: boolean;
  readonly activity: Activity;
  readonly lockTimeout: number;
  readonly release: () => void;
}

/** One caller's turn on the shared handle. */
export class SqliteConnection implements Connection {
  readonly #lease: Lease;
  readonly #database: SqliteHandle;
  #transaction: BeginOptions | undefined;
  #released = false;

  constructor(lease: Lease) {
    this.#lease = lease;
    this.#database = lease.statements.database;
  }

  rows(statement: Statement, parameters: readonly unknown[]): MaybePromise<RawRow[]> {
    return this.#attempt(() => this.#lease.statements.rows(statement, parameters));
  }

  run(statement: Statement, parameters: readonly unknown[]): MaybePromise<number> {
    return this.#attempt(() => this.#lease.statements.run(statement, parameters));
  }

  describe(statement: Statement, parameters: readonly unknown[]): MaybePromise<DescribedResult> {
    return this.#attempt(() => this.#lease.statements.describe(statement, parameters));
  }

  openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): MaybePromise<Cursor> {
    return this.#attempt(() => copyingCursor(this.#database, statement, parameters, batchSize));
  }

  script(sql: string): void {
    this.#checkTransaction();
    this.#lease.activity.started++;
    // Several statements cannot be tried again as one, so here SQLite does the waiting.
    const mayMeetLock = !this.#transaction;
    if (mayMeetLock) this.#database.pragma(`busy_timeout = ${this.#lease.lockTimeout}`);
    try {
      this.#database.exec(sql);
    } finally {
      if (mayMeetLock) this.#database.pragma("busy_timeout = 0");
    }
  }

  async begin(options: BeginOptions): Promise<void> {
    // A deferred transaction that reads and then writes cannot wait for the lock; it just fails.
    const readsOnly = options.readOnly || this.#database.readonly || this.#lease.isSealed;
    await this.#control(readsOnly ? "begin" : "begin immediate");
    this.#checkTransaction();
    this.#transaction = options;
    if (options.readOnly) this.#database.pragma("query_only = on");
  }

  async commit(): Promise<void> {
    try {
      await this.#control("commit");
    } catch (error) {
      if (errorCodeOf(error) === "SQLITE_CONSTRAINT_FOREIGNKEY") this.#explain(error as Error);
      throw error;
    } finally {
      // A commit that fails leaves the transaction open.
      this.rollback();
    }
  }

  rollback(): void {
    if (this.#released) return;
    if (this.#transaction?.readOnly && this.#database.open && !this.#lease.isSealed) {
      this.#database.pragma("query_only = off");
    }
    this.#transaction = undefined;
    if (this.#database.inTransaction) this.#database.exec("rollback");
  }

  release(): void {
    try {
      this.rollback();
    } finally {
      this.#released = true;
      this.#lease.release();
    }
  }

  #control(sql: string): MaybePromise<number> {
    return this.run({ sql, writes: false }, []);
  }

  #attempt<T>(work: () => T): MaybePromise<T> {
    const { activity, lockTimeout } = this.#lease;
    return retryWhileBusy(() => {
      this.#checkTransaction();
      activity.started++;
      return work();
    }, lockTimeout);
  }

  #checkTransaction(): void {
    // A statement that was waiting for a lock must not wake up in the next holder's turn.
    if (this.#released) throw new TransactionError("This transaction was rolled back.");
    // After a full disk or RAISE(ROLLBACK), later statements would each commit by themselves.
    if (this.#transaction && !this.#database.inTransaction) {
      throw new TransactionError("The database rolled this transaction back after an error.");
    }
  }

  #explain(error: Error): void {
    const broken = this.#database
      .prepare("select * from pragma_foreign_key_check limit 1")
      .get() as { table: string; fkid: number } | undefined;
    if (!broken) return;
    const columns = this.#database
      .prepare('select "from" from pragma_foreign_key_list(?) where id = ? order by seq')
      .pluck()
      .all(broken.table, broken.fkid) as string[];
    brokenReferences.set(error, { table: broken.table, columns });
  }
}
