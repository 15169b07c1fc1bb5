import type { Connection, Cursor, DescribedResult, Statement } from "../../contracts/connection.js";
import type { Driver, DriverHealth, Watch, WatchListener } from "../../contracts/driver.js";
import type { RawRow } from "../../values/codec.js";
import { strayBeginError } from "../shared/errors.js";
import { PooledDriver } from "../shared/pooled-driver.js";
import { ClientPool } from "./client-pool.js";
import { MysqlConnection, sendUnplanned } from "./connection.js";
import { mysqlDialect } from "./dialect.js";
import { Notices } from "./notices.js";
import { changesOf, describeResult, type Result } from "./results.js";
import type { Server } from "./server.js";
import { StreamCursor } from "./stream.js";

const VERSION: Statement = { sql: "select version()", writes: false };

export class MysqlDriver extends PooledDriver<ClientPool> implements Driver {
  readonly dialect = mysqlDialect;
  readonly #server: Server;

  constructor(server: Server, poolSize = server.options.poolSize) {
    // To mysql2, 0 is no limit.
    const borrowed = server.borrowed && {
      max: server.borrowed.config.connectionLimit || undefined,
    };
    super((size) => new ClientPool(server, size), poolSize, borrowed);
    this.#server = server;
  }

  async rows(statement: Statement, parameters: readonly unknown[]): Promise<RawRow[]> {
    return (await this.#execute(statement, parameters)).rows;
  }

  async run(statement: Statement, parameters: readonly unknown[]): Promise<number> {
    return changesOf(await this.#execute(statement, parameters), statement);
  }

  async describe(statement: Statement, parameters: readonly unknown[]): Promise<DescribedResult> {
    const client = await this.pool.checkOut();
    try {
      const result = await sendUnplanned(client, statement, parameters);
      if (client.inTransaction || !client.autocommits) throw strayBeginError();
      return describeResult(result, statement);
    } finally {
      // Text with several statements may also have begun a transaction before it failed.
      if (client.inTransaction) await client.script("rollback").catch(client.retire);
      this.pool.release(client);
    }
  }

  async openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): Promise<Cursor> {
    const client = await this.streamPool.checkOut(true);
    const cursor = await StreamCursor.open(client, statement, parameters, {
      batchSize,
      timeLimit: this.#server.options.statementTimeout,
      release: () => this.streamPool.release(client),
    });
    return this.cursors.add(cursor);
  }

  async acquire(): Promise<Connection> {
    const client = await this.pool.checkOut();
    return new MysqlConnection(client, () => this.pool.release(client));
  }

  async health(): Promise<DriverHealth> {
    const [row] = await this.rows(VERSION, []);
    const connections = this.connections();
    return { version: String(row?.[0]), settings: { poolSize: this.poolSize }, connections };
  }

  /** On a connection of its own, which outlives this driver's and waits for none of them. */
  watch(listener: WatchListener): Promise<Watch> {
    return Notices.start(new MysqlDriver(this.#server, 1), listener);
  }

  async #execute({ sql }: Statement, parameters: readonly unknown[]): Promise<Result> {
    const client = await this.pool.checkOut();
    try {
      return await client.execute(sql, parameters);
    } finally {
      this.pool.release(client);
    }
  }
}
