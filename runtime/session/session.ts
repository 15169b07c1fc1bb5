import { AsyncLocalStorage } from "node:async_hooks";
import { DEFAULT_LOCK_TIMEOUT, type Driver } from "../drivers/driver.js";
import { ConnectionError } from "../errors.js";
import type { Catalog } from "../model/catalog.js";
import { ChangeFeed } from "./change-feed.js";
import type { Transaction } from "./transaction.js";

export interface SessionOptions {
  readonly lockTimeout?: number;
  /** Who is writing, for `createdBy` and `updatedBy`. `db.withActor()` goes before it. */
  readonly actor?: () => string | null | undefined;
}

/** What one `connect` shares between `db` and all of its transactions. */
export class Session {
  readonly catalog: Catalog;
  readonly lockTimeout: number;
  readonly changes = new ChangeFeed();
  readonly transactions = new Set<Transaction>();
  /** The transaction whose callback is running. */
  readonly ambientTransaction = new AsyncLocalStorage<Transaction | undefined>();
  readonly ambientActor = new AsyncLocalStorage<string | null>();
  /** Collects the tables that a live query reads. */
  readonly ambientReads = new AsyncLocalStorage<Set<string> | undefined>();
  readonly #driver: Driver;
  readonly #options: SessionOptions;
  #closing: Promise<void> | undefined;

  constructor(driver: Driver, catalog: Catalog, options: SessionOptions) {
    this.#driver = driver;
    this.#options = options;
    this.catalog = catalog;
    this.lockTimeout = options.lockTimeout ?? DEFAULT_LOCK_TIMEOUT;
  }

  openDriver(): Driver {
    if (this.#closing) throw new ConnectionError("This database is closed.");
    return this.#driver;
  }

  actor(): string | null {
    const actor = this.ambientActor.getStore();
    return actor === undefined ? (this.#options.actor?.() ?? null) : actor;
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  /** Open transactions get `lockTimeout` to finish, and are then rolled back. */
  async #close(): Promise<void> {
    const reason = new ConnectionError("The database was closed.");
    const timer = setInterval(() => {
      for (const transaction of this.transactions) void transaction.rollback(reason);
    }, this.lockTimeout);
    try {
      await this.#driver.close();
    } finally {
      clearInterval(timer);
      // Before Node 24, each store that has been used slows every promise in the process.
      for (const store of [this.ambientTransaction, this.ambientActor, this.ambientReads]) {
        store.disable();
      }
    }
  }
}
