// Stands in for better-sqlite3, where a suite compares with a database that no repository made.
import { loadSqlite } from "../../../runtime/platform/web/sqlite/handle.js";

const open = await loadSqlite();

export default function Database(path) {
  return open(path);
}
