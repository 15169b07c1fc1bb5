import Sqlite, { type Database } from "better-sqlite3";
import { registerFunctions } from "./functions.js";
import { registerQueryFunctions } from "./query-functions.js";

export function openHandle(path: string, readonly = false): Database {
  // Waiting for locks is left to retryWhileBusy.
  const database = new Sqlite(path, { readonly, timeout: 0 });
  registerFunctions(database);
  registerQueryFunctions(database);
  return database;
}
