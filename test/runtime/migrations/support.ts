import * as assert from "uvu/assert";
import { hasErrors } from "../../../compiler/diagnostics/index.js";
import { migrationFiles, recordedSnapshot } from "../../../compiler/migration-planner/index.js";
import { describeDifference, describeFinding } from "../../../compiler/verify/index.js";
import { prepareDatabase } from "../../../runtime/migration-runner/index.js";
import { openDriver } from "../../../runtime/node.js";
import { check, findDrift, planMigration } from "../../support/compiler.js";

const forEach = (valueOf) =>
  Object.fromEntries(["sqlite", "postgres", "mysql"].map((target) => [target, valueOf(target)]));

/** A bundle from `{ name: sql }` or `{ name: { sql, before, after } }`, the same for each target. */
export function bundleOf(scripts, { schema = "", owed = false } = {}) {
  const migrations = Object.entries(scripts).map(([name, script]) => {
    const { sql, ...hooks } = typeof script === "string" ? { sql: script } : script;
    return { name, up: forEach(() => sql), hooks };
  });
  return { migrations, schema: forEach(() => schema), owed };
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
    mysql: "select table_name from information_schema.tables where table_schema = database()",
  };
  return column(backend, url, `${queries[backend.target]} order by 1`);
}

export function historyOf(backend, url) {
  return column(backend, url, "select name || ' ' || state from dsm_migrations order by ordinal");
}

/** Plans a migration for each version of a schema, as `migrate new` would record them. */
export function plannedHistory(...versions) {
  const migrations = [];
  for (const text of versions) {
    const { schema, diagnostics } = check([{ path: "schema.dsm", text }]);
    assert.not(hasErrors(diagnostics), diagnostics.map(({ message }) => message).join("\n"));
    const files = migrationFiles(planMigration(schema, [...migrations]));
    const file = (name) => files.find(({ path }) => path === name)?.text;
    const scripts = (way) => forEach((target) => file(`${target}.${way}.sql`));
    const name = `${migrations.length + 1}_version`;
    const snapshot = file("snapshot.json");
    migrations.push({
      name,
      folder: name,
      snapshot,
      up: scripts("up"),
      down: scripts("down"),
      hasHooks: false,
    });
  }
  return {
    bundle: (count = migrations.length) => ({
      ...bundleOf({}),
      migrations: migrations.slice(0, count),
    }),
    snapshot: (count = migrations.length) => recordedSnapshot(migrations.slice(0, count)),
  };
}

/** The same, with the backend as the only target. */
export function historyOn({ target }, ...versions) {
  return plannedHistory(...versions.map((text) => `database D { targets: [${target}] }\n${text}`));
}

/** Drift, as the sentences that `verify` prints. */
export async function driftOf(url, snapshot) {
  const drift = await withDriver(url, (driver) => findDrift(driver, driver.dialect.name, snapshot));
  return {
    differences: drift.differences.map(describeDifference),
    unmanaged: drift.unmanaged.map(describeFinding),
  };
}
