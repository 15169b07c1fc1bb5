import * as assert from "uvu/assert";
import { openDriver } from "../../../runtime/drivers/open.js";
import { prepareDatabase } from "../../../runtime/migrations/index.js";

/** A bundle from `{ name: sql }` or `{ name: { sql, before, after } }`, the same for each target. */
export function bundleOf(scripts, { schema = "", owed = false } = {}) {
  const migrations = Object.entries(scripts).map(([name, script]) => {
    const { sql, ...hooks } = typeof script === "string" ? { sql: script } : script;
    return { name, up: { sqlite: sql, postgres: sql }, hooks };
  });
  return { migrations, schema: { sqlite: schema, postgres: schema }, owed };
}

export async function withDriver(url, work) {
  const driver = await openDriver(url);
  try {
    return await work(driver);
  } finally {
    await driver.close();
  }
}

/** What `connect` does to a database, and nothing more. */
export function prepare(url, bundle, options = { migrate: true }) {
  return withDriver(url, (driver) => prepareDatabase(driver, bundle, options));
}

export async function refusal(promise, ...patterns) {
  const error = await promise.then(
    () => assert.unreachable("It should have been refused."),
    (reason) => reason,
  );
  assert.is(error.code, "migration", error.stack);
  for (const pattern of patterns) assert.match(error.message, pattern, error.message);
  return error;
}

/** The first column of a query, read through the bare driver. */
export async function column(backend, url, sql) {
  return (await backend.sql(url, sql)).map((row) => Object.values(row)[0]);
}

export function tablesOf(backend, url) {
  const queries = {
    sqlite: "select name from sqlite_schema where type = 'table' and name not like 'sqlite%'",
    postgres: "select tablename from pg_tables where schemaname = 'public'",
  };
  return column(backend, url, `${queries[backend.target]} order by 1`);
}

export function historyOf(backend, url) {
  return column(backend, url, "select name || ' ' || state from dsm_migrations order by ordinal");
}
