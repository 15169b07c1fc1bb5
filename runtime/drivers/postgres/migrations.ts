import type { Connection } from "../../contracts/connection.js";
import type { MigrationDialect, WaitForLock } from "../../contracts/migration-dialect.js";
import { commitAfter, ignoringFailure, select, selectTexts } from "../../contracts/plain-sql.js";
import { CURRENT_SCHEMA, postgresSyntax } from "./sql-syntax.js";

/** "dsmc" as a number, and the schema: projects in different schemas do not wait for each other. */
const LOCK_KEY = "1685286243, coalesce(hashtext(current_schema()), 0)";

/** What the schema holds, less extensions' objects and those that are part of another. */
const DROP_STATEMENTS = `
  SELECT format('DROP %s IF EXISTS %s CASCADE',
    CASE WHEN o.type IN ('function', 'procedure', 'aggregate') THEN 'routine' ELSE o.type END,
    o.identity)
  FROM pg_depend d, pg_identify_object(d.classid, d.objid, 0) o
  WHERE d.refclassid = 'pg_namespace'::regclass AND d.refobjid = ${CURRENT_SCHEMA}
    AND d.classid IN
      ('pg_class'::regclass, 'pg_type'::regclass, 'pg_proc'::regclass, 'pg_collation'::regclass)
    AND NOT EXISTS (
      SELECT FROM pg_depend part
      WHERE part.classid = d.classid AND part.objid = d.objid AND part.objsubid = 0
        AND part.refobjid <> part.objid AND part.deptype IN ('e', 'i'))`;

// Locks are tried, never awaited: CREATE INDEX CONCURRENTLY waits for every running statement,
// and would deadlock with one that waits for it.
export const migrations: MigrationDialect = {
  syntax: postgresSyntax,
  tableNames: (executor) =>
    selectTexts(
      executor,
      `SELECT relname FROM pg_class
       WHERE relnamespace = ${CURRENT_SCHEMA} AND relkind IN ('r', 'p') ORDER BY relname`,
    ),

  adviceOn(error) {
    const { code, detail = "" } = Object(error) as { code?: string; detail?: string };
    if (code === "55P04")
      return "Rows can hold a new member of an enum from the next migration on.";
    if (!/^(0A000|2BP01)$/.test(code ?? "") || !/\bview\b/.test(detail)) return undefined;
    return "That view is not in the schema. Drop it at the start of the script, and create it again at the end.";
  },

  async atomically(connection, wait, work) {
    await beginLocked(connection, wait);
    return commitAfter(connection, async () => {
      // A limit that suits a program's queries is far too short for rewriting a table.
      await connection.script("SET LOCAL statement_timeout = 0");
      return work();
    });
  },

  async exclusively(connection, wait, work) {
    const holder = await connection.companion?.();
    return holder
      ? besideLock(connection, holder, wait, work)
      : underSessionLock(connection, wait, work);
  },

  async dropEverything(connection) {
    for (const sql of await selectTexts(connection, DROP_STATEMENTS)) await connection.script(sql);
  },
};

/** A lock that ends with the transaction also works behind a transaction pooler. */
function beginLocked(connection: Connection, wait: WaitForLock): Promise<void> {
  return wait(async () => {
    // Each statement must see what the lock's last holder committed.
    await connection.begin({ isolation: "readCommitted" });
    const locked = await tryLock(connection, "pg_try_advisory_xact_lock");
    if (!locked) await connection.rollback();
    return locked;
  });
}

async function underSessionLock<T>(
  connection: Connection,
  wait: WaitForLock,
  work: () => Promise<T>,
): Promise<T> {
  const [limits = []] = await select(
    connection,
    "SELECT current_setting('statement_timeout'), current_setting('lock_timeout')",
  );
  await wait(() => tryLock(connection, "pg_try_advisory_lock"));
  try {
    await connection.script("SET statement_timeout = 0");
    return await work();
  } finally {
    await ignoringFailure(async () => {
      // A script that manages its own transactions may have failed inside one.
      await connection.rollback();
      await select(
        connection,
        `SELECT pg_advisory_unlock(${LOCK_KEY}),
           set_config('statement_timeout', $1, false), set_config('lock_timeout', $2, false)`,
        limits,
      );
    });
  }
}

/** Behind a pooler only a transaction keeps its session, so `holder` has the lock in one. */
async function besideLock<T>(
  connection: Connection,
  holder: Connection,
  wait: WaitForLock,
  work: () => Promise<T>,
): Promise<T> {
  try {
    await beginLocked(holder, wait);
    // This also drops the last statement's snapshot, which CREATE INDEX CONCURRENTLY would wait for.
    await holder.script("SET LOCAL idle_in_transaction_session_timeout = 0");
    return await work();
  } finally {
    await ignoringFailure(() => connection.rollback());
    await holder.rollback();
    holder.release();
  }
}

async function tryLock(connection: Connection, lockFunction: string): Promise<boolean> {
  const [row] = await select(connection, `SELECT ${lockFunction}(${LOCK_KEY})`);
  return row?.[0] === true;
}
