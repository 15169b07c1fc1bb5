import type { Connection } from "../../../contracts/connection.js";
import { select } from "../../../contracts/plain-sql.js";
import { messageOf } from "../../../errors.js";
import { quoteName } from "../../../sql-text/quote.js";

/**
 * The views and triggers that no longer compile, each with SQLite's reason. SQLite itself notices
 * only when they are used.
 */
export async function brokenDependents(connection: Connection): Promise<Map<string, string>> {
  const probes = new Map<string, string>();
  const objects = await select(
    connection,
    "SELECT DISTINCT type, tbl_name FROM sqlite_schema WHERE type IN ('view', 'trigger')",
  );
  for (const [type, name] of objects) {
    const table = quoteName(String(name));
    if (type === "view") {
      probes.set(`the view ${String(name)}`, `SELECT * FROM ${table}`);
      continue;
    }
    const columns = await writableColumns(connection, String(name));
    const assignments = columns.map((column) => `${column} = ${column}`).join(", ");
    probes.set(`an INSERT trigger on ${String(name)}`, `INSERT INTO ${table} DEFAULT VALUES`);
    probes.set(`an UPDATE trigger on ${String(name)}`, `UPDATE ${table} SET ${assignments}`);
    probes.set(`a DELETE trigger on ${String(name)}`, `DELETE FROM ${table}`);
  }

  const broken = new Map<string, string>();
  for (const [subject, statement] of probes) {
    try {
      await connection.script(`EXPLAIN ${statement}`);
    } catch (error) {
      broken.set(subject, messageOf(error));
    }
  }
  return broken;
}

/** A broken view has none, and is reported for itself. */
async function writableColumns(connection: Connection, table: string): Promise<string[]> {
  const sql = "SELECT name FROM pragma_table_info(?)";
  const rows = await select(connection, sql, [table]).catch(() => []);
  return rows.map(([name]) => quoteName(String(name)));
}
