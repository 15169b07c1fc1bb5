import type { Catalog } from "../catalog/catalog.js";
import type { BeginOptions, Connection, Cursor, DescribedResult } from "../contracts/connection.js";
import type { Driver } from "../contracts/driver.js";
import { SEED_TABLE } from "../contracts/own-tables.js";
import { ignoringFailure } from "../contracts/plain-sql.js";
import { TransactionError } from "../errors.js";
import type { Operation } from "../session/operation.js";
import { Lock } from "../util/lock.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { RawRow } from "../values/codec.js";
import type { Check, StoreReferences } from "./references.js";
import { describeStore, storeOf, type StoreName } from "./routing.js";

const SAVEPOINT = /(savepoint|release savepoint|rollback to savepoint) (\w+)/g;

export interface Stores {
  readonly catalog: Catalog;
  readonly drivers: ReadonlyMap<StoreName, Driver>;
  readonly references: StoreReferences;
}

/**
 * A transaction that may read every store and write to one. It takes the main database first and
 * the others as it needs them, so that a check and its write cannot be parted by another's commit.
 */
export class StoresConnection implements Connection {
  readonly #stores: Stores;
  readonly #connections = new Map<StoreName, Connection>();
  /** A checked write is several statements, which no other may come between. */
  readonly #turn = new Lock();
  /** A store that joins late is given these first. */
  readonly #savepoints: string[] = [];
  readonly #committed = new Set<Connection>();
  #hasSeedRecord = false;
  #options: BeginOptions = {};
  #written: { readonly store: StoreName } | undefined;
  #isOver = false;

  constructor(stores: Stores, main: Connection) {
    this.#stores = stores;
    this.#connections.set(undefined, main);
  }

  rows(operation: Operation, parameters: readonly unknown[]): Promise<RawRow[]> {
    return this.#send(operation, parameters, (each) => each.rows(operation, parameters));
  }

  run(operation: Operation, parameters: readonly unknown[]): Promise<number> {
    return this.#send(operation, parameters, (each) => each.run(operation, parameters));
  }

  describe(operation: Operation, parameters: readonly unknown[]): Promise<DescribedResult> {
    return this.#send(operation, parameters, (each) => each.describe(operation, parameters));
  }

  openCursor(operation: Operation, parameters: readonly unknown[], size: number): Promise<Cursor> {
    return this.#send(operation, parameters, (each) =>
      each.openCursor(operation, parameters, size),
    );
  }

  /** A transaction's only scripts are those of its savepoints, which every store must have. */
  script(sql: string): Promise<void> {
    return this.#turn.run(async () => {
      for (const store of this.#connections.keys()) await (await this.#reach(store)).script(sql);
      for (const [, command, name = ""] of sql.matchAll(SAVEPOINT)) {
        const position = this.#savepoints.lastIndexOf(name);
        if (command === "savepoint") this.#savepoints.push(name);
        else this.#savepoints.splice(command === "release savepoint" ? position : position + 1);
      }
    });
  }

  begin(options: BeginOptions): MaybePromise<void> {
    this.#options = options;
    return this.#connections.get(undefined)!.begin(options);
  }

  commit(): Promise<void> {
    return this.#turn.run(async () => {
      // The store that was written decides. The record of the seeder that wrote it follows.
      const due = new Set([this.#written?.store, ...(this.#hasSeedRecord ? [undefined] : [])]);
      try {
        for (const store of due) {
          const connection = await this.#reach(store);
          await connection.commit();
          this.#committed.add(connection);
        }
      } finally {
        await this.rollback();
      }
    });
  }

  async rollback(): Promise<void> {
    this.#isOver = true;
    for (const each of this.#connections.values()) {
      if (!this.#committed.has(each)) await ignoringFailure(() => each.rollback());
    }
  }

  release(): void {
    this.#isOver = true;
    for (const connection of this.#connections.values()) connection.release();
  }

  #send<T>(
    operation: Operation,
    parameters: readonly unknown[],
    work: (connection: Connection) => MaybePromise<T>,
  ): Promise<T> {
    return this.#turn.run(async () => {
      const store = storeOf(this.#stores.catalog, operation);
      if (operation.write?.table === SEED_TABLE) this.#hasSeedRecord = true;
      else if (operation.writes) this.#noteWrite(store);
      const checks = this.#stores.references.checksFor(operation, parameters);
      return checks.length > 0
        ? this.#checked(store, checks, work)
        : work(await this.#reach(store));
    });
  }

  async #checked<T>(
    store: StoreName,
    checks: readonly Check[],
    work: (connection: Connection) => MaybePromise<T>,
  ): Promise<T> {
    const read = async (operation: Operation, values: readonly unknown[]): Promise<RawRow[]> =>
      (await this.#reach(operation.store)).rows(operation, values);
    const script = async (sql: string): Promise<void> => (await this.#reach(store)).script(sql);
    const verifications = [];
    for (const check of checks) verifications.push(await check(read));
    await script("savepoint dsm_check");
    try {
      const result = await work(await this.#reach(store));
      for (const verify of verifications) await verify();
      await script("release savepoint dsm_check");
      return result;
    } catch (error) {
      // A write that cannot be undone must not be committed with the rest.
      await script("rollback to savepoint dsm_check; release savepoint dsm_check").catch(() =>
        this.rollback(),
      );
      throw error;
    }
  }

  #noteWrite(store: StoreName): void {
    const earlier = (this.#written ??= { store }).store;
    if (earlier === store) return;
    throw new TransactionError(
      `This transaction has written to ${describeStore(earlier)}, so it cannot write to ` +
        `${describeStore(store)}: no commit covers two stores. Use a transaction for each.`,
    );
  }

  async #reach(store: StoreName): Promise<Connection> {
    this.#assertOpen();
    const known = this.#connections.get(store);
    if (known) return known;
    const connection = await this.#stores.drivers.get(store)!.acquire();
    try {
      await connection.begin(this.#options);
      for (const name of this.#savepoints) await connection.script(`savepoint ${name}`);
      this.#assertOpen();
    } catch (error) {
      await ignoringFailure(() => connection.rollback());
      connection.release();
      throw error;
    }
    this.#connections.set(store, connection);
    return connection;
  }

  #assertOpen(): void {
    if (this.#isOver) throw new TransactionError("This transaction was rolled back.");
  }
}
