import { setTimeout as sleep } from "node:timers/promises";
import pg, { type Pool, type QueryArrayResult } from "pg";
import { ConnectionError, type DataError, messageOf, TimeoutError } from "../../errors.js";
import {
  DEFAULT_LOCK_TIMEOUT,
  type Connection,
  type Cursor,
  type DescribedResult,
  type Driver,
  type DriverOptions,
  type RawRow,
  type Statement,
} from "../driver.js";
import { Client, describeResult } from "./client.js";
import { PostgresConnection } from "./connection.js";
import { postgresDialect } from "./dialect.js";
import { isStalePlan } from "./failures.js";

export async function openPostgres(url: string, options: DriverOptions): Promise<Driver> {
  const driver = new PostgresDriver(url, options.lockTimeout ?? DEFAULT_LOCK_TIMEOUT);
  try {
    (await driver.acquire()).release();
    return driver;
  } catch (error) {
    await driver.close();
    throw error;
  }
}

class PostgresDriver implements Driver {
  readonly dialect = postgresDialect;
  readonly ephemeral = false;
  readonly #lockTimeout: number;
  readonly #pool: Pool;
  /** Apart from the rest, so that open streams cannot starve the writes inside their loops. */
  readonly #streamPool: Pool;
  readonly #streams = new Set<Cursor>();

  constructor(url: string, lockTimeout: number) {
    this.#lockTimeout = lockTimeout;
    this.#pool = createPool(url, lockTimeout);
    this.#streamPool = createPool(url, lockTimeout);
  }

  async rows(statement: Statement, parameters: readonly unknown[]): Promise<RawRow[]> {
    return (await this.#query(statement, parameters)).rows;
  }

  async run(statement: Statement, parameters: readonly unknown[]): Promise<number> {
    return (await this.#query(statement, parameters)).rowCount ?? 0;
  }

  async describe(statement: Statement, parameters: readonly unknown[]): Promise<DescribedResult> {
    const client = await this.#checkOut(this.#pool);
    try {
      return describeResult(await client.once(statement.sql, parameters));
    } finally {
      client.release();
    }
  }

  async openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): Promise<Cursor> {
    const connection = new PostgresConnection(await this.#checkOut(this.#streamPool));
    try {
      await connection.begin({ readOnly: true });
      const { next } = await connection.openCursor(statement, parameters, batchSize);
      const cursor: Cursor = {
        next,
        close: async () => {
          if (!this.#streams.delete(cursor)) return;
          await connection.rollback();
          connection.release();
        },
      };
      this.#streams.add(cursor);
      return cursor;
    } catch (error) {
      connection.release();
      throw error;
    }
  }

  async acquire(): Promise<Connection> {
    return new PostgresConnection(await this.#checkOut(this.#pool));
  }

  async close(): Promise<void> {
    // A pool that is ending would leave the calls in its queue waiting.
    while (this.#pool.waitingCount > 0) await sleep(5);
    await Promise.all([...this.#streams].map(async (cursor) => cursor.close()));
    await Promise.all([this.#pool.end(), this.#streamPool.end()]);
  }

  async #query(statement: Statement, parameters: readonly unknown[]): Promise<QueryArrayResult> {
    const client = await this.#checkOut(this.#pool);
    try {
      return await client.query(statement.sql, parameters);
    } catch (error) {
      if (!isStalePlan(error)) throw error;
      return await client.once(statement.sql, parameters);
    } finally {
      client.release();
    }
  }

  async #checkOut(pool: Pool): Promise<Client> {
    let client: Client | undefined;
    try {
      const pooled = await pool.connect();
      const known = Client.known(pooled);
      if (known) return known;
      client = Client.adopt(pooled);
      // The codecs read these spellings, whatever the server's own settings are.
      await client.once(
        "set datestyle = iso; set bytea_output = hex; set extra_float_digits = 1; " +
          `set lock_timeout = ${this.#lockTimeout}`,
      );
      return client;
    } catch (cause) {
      client?.retire();
      client?.release();
      throw this.#connectError(cause);
    }
  }

  #connectError(cause: unknown): DataError {
    const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
    if (!reason.startsWith("timeout exceeded")) {
      return new ConnectionError(`Cannot connect to PostgreSQL: ${reason}`, { cause });
    }
    return new TimeoutError(
      `Waited ${this.#lockTimeout} ms for a free connection. Open transactions hold one each.`,
      { cause },
    );
  }
}

function createPool(connectionString: string, connectionTimeoutMillis: number): Pool {
  const pool = new pg.Pool({ connectionString, connectionTimeoutMillis, allowExitOnIdle: true });
  // The pool has already dropped the idle connection that failed.
  return pool.on("error", () => {});
}
