import { quoteName, select, type Connection } from "../../../runtime/for-compiler.js";
import type { Copier } from "../../contracts/copier.js";

/** An adopted database may have no table with AUTOINCREMENT. */
async function hasCounters(connection: Connection): Promise<boolean> {
  const sql = "SELECT 1 FROM sqlite_schema WHERE name = 'sqlite_sequence'";
  return (await select(connection, sql)).length > 0;
}

export const copier: Copier = {
  async readCounter(connection, table) {
    if (!(await hasCounters(connection))) return 0n;
    const sql = "SELECT CAST(seq AS TEXT) FROM sqlite_sequence WHERE name = ? COLLATE NOCASE";
    const [row] = await select(connection, sql, [table]);
    return BigInt(String(row?.[0] ?? 0));
  },
  async advanceCounter(connection, table, column, id) {
    if (!(await hasCounters(connection))) return;
    if (id <= (await this.readCounter(connection, table, column))) return;
    const write = {
      sql: "DELETE FROM sqlite_sequence WHERE name = ? COLLATE NOCASE",
      writes: true,
    };
    await connection.run(write, [table]);
    await connection.run({ ...write, sql: "INSERT INTO sqlite_sequence VALUES (?, ?)" }, [
      table,
      id,
    ]);
  },
  async empty(connection, tables) {
    for (const table of tables) await connection.script(`DELETE FROM ${quoteName(table)}`);
  },
  // A migration's transaction has foreign keys off.
  deferringReferences: (_, load) => load(),
};
