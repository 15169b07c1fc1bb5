import type { Driver } from "../../contracts/driver.js";
import { DEFAULT_LOCK_TIMEOUT, type DriverOptions } from "../../contracts/options.js";
import { platform } from "../../contracts/platform.js";
import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import { ConnectionError } from "../../errors.js";
import { SqliteDriver } from "./driver.js";
import { openHandle } from "./functions.js";

export async function openMemory(options: DriverOptions): Promise<Driver> {
  if (options.readOnly) {
    throw new ConnectionError("A database in memory starts empty, so it cannot be readOnly.");
  }
  const database = openHandle(await platform.loadSqlite(), ":memory:");
  chooseForeignKeys(database, options);
  return new SqliteDriver({ database, lockTimeout: options.lockTimeout ?? DEFAULT_LOCK_TIMEOUT });
}

export function chooseForeignKeys(
  database: SqliteHandle,
  { foreignKeys = true }: DriverOptions,
): void {
  database.pragma(`foreign_keys = ${foreignKeys ? "on" : "off"}`);
}
