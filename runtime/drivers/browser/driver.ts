import type { Connection, Cursor, DescribedResult, Statement } from "../../contracts/connection.js";
import type { Watch, WatchListener } from "../../contracts/driver.js";
import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import type { MaybePromise } from "../../util/maybe-promise.js";
import type { RawRow } from "../../values/codec.js";
import { strayBeginError } from "../shared/errors.js";
import { lockingMigrationsBy } from "../sqlite/dialect.js";
import { SqliteDriver } from "../sqlite/driver.js";
import { storedConnection, type Stored } from "./connection.js";
import { webLock } from "./lease.js";
import type { Storage } from "./storage.js";

/** SQLite on the page's own thread, over an image that `Storage` keeps in step with other tabs. */
export class StoredDriver extends SqliteDriver {
  readonly #stored: Stored;

  constructor(database: SqliteHandle, storage: Storage, lockTimeout: number) {
    const activity = { started: 0, running: 0 };
    const dialect = lockingMigrationsBy(() =>
      webLock(`dsmc migration ${storage.name}`, { ifAvailable: true }),
    );
    super({ database, dialect, lockTimeout, activity });
    this.#stored = { database, storage, activity };
  }

  override rows(statement: Statement, parameters: readonly unknown[]): MaybePromise<RawRow[]> {
    const isReady = !statement.writes && this.isIdle && this.#stored.storage.isCurrent;
    if (isReady) return super.rows(statement, parameters);
    return this.#alone((connection) => connection.rows(statement, parameters));
  }

  override run(statement: Statement, parameters: readonly unknown[]): Promise<number> {
    return this.#alone((connection) => connection.run(statement, parameters));
  }

  override describe(
    statement: Statement,
    parameters: readonly unknown[],
  ): Promise<DescribedResult> {
    return this.#alone((connection) => connection.describe(statement, parameters));
  }

  override async openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): Promise<Cursor> {
    return this.sharedCursor(
      await this.#alone((connection) => connection.openCursor(statement, parameters, batchSize)),
    );
  }

  override async acquire(): Promise<Connection> {
    return storedConnection(await super.acquire(), this.#stored);
  }

  override async watch(listener: WatchListener): Promise<Watch> {
    const stop = this.#stored.storage.onCommit(() => listener(""));
    return { stop: async () => stop() };
  }

  override async close(): Promise<void> {
    await super.close().finally(() => this.#stored.storage.close());
  }

  async #alone<T>(work: (connection: Connection) => MaybePromise<T>): Promise<T> {
    const connection = await this.acquire();
    try {
      const result = await work(connection);
      if (this.#stored.database.inTransaction) throw strayBeginError();
      return result;
    } finally {
      connection.release();
    }
  }
}
