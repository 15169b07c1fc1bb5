import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import { quoteName } from "../../sql-text/quote.js";
import { objectText } from "./print-json.js";
import type { SourceFile } from "./source-file.js";
import type { FileTable } from "./structure.js";

/**
 * Gives what renders the counters' file. It lists only those that are ahead of their table's
 * highest id, so that adding a row changes no file but the row's.
 */
export function counterRenderer(
  database: SqliteHandle,
  tables: readonly FileTable[],
): () => string | null {
  if (!hasCounters(database)) return () => null;
  const counted = tables.filter(({ sql, key }) => key.length === 1 && /autoincrement/i.test(sql));
  const queries = counted.map(({ name, key }) => {
    const highest = `SELECT max(${quoteName(key[0]!.name)}) FROM main.${quoteName(name)}`;
    const sql = `SELECT CAST(seq AS TEXT) FROM main.sqlite_sequence
      WHERE name = ? AND seq > coalesce((${highest}), 0)`;
    return { name, query: database.prepare<[string], string>(sql).pluck() };
  });
  return () => {
    const ahead = queries.flatMap(({ name, query }) =>
      query.all(name).map((counter) => [name, counter] as const),
    );
    return ahead.length > 0 ? `${objectText(ahead)}\n` : null;
  };
}

export function loadCounters(database: SqliteHandle, file: SourceFile): void {
  const root = file.parse();
  if (root.kind !== "object") return file.fail(root.offset, "The file must hold one object.");
  for (const [table, { value }] of hasCounters(database) ? root.members : []) {
    if (value.kind !== "number" || !/^\d{1,19}$/.test(value.text)) {
      return file.fail(value.offset, "A counter must be a whole number.");
    }
    // A higher id among the rows still counts: https://sqlite.org/autoinc.html
    database
      .prepare("DELETE FROM main.sqlite_sequence WHERE name = ? AND seq < CAST(? AS INTEGER)")
      .run(table, value.text);
    database
      .prepare(
        `INSERT INTO main.sqlite_sequence SELECT ?, CAST(? AS INTEGER)
        WHERE ? NOT IN (SELECT name FROM main.sqlite_sequence)`,
      )
      .run(table, value.text, table);
  }
}

function hasCounters(database: SqliteHandle): boolean {
  const sql = "SELECT 1 FROM main.sqlite_schema WHERE name = 'sqlite_sequence'";
  return database.prepare(sql).get() !== undefined;
}
