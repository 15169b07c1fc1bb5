import { mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import Sqlite, { type Database } from "better-sqlite3";
import { ConnectionError, messageOf } from "../../errors.js";
import { DEFAULT_LOCK_TIMEOUT, type Driver, type DriverOptions } from "../driver.js";
import { retryWhileBusy } from "./busy-retry.js";
import { SqliteDriver } from "./driver.js";
import { errorCodeOf } from "./failures.js";
import { registerFunctions } from "./functions.js";
import { registerQueryFunctions } from "./query-functions.js";

export function openMemory(options: DriverOptions): Driver {
  const lockTimeout = options.lockTimeout ?? DEFAULT_LOCK_TIMEOUT;
  return new SqliteDriver({ database: openHandle(":memory:"), lockTimeout });
}

/** `location` is what follows `sqlite:`. */
export async function openFile(location: string, options: DriverOptions): Promise<Driver> {
  if (location === ":memory:") return openMemory(options);
  // sqlite://game.db and sqlite:///C:/game.db, as other tools write them.
  const written = location.replace(/^\/\/(\/(?=[a-z]:))?/i, "");
  if (written === "") throw new ConnectionError("The URL names no file. Write sqlite:game.db.");
  const path = resolve(options.baseDirectory ?? "", written);
  const lockTimeout = options.lockTimeout ?? DEFAULT_LOCK_TIMEOUT;
  let database: Database | undefined;
  try {
    mkdirSync(dirname(path), { recursive: true });
    const opened = (database = openHandle(path));
    const journal = await retryWhileBusy(() => chooseJournal(opened), lockTimeout);
    const openReader = journal === "wal" ? () => openHandle(path, true) : undefined;
    return new SqliteDriver({ database, lockTimeout, openReader });
  } catch (cause) {
    database?.close();
    throw new ConnectionError(`Cannot open the SQLite file ${path}: ${messageOf(cause)}`, {
      cause,
    });
  }
}

function openHandle(path: string, readonly = false): Database {
  // Waiting for locks is left to retryWhileBusy.
  const database = new Sqlite(path, { readonly, timeout: 0 });
  database.pragma("foreign_keys = on");
  registerFunctions(database);
  registerQueryFunctions(database);
  return database;
}

function chooseJournal(database: Database): unknown {
  try {
    return database.pragma("journal_mode = wal", { simple: true });
  } catch (error) {
    // A file that can only be read keeps the journal it has.
    if (!errorCodeOf(error).startsWith("SQLITE_READONLY")) throw error;
    return database.pragma("journal_mode", { simple: true });
  }
}
