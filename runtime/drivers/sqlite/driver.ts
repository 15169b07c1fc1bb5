import type { Database } from "better-sqlite3";
import { TimeoutError } from "../../errors.js";
import { Lock, type Activity } from "../../util/lock.js";
import type {
  Connection,
  Cursor,
  DescribedResult,
  Driver,
  MaybePromise,
  RawRow,
  Statement,
} from "../driver.js";
import { retryWhileBusy } from "./busy-retry.js";
import { SqliteConnection } from "./connection.js";
import { copyingCursor, readerCursor, type SyncCursor } from "./cursors.js";
import { sqliteDialect } from "./dialect.js";
import { isBusy } from "./failures.js";
import { Statements } from "./statements.js";

const STALL_ADVICE =
  "SQLite runs one transaction at a time. Inside db.begin(), make calls on the unit of work " +
  "and not on db; for a transaction that has to pause this long, raise lockTimeout.";

export interface SqliteSource {
  readonly database: Database;
  readonly lockTimeout: number;
  /** Opens another handle, where one can read without holding up writers. */
  readonly openReader?: (() => Database) | undefined;
}

/** One handle, shared in turns: while a transaction holds it, everyone else waits. */
export class SqliteDriver implements Driver {
  readonly dialect = sqliteDialect;
  readonly ephemeral: boolean;
  readonly #source: SqliteSource;
  readonly #statements: Statements;
  readonly #activity: Activity = { started: 0, running: 0 };
  readonly #lock: Lock;
  readonly #readers = new Set<SyncCursor>();

  constructor(source: SqliteSource) {
    this.#source = source;
    this.ephemeral = source.database.memory;
    this.#statements = new Statements(source.database);
    this.#lock = new Lock({
      activity: this.#activity,
      milliseconds: source.lockTimeout,
      advice: STALL_ADVICE,
    });
  }

  rows(statement: Statement, parameters: readonly unknown[]): MaybePromise<RawRow[]> {
    return this.#inTurn(() => this.#statements.rows(statement, parameters));
  }

  run(statement: Statement, parameters: readonly unknown[]): MaybePromise<number> {
    return this.#inTurn(() => this.#statements.run(statement, parameters));
  }

  describe(statement: Statement, parameters: readonly unknown[]): MaybePromise<DescribedResult> {
    return this.#inTurn(() => this.#statements.describe(statement, parameters));
  }

  async openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): Promise<Cursor> {
    const { database, openReader, lockTimeout } = this.#source;
    if (!openReader) {
      const copy = await this.#inTurn(() =>
        copyingCursor(database, statement, parameters, batchSize),
      );
      // Neither waits for a turn: the transaction that has it may be the one reading the stream.
      return { next: copy.next, close: () => void this.#lock.run(copy.close).catch(() => {}) };
    }
    const cursor = await retryWhileBusy(
      () => readerCursor(openReader(), statement, parameters, batchSize),
      lockTimeout,
    );
    this.#readers.add(cursor);
    return {
      next: cursor.next,
      close: () => {
        if (this.#readers.delete(cursor)) cursor.close();
      },
    };
  }

  async acquire(): Promise<Connection> {
    await this.#lock.acquire();
    return new SqliteConnection({
      statements: this.#statements,
      activity: this.#activity,
      lockTimeout: this.#source.lockTimeout,
      release: () => this.#lock.release(),
    });
  }

  async close(): Promise<void> {
    for (const cursor of this.#readers) cursor.close();
    this.#readers.clear();
    // The holder is about to be rolled back, so this wait has an end even where it seems stuck.
    while (this.#source.database.open) {
      await this.#lock.run(() => this.#source.database.close()).catch(rethrowUnlessTimeout);
    }
  }

  #inTurn<T>(work: () => T): MaybePromise<T> {
    if (!this.#lock.held) {
      try {
        return work();
      } catch (error) {
        if (!isBusy(error)) throw error;
      }
    }
    // The turn is kept between tries, so that the statement cannot land in someone's transaction.
    return this.#lock.run(() =>
      retryWhileBusy(() => {
        this.#activity.started++;
        return work();
      }, this.#source.lockTimeout),
    );
  }
}

function rethrowUnlessTimeout(error: unknown): void {
  if (!(error instanceof TimeoutError)) throw error;
}
