// What the suites get for better-sqlite3, on a host that cannot load it.
import { builtInSqlite } from "../../../runtime/platform/node/sqlite/built-in.js";

export default function Database(path, { readonly = false, timeout = 5000 } = {}) {
  const database = builtInSqlite()(path, readonly);
  database.pragma(`busy_timeout = ${timeout}`);
  return database;
}
