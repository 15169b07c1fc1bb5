import type { Connection } from "../../contracts/connection.js";
import type { MigrationDialect, WaitForLock } from "../../contracts/migration-dialect.js";
import { HISTORY_TABLE, NOTICES_TABLE } from "../../contracts/own-tables.js";
import { ignoringFailure, select, selectTexts } from "../../contracts/plain-sql.js";
import { backquoteName } from "../../sql-text/quote.js";
import { stepwise } from "./migrations-stepwise.js";
import { mysqlSyntax } from "./sql-syntax.js";

/** Locks are the whole server's, and their names are short. */
const LOCK_NAME = "concat('dsm_', left(sha2(coalesce(database(), ''), 256), 56))";

/** What a script may change, and the pool's next user must not inherit. */
const VARIABLES = [
  ...["sql_mode", "time_zone", "group_concat_max_len", "foreign_key_checks", "unique_checks"],
  ...["character_set_client", "character_set_results", "collation_connection"],
];
/** A limit that suits a program's queries is far too short for rewriting a table. */
const NO_TIME_LIMIT =
  "/*M! , @dsm_time_limit = @@max_statement_time, SESSION max_statement_time = 0 */" +
  "/*!80000 , @dsm_time_limit = @@max_execution_time, SESSION max_execution_time = 0 */";
const OLD_TIME_LIMIT =
  "/*M! , SESSION max_statement_time = @dsm_time_limit */" +
  "/*!80000 , SESSION max_execution_time = @dsm_time_limit */";

const TABLES = "FROM information_schema.tables WHERE table_schema = database()";

export const migrations: MigrationDialect = {
  syntax: mysqlSyntax,
  tableNames: (executor) =>
    selectTexts(
      executor,
      `SELECT table_name ${TABLES} AND table_type IN ('BASE TABLE', 'SYSTEM VERSIONED')
       AND table_name <> '${NOTICES_TABLE}' ORDER BY table_name`,
    ),
  // With autocommit off, a transaction starts again by itself after each change of structure.
  atomically: (connection, wait, work) =>
    exclusively(connection, wait, async () => {
      await connection.script("SET autocommit = 0");
      const result = await work();
      await connection.script("COMMIT");
      return result;
    }),
  exclusively,
  stepwise,
  dropEverything,
};

/** The lock ends with its session, which outlasts a killed client until its statement is over. */
async function exclusively<T>(
  connection: Connection,
  wait: WaitForLock,
  work: () => Promise<T>,
): Promise<T> {
  await wait(
    async () => (await selectTexts(connection, `SELECT get_lock(${LOCK_NAME}, 0)`))[0] === "1",
  );
  try {
    const kept = VARIABLES.map((name) => `@dsm_before_${name} = @@session.${name}`);
    await connection.script(`SET ${kept.join(", ")} ${NO_TIME_LIMIT}`);
    return await work();
  } finally {
    const restored = VARIABLES.map((name) => `SESSION ${name} = @dsm_before_${name}`);
    await ignoringFailure(() =>
      connection.script(
        `${stepwise.abandon}; DO release_lock(${LOCK_NAME});
         SET autocommit = 1, ${restored.join(", ")} ${OLD_TIME_LIMIT}`,
      ),
    );
  }
}

async function dropEverything(connection: Connection): Promise<void> {
  const objects = await select(
    connection,
    `SELECT IF(table_type = 'VIEW', 'VIEW', 'TABLE'), table_name ${TABLES}
     UNION ALL SELECT routine_type, routine_name FROM information_schema.routines
       WHERE routine_schema = database()
     UNION ALL SELECT 'EVENT', event_name FROM information_schema.events
       WHERE event_schema = database()`,
  );
  const tables = objects.filter(([kind]) => kind === "TABLE").map(([, name]) => String(name));
  for (const [kind, name] of objects.filter(([kind]) => kind !== "TABLE")) {
    await connection.script(`DROP ${String(kind)} IF EXISTS ${backquoteName(String(name))}`);
  }
  if (tables.length === 0) return;
  // In one statement, which the server finishes even if this process does not. If the server stops
  // instead, the history must not be what is left.
  tables.sort((a, b) => Number(b === HISTORY_TABLE) - Number(a === HISTORY_TABLE));
  await connection.script("SET foreign_key_checks = 0");
  await connection.script(`DROP TABLE IF EXISTS ${tables.map(backquoteName).join(", ")}`);
  await connection.script("SET foreign_key_checks = 1");
}
