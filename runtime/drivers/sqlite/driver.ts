import type { Connection, Cursor, DescribedResult, Statement } from "../../contracts/connection.js";
import type { Dialect } from "../../contracts/dialect.js";
import type { Driver, DriverHealth, Watch, WatchListener } from "../../contracts/driver.js";
import { stallAdvice } from "../../contracts/platform.js";
import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import { TimeoutError } from "../../errors.js";
import { Lock, type Activity } from "../../util/lock.js";
import type { MaybePromise } from "../../util/maybe-promise.js";
import type { RawRow } from "../../values/codec.js";
import { strayBeginError } from "../shared/errors.js";
import { OpenCursors } from "../shared/open-cursors.js";
import { retryWhileBusy } from "./busy-retry.js";
import { SqliteConnection } from "./connection.js";
import { copyingCursor, readerCursor } from "./cursors.js";
import { watchDataVersion } from "./data-version.js";
import { sqliteDialect } from "./dialect.js";
import { errorCodeOf, isBusy } from "./failures.js";
import type { ReadPool } from "./read-pool.js";
import { Statements } from "./statements.js";

const STALL_ADVICE =
  "SQLite runs one transaction at a time. Inside db.begin(), make calls on the unit of work " +
  "and not on db; for a transaction that has to pause this long, raise lockTimeout.";

const SYNCHRONOUS_BY_NUMBER = ["off", "normal", "full", "extra"];

export interface SqliteSource {
  readonly database: SqliteHandle;
  readonly dialect?: Dialect;
  /** In memory, but filled from elsewhere, and with `query_only` on for good. */
  readonly isSealed?: boolean;
  readonly lockTimeout: number;
  /** For a wrapper that does slow work of its own during a turn. */
  readonly activity?: Activity;
  /** Opens another handle, where one can read without holding up writers. */
  readonly openReader?: (() => SqliteHandle) | undefined;
  readonly workers?: ReadPool | undefined;
}

/** One handle, shared in turns: while a transaction holds it, everyone else waits. */
export class SqliteDriver implements Driver {
  readonly dialect: Dialect;
  readonly ephemeral: boolean;
  readonly hasReaders: boolean;
  readonly #source: SqliteSource;
  readonly #workers: ReadPool | undefined;
  readonly #statements: Statements;
  readonly #activity: Activity;
  readonly #lock: Lock;
  readonly #cursors = new OpenCursors();

  constructor(source: SqliteSource) {
    this.#source = source;
    this.dialect = source.dialect ?? sqliteDialect;
    this.#activity = source.activity ?? { started: 0, running: 0 };
    this.#workers = source.workers;
    this.ephemeral = source.database.memory && !source.isSealed;
    this.hasReaders = source.workers !== undefined;
    this.#statements = new Statements(source.database);
    this.#lock = new Lock({
      activity: this.#activity,
      milliseconds: source.lockTimeout,
      advice: stallAdvice(STALL_ADVICE),
    });
  }

  rows(statement: Statement, parameters: readonly unknown[]): MaybePromise<RawRow[]> {
    if (this.#workers && statement.anyReader) return this.#workers.rows(statement, parameters);
    return this.#inTurn(() => this.#statements.rows(statement, parameters));
  }

  run(statement: Statement, parameters: readonly unknown[]): MaybePromise<number> {
    return this.#inTurn(() => this.#statements.run(statement, parameters));
  }

  describe(statement: Statement, parameters: readonly unknown[]): MaybePromise<DescribedResult> {
    if (!this.#workers || !statement.anyReader) return this.#describeHere(statement, parameters);
    return this.#workers.describe(statement, parameters).catch((error: unknown) => {
      // Raw SQL may name a temporary or attached table, which only the main handle has.
      if (errorCodeOf(error) !== "SQLITE_ERROR") throw error;
      return this.#describeHere(statement, parameters);
    });
  }

  async openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): Promise<Cursor> {
    const { database, openReader, lockTimeout } = this.#source;
    if (openReader) {
      const open = (): Cursor => readerCursor(openReader(), statement, parameters, batchSize);
      return this.#cursors.add(await retryWhileBusy(open, lockTimeout));
    }
    return this.sharedCursor(
      await this.#inTurn(() => copyingCursor(database, statement, parameters, batchSize)),
    );
  }

  async acquire(): Promise<Connection> {
    await this.#lock.acquire();
    return new SqliteConnection({
      statements: this.#statements,
      isSealed: this.#source.isSealed === true,
      activity: this.#activity,
      lockTimeout: this.#source.lockTimeout,
      release: () => this.#lock.release(),
    });
  }

  /** Takes no turn, so that it answers during a transaction too. */
  async health(): Promise<DriverHealth> {
    const { database, lockTimeout } = this.#source;
    const setting = (name: string): string => String(database.pragma(name, { simple: true }));
    const probe = "select sqlite_version(), count(*) from sqlite_schema";
    const version = await retryWhileBusy(() => database.prepare(probe).pluck().get(), lockTimeout);
    return {
      version: String(version),
      settings: {
        journalMode: setting("journal_mode"),
        synchronous: SYNCHRONOUS_BY_NUMBER[Number(setting("synchronous"))] ?? "",
        foreignKeys: setting("foreign_keys") === "1",
        parallel: this.#workers?.size ?? false,
      },
      connections: {
        open: 1 + (this.#workers?.open ?? 0),
        busy: Number(this.#lock.held) + (this.#workers?.slots.busy ?? 0),
        waiting: this.#workers?.slots.waiting ?? 0,
      },
    };
  }

  async watch(listener: WatchListener): Promise<Watch> {
    if (this.#source.isSealed) return { stop: async () => {} };
    return this.#inTurn(() => watchDataVersion(this.#source.database, listener));
  }

  /** The main handle goes last: only one that can write folds the log back into the file. */
  async close(): Promise<void> {
    await Promise.all([this.#cursors.close(), this.#workers?.close()]);
    // The holder is about to be rolled back, so this wait has an end even where it seems stuck.
    while (this.#source.database.open) {
      await this.#lock.run(() => this.#source.database.close()).catch(rethrowUnlessTimeout);
    }
  }

  protected get isIdle(): boolean {
    return !this.#lock.held;
  }

  /** For a cursor that outlives the turn in which it was opened. */
  protected sharedCursor(copy: Cursor): Promise<Cursor> {
    // Neither waits for a turn: the transaction that has it may be the one reading the stream.
    const close = (): void => void this.#lock.run(copy.close).catch(() => {});
    return this.#cursors.add({ ...copy, close });
  }

  #describeHere(
    statement: Statement,
    parameters: readonly unknown[],
  ): MaybePromise<DescribedResult> {
    const { database } = this.#source;
    return this.#inTurn(() => {
      const result = this.#statements.describe(statement, parameters);
      if (!database.inTransaction) return result;
      database.exec("rollback");
      throw strayBeginError();
    });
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
