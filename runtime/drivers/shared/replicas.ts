import type { Connection, Cursor, DescribedResult, Statement } from "../../contracts/connection.js";
import type { Dialect } from "../../contracts/dialect.js";
import type { Driver, DriverHealth, Watch, WatchListener } from "../../contracts/driver.js";
import { DEFAULT_LOCK_TIMEOUT } from "../../contracts/options.js";
import { ConnectionError, messageOf } from "../../errors.js";
import { abandonAfter } from "../../util/deadline.js";
import type { MaybePromise } from "../../util/maybe-promise.js";
import type { RawRow } from "../../values/codec.js";

/** How long a replica that cannot be reached is passed over. */
const REST = 5000;

interface Replica {
  readonly driver: Driver;
  restsUntil: number;
}

/** Gives plain reads to the replicas in turn, and all else to the primary. */
export class ReplicatedDriver implements Driver {
  readonly dialect: Dialect;
  readonly ephemeral = false;
  readonly hasReaders = true;
  readonly #primary: Driver;
  readonly #replicas: readonly Replica[];
  /** Less than the whole health check has, so that a silent replica does not fail that. */
  readonly #patience: number;
  #turn = 0;

  constructor(primary: Driver, replicas: readonly Driver[], lockTimeout = DEFAULT_LOCK_TIMEOUT) {
    this.#patience = lockTimeout / 2;
    this.dialect = primary.dialect;
    this.#primary = primary;
    this.#replicas = replicas.map((driver) => ({ driver, restsUntil: 0 }));
  }

  rows(statement: Statement, parameters: readonly unknown[]): MaybePromise<RawRow[]> {
    return this.#route(statement, (driver) => driver.rows(statement, parameters));
  }

  run(statement: Statement, parameters: readonly unknown[]): MaybePromise<number> {
    return this.#primary.run(statement, parameters);
  }

  describe(statement: Statement, parameters: readonly unknown[]): MaybePromise<DescribedResult> {
    return this.#route(statement, (driver) => driver.describe(statement, parameters));
  }

  openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): MaybePromise<Cursor> {
    return this.#route(statement, (driver) => driver.openCursor(statement, parameters, batchSize));
  }

  acquire(): Promise<Connection> {
    return this.#primary.acquire();
  }

  watch(listener: WatchListener): Promise<Watch> {
    return this.#primary.watch(listener);
  }

  async health(): Promise<DriverHealth> {
    const answers = this.#replicas.map(({ driver }) =>
      abandonAfter(this.#patience, "The replica did not answer.", driver.health()).then(
        () => ({ ok: true }),
        (error: unknown) => ({ ok: false, error: messageOf(error) }),
      ),
    );
    return { ...(await this.#primary.health()), replicas: await Promise.all(answers) };
  }

  /** The primary goes last, since a read may yet fall back on it. */
  async close(): Promise<void> {
    await Promise.all(this.#replicas.map(({ driver }) => driver.close()));
    await this.#primary.close();
  }

  #route<T>(statement: Statement, work: (driver: Driver) => MaybePromise<T>): MaybePromise<T> {
    const replica = statement.anyReader ? this.#nextReplica() : undefined;
    return replica ? this.#tryReplica(replica, work) : work(this.#primary);
  }

  async #tryReplica<T>(replica: Replica, work: (driver: Driver) => MaybePromise<T>): Promise<T> {
    try {
      return await work(replica.driver);
    } catch (error) {
      const { kind } = this.dialect.classify(error);
      if (error instanceof ConnectionError || kind === "connection") {
        replica.restsUntil = performance.now() + REST;
      } else if (kind !== "readOnly" && kind !== "serialization") {
        // Those two are a read that locks or writes after all, and one that held up replication.
        throw error;
      }
      return work(this.#primary);
    }
  }

  #nextReplica(): Replica | undefined {
    const now = performance.now();
    const ready = this.#replicas.filter(({ restsUntil }) => restsUntil <= now);
    return ready[this.#turn++ % ready.length];
  }
}
