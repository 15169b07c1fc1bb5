// Adopts the corpus's databases through the real command, which is too slow for every test run:
//   DSM_CORPUS=... npx tsx test/compiler/adopt/corpus.ts
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as assert from "uvu/assert";
import { postgres, sqlite } from "../../support/backends.js";
import { dsmcOk } from "../../support/command.js";
import { startPostgres } from "../../support/postgres-server.js";
import { scratchFolder } from "../../support/scratch.js";
import { typecheck } from "../../support/typecheck.js";
import { schemaOf } from "../migrate/support/history.js";
import { corpusText, databaseOf, schemaIn } from "./support.js";

const [only = ""] = process.argv.slice(2);
const server = await startPostgres();
process.env.DSM_TEST_POSTGRES = server.url;
let failures = 0;

async function attempt(name, run) {
  if (!name.includes(only)) return;
  try {
    await run();
    console.log(`ok   ${name}`);
  } catch (error) {
    failures++;
    console.log(`FAIL ${name}: ${error.message}\n${error.details ?? ""}`);
  }
}

/** As a new user would, with no edit. Gives the number of rows in the models and in the views. */
async function adopt(backend, sql) {
  const url = await databaseOf(backend, sql);
  const folder = scratchFolder({ ".env": `DATABASE_URL=${url}` });
  for (const command of ["pull", "migrate new init", "migrate baseline", "migrate verify"]) {
    await dsmcOk(folder, ...command.split(" "));
  }
  assert.is(await typecheck(folder), "");
  const { models, views } = schemaOf(schemaIn(folder));
  const db = await (
    await import(pathToFileURL(join(folder, "generated/index.ts")).href)
  ).connect(url);
  const counts = [0, 0];
  for (const { kind, repository, table, columns } of [...models.values(), ...views.values()]) {
    const rows = await db[repository].findAll();
    const stored = await backend.sql(
      url,
      `select ${columns.map(({ column }) => `cast("${column}" as text) as "${column}"`)} from "${table}"`,
    );
    const texts = (list, valueOf) =>
      list
        .map((row) => columns.map((field) => comparable(valueOf(row, field), field)).join("|"))
        .sort();
    assert.ok(
      texts(rows, (row, { name }) => row[name]).join() ===
        texts(stored, (row, { column }) => row[column]).join(),
      table,
    );
    counts[Number(kind === "view")] += rows.length;
  }
  await db.close();
  return { url, folder, counts, sizes: [models.size, views.size] };
}

function comparable(value, { type }) {
  if (value instanceof Date) return value.toISOString();
  // Stored as a day, or as a day and a time in UTC.
  if (value !== null && type.kind === "datetime")
    return `${value.slice(0, 10)}T${value.slice(11) || "00:00:00"}.000Z`;
  return value !== null && ["decimal", "float"].includes(type.kind)
    ? Number(value).toFixed(6)
    : String(value);
}

await attempt("Chinook is adopted on SQLite", async () => {
  const { counts, sizes } = await adopt(
    sqlite,
    `begin; ${corpusText("sql/chinook/Chinook_Sqlite.sql")}; commit`,
  );
  assert.equal(
    [sizes, counts],
    [
      [11, 0],
      [15_607, 0],
    ],
  );
});

await attempt("Chinook is adopted on PostgreSQL", async () => {
  const script = corpusText("sql/chinook/Chinook_PostgreSql.sql");
  // What comes before the line for psql drops and creates a database.
  const { counts, sizes } = await adopt(postgres, script.split(/^\\c .*$/m)[1]);
  assert.equal(
    [sizes, counts],
    [
      [11, 0],
      [15_607, 0],
    ],
  );
});

await attempt("Sakila is adopted, and a rebuild keeps its rows, triggers and views", async () => {
  const parts = ["schema", "data.derived"].map((part) =>
    corpusText(`sql/sakila/sqlite-sakila-${part}.sql`),
  );
  const { url, folder, counts, sizes } = await adopt(sqlite, parts.join(";\n"));
  assert.equal([sizes, counts[0]], [[16, 5], 46_273]);

  const state = async () => [
    await sqlite.sql(
      url,
      "select name, sql from sqlite_schema where type in ('trigger', 'view', 'index') order by name",
    ),
    ...(await Promise.all(
      ["film", "film_actor", "film_list"].map((name) => sqlite.sql(url, `select * from ${name}`)),
    )),
  ];
  const before = JSON.stringify(await state());
  writeFileSync(join(folder, "schema.dsm"), schemaIn(folder).replace("= 4.99", "= 5.99"));
  for (const command of ["migrate new dearer", "migrate up", "migrate verify"])
    await dsmcOk(folder, ...command.split(" "));
  const last = readdirSync(join(folder, "migrations")).sort().at(-1);
  assert.match(
    readFileSync(join(folder, "migrations", last, "sqlite.up.sql"), "utf8"),
    "dsm:rebuild",
  );
  assert.ok(JSON.stringify(await state()) === before, "nothing else has changed");
  await sqlite.sql(url, "update film set last_update = 'old' where film_id = 1");
  assert.equal(await sqlite.sql(url, "select 1 from film where last_update = 'old'"), []);
});

await server.stop();
process.exit(failures > 0 ? 1 : 0);
