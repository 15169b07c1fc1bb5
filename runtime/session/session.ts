import type { Catalog } from "../catalog/catalog.js";
import type { Driver } from "../contracts/driver.js";
import { DEFAULT_LOCK_TIMEOUT } from "../contracts/options.js";
import { platform } from "../contracts/platform.js";
import { ConnectionError } from "../errors.js";
import { AmbientTransaction } from "./ambient-transaction.js";
import { ChangeFeed } from "./change-feed.js";
import { checkHealth, type Health } from "./health.js";
import { SharedFeed } from "./shared-feed.js";
import type { Transaction, TransactionHost } from "./transaction.js";

/** A value of the `createdBy` and `updatedBy` fields: text, an integer or a custom scalar. */
export type Actor = string | number | bigint | object;

export interface SessionOptions {
  readonly lockTimeout?: number | undefined;
  /** Live queries and `onChange` hear of other processes' commits too. */
  readonly externalChanges?: boolean | undefined;
  /** With `replicas`: for this many milliseconds after a commit, reads go to the primary. */
  readonly readYourWrites?: number | undefined;
  /** Who is writing, for `createdBy` and `updatedBy`. `db.withActor()` goes before it. */
  readonly actor?: () => Actor | null | undefined;
}

/** What one `connect` shares between `db` and all of its transactions. */
export class Session implements TransactionHost {
  readonly catalog: Catalog;
  readonly lockTimeout: number;
  readonly hasReaders: boolean;
  readonly changes: ChangeFeed;
  readonly transactions = new Set<Transaction>();
  readonly ambientTransaction = new AmbientTransaction<Transaction>();
  readonly ambientActor = platform.asyncValue<Actor | null>();
  /** Collects the tables that a live query reads. */
  readonly ambientReads = platform.asyncValue<Set<string> | undefined>();
  /** With no async context, any read may be for one of the live queries that are running. */
  readonly possibleReaders = new Set<Set<string>>();
  readonly #driver: Driver;
  readonly #options: SessionOptions;
  readonly #shared: SharedFeed | undefined;
  /** Until this time a replica may lack one of this session's commits. */
  #replicasLagUntil = 0;
  #closing: Promise<void> | undefined;

  constructor(driver: Driver, catalog: Catalog, options: SessionOptions) {
    this.#driver = driver;
    this.#options = options;
    this.catalog = catalog;
    this.lockTimeout = options.lockTimeout ?? DEFAULT_LOCK_TIMEOUT;
    this.hasReaders = driver.hasReaders;
    if (options.externalChanges && !driver.ephemeral) this.#shared = new SharedFeed();
    this.changes = this.#shared ?? new ChangeFeed();
    const { readYourWrites } = options;
    if (readYourWrites && driver.hasReaders) {
      const listener = (): void => {
        this.#replicasLagUntil = performance.now() + readYourWrites;
      };
      if (this.#shared) this.#shared.listenInBackground(listener);
      else this.changes.listen(listener);
    }
  }

  /** Starts to hear of other processes' commits, where the options ask for that. */
  async watch(): Promise<void> {
    await this.#shared?.start(this.#driver);
  }

  /** A live query's refresh has to see the commit that caused it. */
  mayUseReaders(): boolean {
    return (
      this.ambientReads.getStore() === undefined && performance.now() >= this.#replicasLagUntil
    );
  }

  health(): Promise<Health> {
    return checkHealth(this.catalog, this.lockTimeout, () => this.openDriver());
  }

  openDriver(): Driver {
    if (this.#closing) throw new ConnectionError("This database is closed.");
    return this.#driver;
  }

  actor(): Actor | null {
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
      // Last, so that other processes hear of the commits that closing waited for.
      await this.#shared?.stop();
      // Before Node 24, each store that has been used slows every promise in the process.
      for (const store of [this.ambientTransaction, this.ambientActor, this.ambientReads]) {
        store.disable();
      }
    }
  }
}
