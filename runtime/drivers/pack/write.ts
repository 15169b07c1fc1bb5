import type { Executor } from "../../contracts/connection.js";
import { select, selectObjects } from "../../contracts/plain-sql.js";
import { DatabaseError } from "../../errors.js";
import { quoteName } from "../../sql-text/quote.js";
import { isUsersTrigger, OBJECTS, SEARCH_PREFIX, type SchemaObject } from "../files/structure.js";
import { cellOf, type Pack, type PackedTable } from "./format.js";

/** All that a SQLite database holds. `executor` should be in a transaction. */
export async function packOf(executor: Executor): Promise<Pack> {
  const objects = await selectObjects<SchemaObject>(executor, OBJECTS);
  const tables: PackedTable[] = [];
  for (const { type, name } of objects.filter(({ name }) => !name.startsWith(SEARCH_PREFIX))) {
    if (type === "virtual")
      throw new DatabaseError(`A pack cannot keep the virtual table ${name}.`);
    if (type === "table") tables.push(await packTable(executor, name));
  }
  const definitions = objects.map(({ sql }) => sql);
  const structure = definitions.filter((sql) => !isUsersTrigger(sql));
  return { structure, tables, triggers: definitions.filter(isUsersTrigger) };
}

async function packTable(executor: Executor, name: string): Promise<PackedTable> {
  const stored = "SELECT name FROM pragma_table_xinfo(?, 'main') WHERE NOT hidden";
  const columns = (await select(executor, stored, [name])).map(([column]) => String(column));
  // In the table's own order, which is that of a query with none.
  const sql = `SELECT ${columns.map(quoteName).join()} FROM main.${quoteName(name)} NOT INDEXED`;
  const rows = await executor.rows({ sql, writes: false, wideIntegers: true }, []);
  return { name, columns, rows: rows.map((row) => row.map(cellOf)) };
}
