import type { OpenSqlite, SqliteHandle } from "../../contracts/sqlite-handle.js";
import { registerFunctions } from "./functions.js";
import { registerQueryFunctions } from "./query-functions.js";

/** A handle that has the functions which our SQL calls. */
export function openHandle(open: OpenSqlite, path: string, readonly = false): SqliteHandle {
  const database = open(path, readonly);
  registerFunctions(database);
  registerQueryFunctions(database);
  return database;
}
