import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { importPrisma } from "../../../compiler/adopt/prisma/index.js";
import { pull } from "../../../compiler/adopt/pull/index.js";
import { dialects } from "../../../compiler/dialects/index.js";
import { formatSchema } from "../../../compiler/ide/format.js";
import { snapshotOf } from "../../../compiler/snapshot/index.js";
import { describeDifference, describeFinding } from "../../../compiler/verify/index.js";
import { prepareDatabase } from "../../../runtime/migration-runner/index.js";
import { openDriver } from "../../../runtime/node.js";
import { findDrift } from "../../support/compiler.js";
import { buildProject } from "../../support/project.js";
import { record, schemaOf } from "../migrate/support/history.js";

const corpus = process.env.DSM_CORPUS;

export const corpusTest = corpus && existsSync(join(corpus, "SOURCES.md")) ? test : test.skip;
export const corpusText = (path) => readFileSync(join(corpus, path), "utf8").replace(/^\ufeff/, "");
export const corpusNames = (path) => readdirSync(join(corpus, path)).sort();

export const schemaIn = (folder) => readFileSync(join(folder, "schema.dsm"), "utf8");

export async function databaseOf(backend, sql) {
  const url = await backend.createUrl();
  await backend.sql(url, sql);
  return url;
}

async function reading(url, work) {
  const driver = await openDriver(url, { readOnly: true });
  return work(driver, driver.dialect.name).finally(() => driver.close());
}

/** As the commands write it. `lines` has each line with its spacing evened out. */
async function formatted(result) {
  const text = await formatSchema(
    { path: "schema.dsm", text: result.text },
    { readSettings: false },
  );
  const lines = text.split("\n").map((line) => line.trim().replace(/ +/g, " "));
  return { ...result, text, lines, schema: schemaOf(text) };
}

export function driftOf(url, schema) {
  return reading(url, async (driver, target) => {
    const { differences, unmanaged } = await findDrift(driver, target, snapshotOf(schema));
    return {
      differences: differences.map(describeDifference),
      unmanaged: unmanaged.map(describeFinding),
    };
  });
}

/** Pulls a database, which must then match the schema. */
export async function pulled(url) {
  const settings = { url: { env: "DATABASE_URL" } };
  const result = await formatted(
    await reading(url, (driver, target) => pull(driver, target, settings, dialects)),
  );
  const { differences, unmanaged } = await driftOf(url, result.schema);
  assert.equal(differences, [], result.text);
  return { ...result, url, unmanaged };
}

export const pulledFrom = async (backend, sql) => pulled(await databaseOf(backend, sql));

export async function imported(text, options) {
  return formatted(await importPrisma([{ path: "prisma/schema.prisma", text }], dialects, options));
}

export const ddlOf = (schema, target) => dialects[target].createSchema(snapshotOf(schema));

/** Compares with the white space between words evened out, so a wrapped line counts too. */
export function assertHas({ text }, ...expected) {
  const plain = (each) =>
    each
      .replace(/\s+/g, " ")
      .replace(/([([]) | (?=[)\]])/g, "$1")
      .replace(/,(?=[)\]])/g, "");
  const missing = expected.filter((line) => !plain(text).includes(`${plain(line)} `));
  assert.equal(missing, [], text);
}

/** Runs `work` with the generated `db` of a schema, on a database that exists. */
export async function withRepositories(text, url, work) {
  const { generated } = await buildProject(text);
  const db = await generated.connect(url, { checkMigrations: false });
  return work(db).finally(() => db.close());
}

/** Migrates a database that is as `before` describes it to `after`, and gives its drift then. */
export async function migrate(url, before, after, options) {
  const [baseline, change] = record(record([], before), after, options);
  const nothing = { sqlite: "", postgres: "", mysql: "" };
  const migrations = [{ ...baseline, up: nothing }, change];
  const driver = await openDriver(url);
  await prepareDatabase(
    driver,
    { migrations, schema: nothing, owed: false },
    { migrate: true },
  ).finally(() => driver.close());
  return driftOf(url, schemaOf(after));
}
