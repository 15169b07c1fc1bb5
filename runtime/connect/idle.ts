import type { Connection, Cursor, DescribedResult, Statement } from "../contracts/connection.js";
import type { Dialect } from "../contracts/dialect.js";
import type { Driver, DriverHealth, Watch, WatchListener } from "../contracts/driver.js";
import { platform, type BackgroundTimer } from "../contracts/platform.js";
import { andThen, type MaybePromise } from "../util/maybe-promise.js";
import type { RawRow } from "../values/codec.js";
import { forwardConnection } from "./forward.js";

/** Closes a driver that nobody uses, and opens another for the next call. */
export class IdleDriver implements Driver {
  readonly dialect: Dialect;
  readonly ephemeral = false;
  readonly hasReaders: boolean;
  readonly #reopen: () => Promise<Driver>;
  #timer: BackgroundTimer | undefined;
  #driver: MaybePromise<Driver> | undefined;
  #lastClose: Promise<void> | undefined;
  /** Calls under way, and connections, cursors and watches not yet given back. */
  #users = 0;
  #isClosed = false;

  constructor(driver: Driver, reopen: () => Promise<Driver>, milliseconds?: number) {
    this.dialect = driver.dialect;
    this.hasReaders = driver.hasReaders;
    this.#driver = driver;
    this.#reopen = reopen;
    if (milliseconds !== undefined) this.#startTimer(milliseconds);
  }

  /** For one that was made with no time. Where it is unused, it closes at once. */
  async closeWhenIdle(milliseconds: number): Promise<void> {
    if (this.#timer || this.#isClosed) return;
    this.#startTimer(milliseconds);
    this.#closeIfUnused();
    await this.#lastClose;
  }

  rows(statement: Statement, parameters: readonly unknown[]): MaybePromise<RawRow[]> {
    return this.#use((driver) => driver.rows(statement, parameters));
  }

  run(statement: Statement, parameters: readonly unknown[]): MaybePromise<number> {
    return this.#use((driver) => driver.run(statement, parameters));
  }

  describe(statement: Statement, parameters: readonly unknown[]): MaybePromise<DescribedResult> {
    return this.#use((driver) => driver.describe(statement, parameters));
  }

  async health(): Promise<DriverHealth> {
    return this.#use((driver) => driver.health());
  }

  async openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): Promise<Cursor> {
    return this.#use(async (driver) => {
      const cursor = await driver.openCursor(statement, parameters, batchSize);
      return {
        next: () => cursor.next(),
        columns: () => cursor.columns(),
        close: this.#holdUntil(() => cursor.close()),
      };
    });
  }

  async acquire(): Promise<Connection> {
    return this.#use(async (driver) => {
      const connection = forwardConnection(await driver.acquire());
      return { ...connection, release: this.#holdUntil(connection.release) };
    });
  }

  async watch(listener: WatchListener): Promise<Watch> {
    return this.#use(async (driver) => {
      const watch = await driver.watch(listener);
      return { announce: watch.announce?.bind(watch), stop: this.#holdUntil(() => watch.stop()) };
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    this.#timer?.cancel();
    // Calls that wait for a driver to open are ahead of this one. They report its failure.
    const driver = await Promise.resolve(this.#driver).catch(() => undefined);
    await Promise.all([this.#lastClose, driver?.close()]);
  }

  #startTimer(milliseconds: number): void {
    this.#timer = platform.backgroundTimer(() => this.#closeIfUnused(), milliseconds);
  }

  #use<T>(work: (driver: Driver) => MaybePromise<T>): MaybePromise<T> {
    this.#users++;
    let result: MaybePromise<T> | undefined;
    try {
      result = andThen((this.#driver ??= this.#open()), work);
      return result instanceof Promise ? result.finally(() => this.#leave()) : result;
    } finally {
      if (!(result instanceof Promise)) this.#leave();
    }
  }

  #holdUntil<T>(giveBack: () => T): () => T {
    this.#users++;
    let held = true;
    return () => {
      if (held) this.#leave();
      held = false;
      return giveBack();
    };
  }

  #leave(): void {
    if (--this.#users === 0) this.#timer?.restart();
  }

  async #open(): Promise<Driver> {
    await this.#lastClose;
    try {
      return (this.#driver = await this.#reopen());
    } catch (error) {
      this.#driver = undefined;
      throw error;
    }
  }

  #closeIfUnused(): void {
    const driver = this.#driver;
    if (this.#users > 0 || driver === undefined || driver instanceof Promise) return;
    this.#driver = undefined;
    // Nothing was under way, so a failure here loses nothing and has no caller to go to.
    this.#lastClose = driver.close().catch(() => {});
  }
}
