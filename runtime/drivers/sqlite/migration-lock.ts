import { rmSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { openSqlite } from "../../platform/node/sqlite/index.js";
import { tryFileLock, type Release } from "./file-lock.js";

/**
 * Tries to take the migration lock of a database file, and gives what releases it. The lock is on a
 * file beside the database, so that it outlasts the database's own transactions.
 */
export function tryMigrationLock(databasePath: string): Release | undefined {
  const path = `${databasePath}-migrating`;
  if (identityOf(path) === undefined) openSqlite(path).close();
  const before = identityOf(path);
  // The last holder may remove the file in between, and a lock on that one stops nobody.
  const isSameFile = (): boolean => before !== undefined && before === identityOf(path);
  let release: Release | undefined;
  try {
    release = tryFileLock(path, dirname(path));
  } catch (error) {
    if (before === identityOf(path)) throw error;
  }
  if (!release || !isSameFile()) return void release?.();
  return () => {
    removeIfPossible(path);
    release();
  };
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
