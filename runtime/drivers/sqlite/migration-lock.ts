import { rmSync, statSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { isBusy } from "./failures.js";

/**
 * Tries to take the migration lock of a database file, and gives what releases it.
 *
 * The lock is a transaction on an empty database beside the real one. That outlasts the real
 * one's transactions, and the system releases it when its process dies.
 */
export function tryMigrationLock(databasePath: string): (() => void) | undefined {
  const path = `${databasePath}-migrating`;
  if (identityOf(path) === undefined) new Sqlite(path).close();
  const before = identityOf(path);
  const lock = new Sqlite(path, { timeout: 0 });
  try {
    lock.pragma("journal_mode = memory");
    lock.exec("begin exclusive");
    // The last holder may have removed the file in between, and a lock on that one stops nobody.
    if (before !== undefined && before === identityOf(path)) {
      return () => {
        removeIfPossible(path);
        lock.close();
      };
    }
  } catch (error) {
    if (!isBusy(error) && before === identityOf(path)) {
      lock.close();
      throw error;
    }
  }
  lock.close();
  return undefined;
}

function identityOf(path: string): bigint | undefined {
  return statSync(path, { bigint: true, throwIfNoEntry: false })?.ino;
}

function removeIfPossible(path: string): void {
  try {
    rmSync(path);
  } catch {
    // Windows keeps a file that is open. Left behind, it does no harm.
  }
}
