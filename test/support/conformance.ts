import { deepStrictEqual, fail, ok } from "node:assert/strict";
import { test as uvuTest } from "uvu";
import { DataError } from "../../runtime/index.js";
import { backends } from "./backends.js";
import { buildProject, fixtureFiles } from "./project.js";

export const encryption = { keys: { k1: Buffer.alloc(32, 1).toString("base64") }, current: "k1" };

/** Children first. */
const TABLES = `note usage profile item event ticket settings tagging task label project secret
  sample shelf player guild`.split(/\s+/);

let project;

/**
 * Runs each test on every backend, over fixtures/conformance with no rows in it. A test gets
 * `db`, and `sql(text)` to reach the same database through the bare driver.
 */
export function conformance() {
  const opened = new Map();

  async function open(backend) {
    const { open, generated } = await (project ??= buildProject(fixtureFiles("conformance")));
    if (!opened.has(backend)) opened.set(backend, await open(backend, { encryption }));
    const { db, url } = opened.get(backend);
    await db.transaction(async () => {
      for (const table of TABLES) await db.kysely.deleteFrom(table).execute();
    });
    const connect = (options) => generated.connect(url, { checkMigrations: false, ...options });
    return { db, url, backend, generated, connect, sql: (text) => backend.sql(url, text) };
  }

  function test(name, body, { only = backends } = {}) {
    for (const backend of only) {
      uvuTest(`${backend.name}: ${name}`, async () => body(await open(backend)));
    }
  }

  uvuTest.after(() => Promise.all([...opened.values()].map(({ db }) => db.close())));
  return Object.assign(test, { run: uvuTest.run });
}

/** Expects a `DataError` with these properties; `message` is a pattern. Gives the error. */
export async function rejects(call, { message, ...expected }) {
  let error;
  try {
    await (typeof call === "function" ? call() : call);
  } catch (thrown) {
    error = thrown;
  }
  if (error === undefined) fail(`expected a ${expected.code} error, and the call succeeded`);
  ok(error instanceof DataError, error);
  const actual = Object.fromEntries(Object.keys(expected).map((key) => [key, error[key]]));
  deepStrictEqual(actual, expected, `${JSON.stringify(actual)}: ${error.message}`);
  if (message) ok(message.test(error.message), error.message);
  return error;
}

export const person = (name, more = {}) => ({ name, email: `${name}@example.com`, ...more });

export const pluck = (rows, field) => rows.map((row) => row[field]);

export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

/** A promise with its resolver, to put concurrent calls in a known order. */
export function gate() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}
