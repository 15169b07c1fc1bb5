import type { Connection } from "../../../contracts/connection.js";
import type { RebuildDirective } from "../../../contracts/migration-dialect.js";
import { ignoringFailure, select } from "../../../contracts/plain-sql.js";
import { messageOf } from "../../../errors.js";
import { quoteName } from "../../../sql-text/quote.js";
import { isWord } from "../../../sql-text/tokens.js";
import type { CopyStatement } from "./copy-statement.js";
import { brokenDependents } from "./dependents.js";
import type { MergedTable } from "./merge-definitions.js";
import { fold, piecesOf } from "./pieces.js";
import { parseTable, type TableDefinition } from "./table-definition.js";

interface SchemaObject {
  readonly type: string;
  readonly name: string;
  readonly sql: string;
}

export interface LiveTable {
  readonly definition: TableDefinition;
  /** Its indexes and triggers, which go when it is dropped. */
  readonly dependents: readonly SchemaObject[];
}

export interface Replacement {
  /** What the new table is called until the old one is gone. */
  readonly name: string;
  readonly merged: MergedTable;
  readonly copy: CopyStatement;
}

/** Foreign keys are off. See https://sqlite.org/lang_altertable.html */
export async function replaceTable(
  connection: Connection,
  directive: RebuildDirective,
  { definition: live, dependents }: LiveTable,
  replacement: Replacement,
): Promise<void> {
  const { merged, copy } = replacement;
  const [table, temporary] = [quoteName(directive.table), quoteName(replacement.name)];
  const brokenBefore = await brokenDependents(connection);

  await connection.script("SAVEPOINT dsm_rebuild");
  try {
    const body = merged.definitions.join(",\n  ");
    await connection.script(`CREATE TABLE ${temporary} (\n  ${body}\n) ${live.options}`.trimEnd());
    await copyRows(connection, replacement.name, copy, merged, directive);
    await keepCounter(connection, live.name, replacement.name, body);
    await connection.script(`DROP TABLE ${table}`);
    await connection.script(
      `PRAGMA legacy_alter_table = ON; ALTER TABLE ${temporary} RENAME TO ${table};` +
        "PRAGMA legacy_alter_table = OFF",
    );
    for (const object of dependents) await restore(connection, object);
    for (const [subject, reason] of await brokenDependents(connection)) {
      if (!brokenBefore.has(subject)) throw wouldBreak(subject, reason);
    }
  } catch (error) {
    // Outside a transaction, nothing else would bring the old table back.
    await ignoringFailure(() => connection.script("ROLLBACK TO dsm_rebuild; RELEASE dsm_rebuild"));
    // Users know the table by its own name.
    if (error instanceof Error)
      error.message = error.message.replaceAll(replacement.name, directive.table);
    throw error;
  }
  await connection.script("RELEASE dsm_rebuild");
}

export async function readTable(connection: Connection, table: string): Promise<LiveTable> {
  const rows = await select(
    connection,
    `SELECT type, name, sql FROM sqlite_schema
     WHERE tbl_name = ? COLLATE NOCASE AND sql IS NOT NULL ORDER BY rowid`,
    [table],
  );
  const objects = rows.map(([type, name, sql]) => ({
    type: String(type),
    name: String(name),
    sql: String(sql),
  }));
  const own = objects.find(({ type }) => type === "table");
  if (!own) throw new Error(`There is no table ${table} to rebuild.`);
  return { definition: parseTable(own.sql), dependents: objects.filter((item) => item !== own) };
}

async function copyRows(
  connection: Connection,
  target: string,
  { values, source }: CopyStatement,
  { untouched }: MergedTable,
  directive: RebuildDirective,
): Promise<void> {
  const listed = new Set(directive.columns.map(fold));
  // A value that someone has edited into the script counts, whether or not its column is listed.
  const planned = values.filter(
    ({ column, sql }) =>
      listed.has(fold(column)) || (sql !== quoteName(column) && column !== "_rowid_"),
  );
  const copied = [
    ...untouched
      .filter((name) => !planned.some(({ column }) => fold(column) === fold(name)))
      .map((column) => ({ column, sql: quoteName(column) })),
    ...planned,
  ];
  // A full-text index made by hand knows rows by their rowid.
  if (source === quoteName(directive.table) && (await hasHiddenRowid(connection, target))) {
    copied.push({ column: "_rowid_", sql: "_rowid_" });
  }
  if (copied.length === 0) copied.push({ column: "_rowid_", sql: "NULL" });
  const columns = copied.map(({ column }) => quoteName(column)).join(", ");
  const selected = copied.map(({ sql }) => sql).join(", ");
  // OR ABORT overrules a table's own ON CONFLICT, which could drop rows without a word.
  await connection.script(
    `INSERT OR ABORT INTO ${quoteName(target)} (${columns}) SELECT ${selected} FROM ${source}`,
  );
}

/** The rowid is a column of its own only where no INTEGER PRIMARY KEY stands for it. */
async function hasHiddenRowid(connection: Connection, table: string): Promise<boolean> {
  const [row] = await select(
    connection,
    `SELECT NOT wr
       AND NOT EXISTS (SELECT 1 FROM pragma_table_xinfo(t.name) WHERE lower(name) = '_rowid_')
       AND (EXISTS (SELECT 1 FROM pragma_index_list(t.name) WHERE origin = 'pk')
         OR NOT EXISTS (SELECT 1 FROM pragma_table_info(t.name) WHERE pk))
     FROM pragma_table_list AS t WHERE schema = 'main' AND name = ?`,
    [table],
  );
  return Boolean(row?.[0]);
}

/** The copy counts only up to the highest id left, and ids of deleted rows must not come back. */
async function keepCounter(
  connection: Connection,
  from: string,
  to: string,
  body: string,
): Promise<void> {
  if (!piecesOf(body).some((piece) => isWord(piece, "AUTOINCREMENT"))) return;
  const run = (sql: string, ...parameters: string[]): unknown =>
    connection.run({ sql, writes: true }, parameters);
  const highest = "SELECT max(seq) FROM sqlite_sequence WHERE name IN (?, ?)";
  await run(`UPDATE sqlite_sequence SET seq = (${highest}) WHERE name = ?`, from, to, to);
}

async function restore(connection: Connection, { type, name, sql }: SchemaObject): Promise<void> {
  try {
    await connection.script(sql);
  } catch (error) {
    throw wouldBreak(`the ${type} ${name}`, messageOf(error));
  }
}

function wouldBreak(subject: string, reason: string): Error {
  return new Error(`the change would break ${subject} (${reason}).`);
}
