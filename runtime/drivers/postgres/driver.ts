import type { Connection, Cursor, DescribedResult, Statement } from "../../contracts/connection.js";
import type { Driver, DriverHealth, Watch, WatchListener } from "../../contracts/driver.js";
import type { DriverOptions } from "../../contracts/options.js";
import type { RawRow } from "../../values/codec.js";
import { strayBeginError } from "../shared/errors.js";
import { PooledDriver } from "../shared/pooled-driver.js";
import { ClientPool } from "./client-pool.js";
import { describeResult } from "./client.js";
import { PostgresConnection } from "./connection.js";
import { postgresDialect } from "./dialect.js";
import { Notifications } from "./notifications.js";
import type { Outcome } from "./rerun.js";
import type { Server } from "./server.js";

const VERSION: Statement = { sql: "show server_version", writes: false };

export class PostgresDriver extends PooledDriver<ClientPool> implements Driver {
  readonly dialect = postgresDialect;
  readonly #server: Server;
  /** The same database, with no pooler in between. */
  readonly #direct: Server;
  readonly #lockTimeout: number | undefined;

  constructor(server: Server, { poolSize, lockTimeout }: DriverOptions, direct = server) {
    super((size) => new ClientPool(server, size, lockTimeout), poolSize, server.borrowed?.options);
    this.#server = server;
    this.#direct = direct;
    this.#lockTimeout = lockTimeout;
  }

  async rows(statement: Statement, parameters: readonly unknown[]): Promise<RawRow[]> {
    return (await this.#query(statement, parameters)).rows;
  }

  async run(statement: Statement, parameters: readonly unknown[]): Promise<number> {
    return (await this.#query(statement, parameters)).rowCount ?? 0;
  }

  async describe(statement: Statement, parameters: readonly unknown[]): Promise<DescribedResult> {
    const client = await this.pool.checkOut();
    try {
      const result = await client.alone(statement, () => client.once(statement.sql, parameters));
      if (client.inTransaction || result.command === "BEGIN") throw strayBeginError();
      return describeResult(result);
    } catch (error) {
      // Text with several statements may have begun a transaction before it failed.
      if (client.inTransaction || statement.sql.includes(";")) {
        await client.once("rollback").catch(client.retire);
      }
      throw error;
    } finally {
      client.release();
    }
  }

  async openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): Promise<Cursor> {
    const connection = new PostgresConnection(await this.streamPool.checkOut());
    const close = async (): Promise<void> => {
      await connection.rollback();
      connection.release();
    };
    let cursor: Cursor;
    try {
      await connection.begin({ readOnly: !statement.locks });
      cursor = await connection.openCursor(statement, parameters, batchSize);
    } catch (error) {
      await close();
      throw error;
    }
    return this.cursors.add({ ...cursor, close });
  }

  async acquire(): Promise<Connection> {
    const client = await this.pool.checkOut();
    if (!this.#server.isBehindPooler && !client.needsTransaction)
      return new PostgresConnection(client);
    const companion = async (): Promise<Connection> =>
      new PostgresConnection(await this.streamPool.checkOut());
    return new PostgresConnection(client, companion);
  }

  async health(): Promise<DriverHealth> {
    const [row] = await this.rows(VERSION, []);
    const settings = { poolSize: this.poolSize, pooler: this.#server.isBehindPooler };
    return { version: String(row?.[0]), settings, connections: this.connections() };
  }

  watch(listener: WatchListener): Promise<Watch> {
    const server = this.#direct.detached();
    return Notifications.start(server, new ClientPool(server, 1, this.#lockTimeout), listener);
  }

  async #query(statement: Statement, parameters: readonly unknown[]): Promise<Outcome> {
    const client = await this.pool.checkOut();
    try {
      return await client.alone(statement, () => client.query(statement, parameters));
    } finally {
      client.release();
    }
  }
}
