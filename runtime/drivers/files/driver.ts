import type {
  Connection,
  Cursor,
  DescribedResult,
  Executor,
  Statement,
} from "../../contracts/connection.js";
import type { Driver, DriverHealth, Watch, WatchListener } from "../../contracts/driver.js";
import type { MaybePromise } from "../../util/maybe-promise.js";
import type { RawRow } from "../../values/codec.js";
import { strayBeginError } from "../shared/errors.js";
import { sqliteDialect } from "../sqlite/dialect.js";
import { SqliteDriver } from "../sqlite/driver.js";
import { fileConnection } from "./connection.js";
import type { Folder } from "./folder.js";

/** SQLite in memory, read from a folder of JSON files and saved to it at each commit. */
export class FileDriver implements Driver {
  readonly dialect = sqliteDialect;
  readonly ephemeral = false;
  readonly hasReaders = false;
  readonly #inner: SqliteDriver;
  readonly #folder: Folder;
  readonly #lockTimeout: number;
  /** Connections that are held or asked for. */
  #users = 0;

  constructor(folder: Folder, lockTimeout: number) {
    this.#inner = new SqliteDriver({ database: folder.database, lockTimeout });
    this.#folder = folder;
    this.#lockTimeout = lockTimeout;
  }

  rows(statement: Statement, parameters: readonly unknown[]): MaybePromise<RawRow[]> {
    if (!statement.writes && this.#isCurrent) return this.#inner.rows(statement, parameters);
    return this.#inTurn((executor) => executor.rows(statement, parameters));
  }

  run(statement: Statement, parameters: readonly unknown[]): Promise<number> {
    return this.#inTurn((executor) => executor.run(statement, parameters));
  }

  describe(statement: Statement, parameters: readonly unknown[]): Promise<DescribedResult> {
    return this.#inTurn((executor) => executor.describe(statement, parameters));
  }

  async openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): Promise<Cursor> {
    if (this.#isCurrent) return this.#inner.openCursor(statement, parameters, batchSize);
    // The cursor's turn comes straight after the one that brings the database up to date.
    const refreshing = this.refresh();
    const opening = this.#inner.openCursor(statement, parameters, batchSize);
    try {
      return (await Promise.all([refreshing, opening]))[1];
    } catch (error) {
      await opening.then((cursor) => cursor.close()).catch(() => {});
      throw error;
    }
  }

  async acquire(): Promise<Connection> {
    this.#users++;
    try {
      const connection = fileConnection(
        await this.#inner.acquire(),
        this.#folder,
        this.#lockTimeout,
      );
      const release = (): void => {
        this.#users--;
        connection.release();
      };
      return { ...connection, release };
    } catch (error) {
      this.#users--;
      throw error;
    }
  }

  /** Reads the files, if they have changed. */
  refresh(): Promise<void> {
    return this.#inTurn(() => this.#folder.enter(false));
  }

  async health(): Promise<DriverHealth> {
    if (this.#users === 0 && this.#folder.isStale) await this.refresh();
    const { layout, durable, foreignKeys } = this.#folder.options;
    const settings = { layout, synchronous: durable ? "full" : "off", foreignKeys };
    return { ...(await this.#inner.health()), settings };
  }

  async watch(listener: WatchListener): Promise<Watch> {
    const { listeners } = this.#folder;
    listeners.add(listener);
    return { stop: async () => void listeners.delete(listener) };
  }

  async close(): Promise<void> {
    try {
      await this.#inner.close();
    } finally {
      this.#folder.close();
    }
  }

  /** A read that waits for its turn may find a commit that the files then refused. */
  get #isCurrent(): boolean {
    return this.#users === 0 && !this.#folder.isStale;
  }

  async #inTurn<T>(work: (executor: Executor) => MaybePromise<T>): Promise<T> {
    const connection = await this.acquire();
    try {
      const result = await work(connection);
      if (this.#folder.database.inTransaction) throw strayBeginError();
      return result;
    } finally {
      connection.release();
    }
  }
}
