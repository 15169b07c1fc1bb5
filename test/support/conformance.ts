import { deepStrictEqual, fail, ok } from "node:assert/strict";
import { test as uvuTest } from "uvu";
import { SCOPE } from "../../runtime/connect/handles.js";
import { objectsOf } from "../../runtime/contracts/plain-sql.js";
import { DataError } from "../../runtime/index.js";
import { backends, backendsWith } from "./backends.js";
import { buildProject, fixtureFiles } from "./project.js";

export const encryption = { keys: { k1: Buffer.alloc(32, 1).toString("base64") }, current: "k1" };

/** Children first. */
const TABLES = `note usage profile item event ticket settings tagging task label project secret
  sample shelf guild player`.split(/\s+/);

/**
 * Runs each test on every backend, over fixtures/conformance with no rows in it. A test gets
 * `db`, and `sql(text)` to reach the same database through the bare driver, or through `db` where
 * there is no other way in. `test.secondConnection` is for one that needs that capability, and
 * the option `target` for one that is about some databases' own SQL.
 */
export function conformance({ schema = fixtureFiles("conformance"), tables = TABLES } = {}) {
  let project;
  const opened = new Map();

  async function open(backend) {
    const { open, generated } = await (project ??= buildProject(schema));
    if (!opened.has(backend)) opened.set(backend, await open(backend, { encryption }));
    const { db, url } = opened.get(backend);
    await db.transaction(async (tx) => {
      for (const table of tables) {
        // Players refer to each other, and MySQL checks that row by row.
        if (table === "player") await tx.player.query().deleteAll();
        else await tx.kysely.deleteFrom(table).execute();
      }
    });
    const connect = (options) =>
      generated.connect(url, { checkMigrations: false, ...backend.options, ...options });
    return { db, url, backend, generated, connect, sql: sqlOn(backend, url, db) };
  }

  function test(name, body, { on = backendsWith(), target } = {}) {
    for (const backend of on) {
      if (target !== undefined && ![target].flat().includes(backend.target)) continue;
      uvuTest(`${backend.name}: ${name}`, async () => body(await open(backend)));
    }
  }

  uvuTest.after(() => Promise.all([...opened.values()].map(({ db }) => db.close())));
  return Object.assign(test, {
    run: uvuTest.run,
    secondConnection: (name, body) => test(name, body, { on: backendsWith("secondConnection") }),
    /** For a slow test of a dialect's limits, which its backends all share. */
    perDialect: (name, body) => test(name, body, { on: backends }),
  });
}

function sqlOn(backend, url, db) {
  if (backend.sql) return (text) => backend.sql(url, text);
  return async (text) => objectsOf(await db[SCOPE].describe({ sql: text, writes: true }, []));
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
