import { backquoteName, select, type Connection } from "../../../runtime/for-compiler.js";
import type { Copier } from "../../contracts/copier.js";
import { append } from "../../util/collections.js";

const REFERENCE_COLUMNS = `
  SELECT table_name, constraint_name, referenced_table_name, column_name, referenced_column_name
  FROM information_schema.key_column_usage
  WHERE table_schema = database() AND referenced_table_schema = database()
  ORDER BY table_name, constraint_name, ordinal_position`;

export const copier: Copier = {
  async readCounter(connection, table) {
    // MySQL's information_schema may give yesterday's figure.
    const [row] = await select(connection, `SHOW CREATE TABLE ${backquoteName(table)}`);
    return BigInt(/^\) .*?\bAUTO_INCREMENT=(\d+)/m.exec(String(row?.[1]))?.[1] ?? 1) - 1n;
  },
  // This commits, and is the last step of a copy for that reason.
  async advanceCounter(connection, table, column, id) {
    if (id <= (await this.readCounter(connection, table, column))) return;
    await connection.script(`ALTER TABLE ${backquoteName(table)} AUTO_INCREMENT = ${id + 1n}`);
  },
  // Zero dates. The migration's session puts the mode back.
  async admitStoredValues(connection) {
    const [row] = await select(connection, "SELECT @@sql_mode");
    const modes = String(row?.[0])
      .split(",")
      .filter((mode) => !mode.startsWith("NO_ZERO_"));
    await connection.script(`SET sql_mode = '${modes.join()}'`);
  },
  // Not TRUNCATE, which commits. The migration's session puts the setting back.
  async empty(connection, tables) {
    await connection.script("SET foreign_key_checks = 0");
    for (const table of tables) await connection.script(`DELETE FROM ${backquoteName(table)}`);
  },
  async deferringReferences(connection, load) {
    await connection.script("SET foreign_key_checks = 0");
    await load();
    await connection.script("SET foreign_key_checks = 1");
    await checkReferences(connection);
  },
  async store(connection, table, columns, rows) {
    const tuples = new Array(rows.length).fill(`(${columns.map(() => "?").join()})`);
    const sql = `INSERT INTO ${backquoteName(table)} (${columns.map(backquoteName).join()}) VALUES ${tuples.join()}`;
    await connection.run({ sql, writes: true }, rows.flat());
  },
};

/** Turning the checks back on does not look at the rows that came meanwhile. */
async function checkReferences(connection: Connection): Promise<void> {
  const references = new Map<string, string[][]>();
  for (const row of await select(connection, REFERENCE_COLUMNS)) {
    const names = row.map((name) => backquoteName(String(name)));
    const id = `${names[0]}${names[1]}`;
    append(references, id, names);
  }
  for (const pairs of references.values()) {
    const [child, , parent] = pairs[0] as string[];
    const columns = pairs.map(([, , , column]) => column);
    const given = columns.map((column) => `child.${column} IS NOT NULL`);
    const equal = pairs.map(([, , , column, key]) => `parent.${key} = child.${column}`);
    const [orphan] = await select(
      connection,
      `SELECT ${columns.join()} FROM ${child} AS child WHERE ${given.join(" AND ")}
       AND NOT EXISTS (SELECT 1 FROM ${parent} AS parent WHERE ${equal.join(" AND ")}) LIMIT 1`,
    );
    if (!orphan) continue;
    throw new Error(
      `${child} has (${columns.join(", ")})=(${orphan.join(", ")}), which is not in ${parent}.`,
    );
  }
}
