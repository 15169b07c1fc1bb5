import type { Cursor, Statement } from "../../contracts/connection.js";
import type { Driver, DriverHealth, Watch } from "../../contracts/driver.js";
import type { ApplicationPool, OpenOptions } from "../../contracts/options.js";
import { ConnectionError } from "../../errors.js";
import { readPool } from "../postgres/address/url.js";
import { PostgresDriver } from "../postgres/driver.js";
import { Server } from "../postgres/server.js";
import { poolOf, type CustomPool } from "./pool.js";

const NOT_WITH_A_DRIVER = ["pool", "directUrl", "replicas"] as const;

export async function openCustom(_: string, options: OpenOptions): Promise<Driver> {
  const custom = options.driver;
  if (!custom) throw new ConnectionError('The URL "driver:" needs the option driver.');
  const other = NOT_WITH_A_DRIVER.find((name) => options[name] !== undefined);
  if (other) throw new ConnectionError(`The options driver and ${other} cannot be used together.`);
  const driver = new CarriedDriver(poolOf(custom, options.lockTimeout), options);
  try {
    await driver.health();
  } catch (error) {
    await driver.close();
    throw error;
  }
  return driver;
}

/** PostgreSQL, through the connections of a custom driver. */
class CarriedDriver extends PostgresDriver {
  readonly #connections: CustomPool;
  #health: DriverHealth | undefined;

  constructor(connections: CustomPool, options: OpenOptions) {
    const pool = connections as unknown as ApplicationPool;
    const server = new Server(readPool({}, ""), { ...options, pool, pooler: !!options.pooler });
    super(server, options);
    this.#connections = connections;
  }

  /** A stream that held the only connection would stop every other call, so it is read at once. */
  override async openCursor(
    statement: Statement,
    parameters: readonly unknown[],
    batchSize: number,
  ): Promise<Cursor> {
    if (this.poolSize > 1) return super.openCursor(statement, parameters, batchSize);
    const { columns, rows } = await this.describe(statement, parameters);
    let position = 0;
    return this.cursors.add({
      next: () => rows.slice(position, (position += batchSize)),
      columns: () => columns,
      close() {},
    });
  }

  /** It cannot ask while a transaction, perhaps the caller's own, has the only connection. */
  override async health(): Promise<DriverHealth> {
    if (this.#health && this.poolSize === 1 && this.pool.slots.busy > 0) {
      return { ...this.#health, connections: this.connections() };
    }
    return (this.#health = await super.health());
  }

  override async watch(): Promise<Watch> {
    throw new ConnectionError("A custom driver cannot hear of commits, so drop externalChanges.");
  }

  override async close(): Promise<void> {
    await super.close();
    await this.#connections.end();
  }
}
