import type { Catalog } from "../catalog/catalog.js";
import type { Connection, Cursor, DescribedResult, Executor } from "../contracts/connection.js";
import type { Dialect } from "../contracts/dialect.js";
import type { Driver, DriverHealth, Watch, WatchListener } from "../contracts/driver.js";
import { commitAfter } from "../contracts/plain-sql.js";
import { platform } from "../contracts/platform.js";
import type { Operation } from "../session/operation.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { RawRow } from "../values/codec.js";
import { StoresConnection, type Stores } from "./connection.js";
import { StoreReferences } from "./references.js";
import { storeOf, type StoreName } from "./routing.js";

/** The main database and a project's stores as one driver, which sends each statement to its own. */
export class StoresDriver implements Driver {
  readonly dialect: Dialect;
  readonly ephemeral: boolean;
  readonly hasReaders: boolean;
  readonly #stores: Stores;
  readonly #main: Driver;

  constructor(catalog: Catalog, drivers: ReadonlyMap<StoreName, Driver>) {
    this.#stores = { catalog, drivers, references: new StoreReferences(catalog) };
    this.#main = drivers.get(undefined)!;
    this.dialect = catalog.dialect;
    this.ephemeral = [...drivers.values()].every(({ ephemeral }) => ephemeral);
    this.hasReaders = this.#main.hasReaders;
  }

  rows(operation: Operation, parameters: readonly unknown[]): MaybePromise<RawRow[]> {
    return this.#send(operation, parameters, (executor) => executor.rows(operation, parameters));
  }

  run(operation: Operation, parameters: readonly unknown[]): MaybePromise<number> {
    return this.#send(operation, parameters, (executor) => executor.run(operation, parameters));
  }

  describe(operation: Operation, parameters: readonly unknown[]): MaybePromise<DescribedResult> {
    return this.#send(operation, parameters, (each) => each.describe(operation, parameters));
  }

  openCursor(
    operation: Operation,
    parameters: readonly unknown[],
    size: number,
  ): MaybePromise<Cursor> {
    return this.#driverOf(operation).openCursor(operation, parameters, size);
  }

  async acquire(): Promise<Connection> {
    return new StoresConnection(this.#stores, await this.#main.acquire());
  }

  async health(): Promise<DriverHealth> {
    const stores: [string, DriverHealth][] = [];
    for (const [name, driver] of this.#stores.drivers) {
      if (name !== undefined) stores.push([name, await driver.health()]);
    }
    return { ...(await this.#main.health()), stores: Object.fromEntries(stores) };
  }

  async watch(listener: WatchListener): Promise<Watch> {
    const watches: Watch[] = [];
    const stop = async (): Promise<void> => {
      for (const watch of watches) await watch.stop();
    };
    try {
      for (const driver of this.#stores.drivers.values()) {
        if (!driver.ephemeral) watches.push(await driver.watch(listener));
      }
    } catch (error) {
      await stop();
      throw error;
    }
    // A message names the tables of every store, so one way to send it is enough.
    const messenger = watches.find((watch) => watch.announce !== undefined);
    return { announce: messenger?.announce?.bind(messenger), stop };
  }

  /** The main database first: it waits for the transactions, which may still need the others. */
  async close(): Promise<void> {
    const [, ...others] = this.#stores.drivers.values();
    await this.#main.close().finally(() => Promise.all(others.map((driver) => driver.close())));
  }

  #driverOf(operation: Operation): Driver {
    return this.#stores.drivers.get(storeOf(this.#stores.catalog, operation))!;
  }

  #send<T>(
    operation: Operation,
    parameters: readonly unknown[],
    work: (executor: Executor) => MaybePromise<T>,
  ): MaybePromise<T> {
    const driver = this.#driverOf(operation);
    const needsChecks = this.#stores.references.checksFor(operation, parameters).length > 0;
    // With no async context, this may be `db` inside a transaction, whose rollback it would survive.
    const mayEscape = operation.writes && driver !== this.#main && !platform.hasAsyncContext;
    return needsChecks || mayEscape ? this.#inTransaction(work) : work(driver);
  }

  async #inTransaction<T>(work: (executor: Executor) => MaybePromise<T>): Promise<T> {
    const connection = await this.acquire();
    try {
      await connection.begin({});
      return await commitAfter(connection, async () => work(connection));
    } finally {
      connection.release();
    }
  }
}
