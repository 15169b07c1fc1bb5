import { quoteName, select, selectTexts } from "../../../runtime/for-compiler.js";
import type { Copier } from "../../contracts/copier.js";

const COUNTER = "pg_get_serial_sequence($1, $2)::regclass";

const IMMEDIATE_KEYS = `
  SELECT format('ALTER TABLE %s ALTER CONSTRAINT %I', conrelid::regclass, conname)
  FROM pg_constraint
  WHERE contype = 'f' AND NOT condeferrable AND conparentid = 0
    AND connamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())`;

export const copier: Copier = {
  async readCounter(connection, table, column) {
    const sql = `SELECT pg_sequence_last_value(${COUNTER})::text`;
    const [row] = await select(connection, sql, [quoteName(table), column]);
    return BigInt(String(row?.[0] ?? 0));
  },
  async advanceCounter(connection, table, column, id) {
    if (id <= (await this.readCounter(connection, table, column))) return;
    const values = [quoteName(table), column, String(id)];
    await select(connection, `SELECT setval(${COUNTER}, $3::bigint)`, values);
  },
  async empty(connection, tables) {
    if (tables.length > 0) await connection.script(`TRUNCATE ${tables.map(quoteName).join(", ")}`);
  },
  // Unlike session_replication_role, this needs no superuser, and the references are still checked.
  async deferringReferences(connection, load) {
    const keys = await selectTexts(connection, IMMEDIATE_KEYS);
    for (const key of keys) await connection.script(`${key} DEFERRABLE`);
    await connection.script("SET CONSTRAINTS ALL DEFERRED");
    await load();
    await connection.script("SET CONSTRAINTS ALL IMMEDIATE");
    for (const key of keys) await connection.script(`${key} NOT DEFERRABLE`);
  },
};
