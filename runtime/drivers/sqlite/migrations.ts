import type { Connection, Executor } from "../../contracts/connection.js";
import type {
  BrokenReferences,
  MigrationDialect,
  WaitForLock,
} from "../../contracts/migration-dialect.js";
import { commitAfter, select, selectTexts } from "../../contracts/plain-sql.js";
import { messageOf } from "../../errors.js";
import { quoteName } from "../../sql-text/quote.js";
import { sqliteSyntax } from "./sql-syntax.js";

const USER_OBJECTS = "FROM main.sqlite_schema WHERE substr(name, 1, 7) <> 'sqlite_'";

/** Tries to take the migration lock of a database file, and returns what releases it. */
export type TryLock = (file: string) => Promise<(() => void) | undefined>;

export function sqliteMigrations(tryLock?: TryLock): MigrationDialect {
  async function exclusively<T>(
    connection: Connection,
    wait: WaitForLock,
    work: () => Promise<T>,
  ): Promise<T> {
    const [file] = await selectTexts(
      connection,
      "SELECT file FROM pragma_database_list WHERE name = 'main'",
    );
    let release: (() => void) | undefined;
    if (file && tryLock) await wait(async () => (release = await tryLock(file)) !== undefined);
    try {
      return await withoutForeignKeys(connection, work);
    } finally {
      release?.();
    }
  }

  return {
    syntax: sqliteSyntax,
    tableNames,
    atomically: (connection, wait, work) =>
      exclusively(connection, wait, async () => {
        await connection.begin({});
        return commitAfter(connection, work);
      }),
    exclusively,
    inProcess: true,
    brokenReferences,
    rebuild: async (connection, step) =>
      (await import("./rebuild/index.js")).rebuildTable(
        connection,
        step.directive,
        step.statements,
      ),
    dropEverything,
  };
}

function tableNames(executor: Executor): Promise<string[]> {
  return selectTexts(executor, `SELECT name ${USER_OBJECTS} AND type = 'table' ORDER BY name`);
}

/** With them on, dropping a table to rebuild it would delete its children. */
async function withoutForeignKeys<T>(connection: Connection, work: () => Promise<T>): Promise<T> {
  const setting = "SELECT foreign_keys FROM pragma_foreign_keys";
  const [before] = await selectTexts(connection, setting);
  // Inside a transaction this pragma does nothing, and says nothing: https://sqlite.org/pragma.html
  await connection.script("PRAGMA foreign_keys = OFF");
  try {
    const [now] = await selectTexts(connection, setting);
    if (now !== "0") throw new Error("SQLite did not switch foreign keys off.");
    return await work();
  } finally {
    // A rebuild that fails may leave the second one on.
    await connection.script(`PRAGMA foreign_keys = ${before}; PRAGMA legacy_alter_table = OFF`);
  }
}

async function brokenReferences(connection: Connection): Promise<BrokenReferences[]> {
  const faults: BrokenReferences[] = [];
  for (const table of await tableNames(connection)) {
    try {
      faults.push(...(await orphansOf(connection, table)));
    } catch (error) {
      // The key points at columns that are not unique, or not there.
      const message = messageOf(error);
      if (!message.startsWith("foreign key mismatch")) throw error;
      faults.push({ table, count: 0, message });
    }
  }
  return faults;
}

async function orphansOf(connection: Connection, table: string): Promise<BrokenReferences[]> {
  const rows = await select(
    connection,
    "SELECT parent, count(*), CAST(min(rowid) AS TEXT) FROM pragma_foreign_key_check(?) GROUP BY parent",
    [table],
  );
  return (rows as [string, number, string | null][]).map(([parent, count, rowid]) => {
    const orphans = `${count} ${count === 1 ? "row" : "rows"} with no match in ${parent}`;
    const first = rowid === null ? "" : ` (the first has rowid ${rowid})`;
    return { table, parent, count, message: `${table} has ${orphans}${first}` };
  });
}

async function dropEverything(connection: Connection): Promise<void> {
  // A virtual table has no pages of its own. It goes first, and takes its shadow tables along.
  const objects = await select(
    connection,
    `SELECT type, name ${USER_OBJECTS} AND type IN ('table', 'view') ORDER BY rootpage`,
  );
  for (const [type, name] of objects) {
    await connection.script(`DROP ${String(type)} IF EXISTS ${quoteName(String(name))}`);
  }
}
