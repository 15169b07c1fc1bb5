import { quoteName } from "../../drivers/sqlite/rebuild/pieces.js";
import { select } from "../../migrations/plain-sql.js";
import type { CopyDialect } from "./index.js";

const HAS_COUNTERS = "SELECT 1 FROM sqlite_schema WHERE name = 'sqlite_sequence'";

export const sqliteCopying: CopyDialect = {
  async readCounter(connection, table) {
    // An adopted database may have no table with AUTOINCREMENT.
    if ((await select(connection, HAS_COUNTERS)).length === 0) return 0n;
    const sql = "SELECT CAST(seq AS TEXT) FROM sqlite_sequence WHERE name = ? COLLATE NOCASE";
    const [row] = await select(connection, sql, [table]);
    return BigInt(String(row?.[0] ?? 0));
  },
  async advanceCounter(connection, table, column, id) {
    if (id <= (await this.readCounter(connection, table, column))) return;
    const write = { sql: "DELETE FROM sqlite_sequence WHERE name = ?", writes: true };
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
