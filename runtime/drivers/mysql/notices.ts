import { setTimeout as sleep } from "node:timers/promises";
import type { Driver, Watch, WatchListener } from "../../contracts/driver.js";
import type { RawRow } from "../../values/codec.js";
import { classifyMysqlError, isMissingTable } from "./failures.js";

const POLL_INTERVAL = 100;
const KEPT = 1000;

const CREATE = `create table if not exists dsm_notices (
  serial bigint primary key, message longtext character set utf8mb4 not null
) engine = InnoDB`;

/**
 * MySQL cannot notify, so messages go through a table that every watcher polls. Each takes the
 * number after the last one committed: a counter would let a lower number appear after a higher.
 */
export class Notices implements Watch {
  readonly #database: Driver;
  readonly #listener: WatchListener;
  readonly #stopping = new AbortController();
  #seen = 0;
  #polling: Promise<void> | undefined;

  private constructor(database: Driver, listener: WatchListener) {
    this.#database = database;
    this.#listener = listener;
  }

  /** `database` is for this alone, and is closed along with the watch. */
  static async start(database: Driver, listener: WatchListener): Promise<Watch> {
    const notices = new Notices(database, listener);
    try {
      notices.#seen = await notices.#latest();
    } catch (error) {
      await database.close();
      throw error;
    }
    notices.#polling = notices.#keepPolling();
    return notices;
  }

  async announce(message: string): Promise<void> {
    for (;;) {
      const serial = (await this.#latest()) + 1;
      try {
        await this.#write("insert into dsm_notices values (?, ?)", serial, message);
      } catch (error) {
        if (isMissingTable(error)) await this.#write(CREATE);
        else if (classifyMysqlError(error).kind !== "unique") throw error;
        continue;
      }
      if (serial % KEPT > 0) return;
      return this.#write("delete from dsm_notices where serial < ?", serial - KEPT);
    }
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#polling;
    await this.#database.close();
  }

  async #keepPolling(): Promise<void> {
    const { signal } = this.#stopping;
    while (await sleep(POLL_INTERVAL, true, { signal, ref: false }).catch(() => false)) {
      // The messages stay in the table while the server cannot be reached.
      await this.#poll().catch(() => {});
    }
  }

  async #poll(): Promise<void> {
    const latest = await this.#latest();
    if (latest === this.#seen) return;
    const range =
      "select message from dsm_notices where serial > ? and serial <= ? order by serial";
    const rows = await this.#read(range, this.#seen, latest);
    const missedSome = rows.length !== latest - this.#seen;
    this.#seen = latest;
    if (missedSome) this.#listener("");
    else for (const [message] of rows) this.#listener(String(message));
  }

  async #latest(): Promise<number> {
    return Number((await this.#read("select max(serial) from dsm_notices"))[0]?.[0] ?? 0);
  }

  /** The first message makes the table. */
  async #read(sql: string, ...values: unknown[]): Promise<RawRow[]> {
    try {
      return await this.#database.rows({ sql, writes: false }, values);
    } catch (error) {
      if (isMissingTable(error)) return [];
      throw error;
    }
  }

  async #write(sql: string, ...values: unknown[]): Promise<void> {
    await this.#database.run({ sql, writes: true }, values);
  }
}
