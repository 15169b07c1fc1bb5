import { accessSync, constants, existsSync, mkdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import type { Driver } from "../../contracts/driver.js";
import { DEFAULT_LOCK_TIMEOUT, type DriverOptions } from "../../contracts/options.js";
import { platform } from "../../contracts/platform.js";
import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import { ConnectionError, DataError, messageOf } from "../../errors.js";
import { pathOfUrl } from "../shared/url-path.js";
import { retryWhileBusy } from "./busy-retry.js";
import { lockingMigrationsBy } from "./dialect.js";
import { SqliteDriver } from "./driver.js";
import { errorCodeOf } from "./failures.js";
import { openHandle } from "./functions.js";
import { chooseForeignKeys, openMemory } from "./memory.js";
import type { ReadPool } from "./read-pool.js";

export { openMemory };

const dialect = lockingMigrationsBy(async (file) =>
  (await import("./migration-lock.js")).tryMigrationLock(file),
);

export async function openFile(url: string, options: DriverOptions): Promise<Driver> {
  if (url.slice("sqlite:".length) === ":memory:") return openMemory(options);
  const path = pathOfUrl(url, "sqlite:game.db", options.baseDirectory);
  const lockTimeout = options.lockTimeout ?? DEFAULT_LOCK_TIMEOUT;
  const open = await platform.loadSqlite();
  let database: SqliteHandle | undefined;
  try {
    if (!options.readOnly) mkdirSync(dirname(path), { recursive: true });
    else if (!existsSync(path)) throw new Error("there is no such file.");
    const opened = (database = openHandle(open, path, options.readOnly));
    const journal = await retryWhileBusy(() => configure(opened, options), lockTimeout);
    const openReader = journal === "wal" ? () => openHandle(open, path, true) : undefined;
    const workers = await startWorkers(path, journal, { ...options, lockTimeout });
    return new SqliteDriver({ database, dialect, lockTimeout, openReader, workers });
  } catch (cause) {
    database?.close();
    if (cause instanceof DataError) throw cause;
    const isVague = /^SQLITE_(CANTOPEN|READONLY_DIRECTORY)/.test(errorCodeOf(cause));
    const reason = (isVague && obstacleTo(path)) || messageOf(cause);
    throw new ConnectionError(`Cannot open the SQLite file ${path}: ${reason}`, { cause });
  }
}

/** SQLite has the same words for each of these. */
function obstacleTo(path: string): string | undefined {
  const isNew = !existsSync(path);
  if (!isNew && statSync(path).isDirectory()) return "it is a folder.";
  if (!isNew && !isAllowed(path, constants.R_OK)) return "this user may not read it.";
  if (isAllowed(dirname(path), constants.W_OK)) return undefined;
  if (isNew) return "there is no such file, and its folder is read-only.";
  // https://sqlite.org/wal.html#read_only_databases
  return (
    "its folder is read-only, and in WAL mode even a reader makes files there. Make it " +
    'writable, or connect once with journalMode: "delete" before the file is put there.'
  );
}

function isAllowed(path: string, right: number): boolean {
  try {
    accessSync(path, right);
    return true;
  } catch {
    return false;
  }
}

/** Gives the journal mode in force. https://sqlite.org/pragma.html#pragma_synchronous */
function configure(database: SqliteHandle, options: DriverOptions): unknown {
  chooseForeignKeys(database, options);
  const journal = chooseJournal(database, options);
  // A rollback journal commits by its removal, which only `extra` waits for.
  database.pragma(`synchronous = ${options.synchronous ?? (journal === "wal" ? "full" : "extra")}`);
  // On macOS a plain sync stops at the drive's cache.
  if (options.synchronous === "extra") database.pragma("fullfsync = on");
  return journal;
}

function chooseJournal(database: SqliteHandle, { journalMode = "wal" }: DriverOptions): unknown {
  try {
    if (!database.readonly) database.pragma(`journal_mode = ${journalMode}`);
  } catch (error) {
    // A file that can only be read keeps the journal it has.
    if (!errorCodeOf(error).startsWith("SQLITE_READONLY")) throw error;
  }
  return database.pragma("journal_mode", { simple: true });
}

async function startWorkers(
  path: string,
  journal: unknown,
  options: DriverOptions & { readonly lockTimeout: number },
): Promise<ReadPool | undefined> {
  if (!options.parallel) return undefined;
  if (journal !== "wal" && !options.readOnly) {
    throw new ConnectionError(
      `parallel needs the journal mode wal, and ${path} has ${String(journal)}: ` +
        "its readers would hold up every write.",
    );
  }
  return (await import("./read-pool.js")).ReadPool.start(path, options);
}
