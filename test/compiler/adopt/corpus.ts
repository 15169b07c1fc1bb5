// Adopts the corpus's databases through the real command, which is too slow for every test run:
//   DSM_CORPUS=... npx tsx test/compiler/adopt/corpus.ts
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { isDeepStrictEqual } from "node:util";
import * as assert from "uvu/assert";
import { mysqlSyntax } from "../../../runtime/drivers/mysql/sql-syntax.js";
import { splitScript } from "../../../runtime/sql-text/split-script.js";
import { mysql, postgres, sqlite } from "../../support/backends.js";
import { dsmcOk } from "../../support/command.js";
import { startMariadb } from "../../support/mariadb-server.js";
import { startPostgres } from "../../support/postgres-server.js";
import { scratchFolder } from "../../support/scratch.js";
import { typecheck } from "../../support/typecheck.js";
import { schemaOf } from "../migrate/support/history.js";
import { corpusText, databaseOf, schemaIn } from "./support.js";

const IN_UTC = "set time_zone = '+00:00', group_concat_max_len = 1000000";

const [only = ""] = process.argv.slice(2);
const servers = [];
let failures = 0;

async function serve(variable, start) {
  if (process.env[variable]) return;
  servers.push(await start());
  process.env[variable] = servers.at(-1).url;
}

async function attempt(name, run) {
  if (!name.includes(only)) return;
  try {
    if (name.includes("PostgreSQL")) await serve("DSM_TEST_POSTGRES", startPostgres);
    if (name.includes("MariaDB")) await serve("DSM_TEST_MYSQL", startMariadb);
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
    const [setUp, text] = backend === mysql ? [`${IN_UTC};`, "char"] : ["", "text"];
    const casts = columns.map(({ column }) => `cast("${column}" as ${text}) as "${column}"`);
    const stored = await backend.sql(url, `${setUp}select ${casts} from "${table}"`);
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
  if (typeof value === "boolean") return String(Number(value));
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

/** The sample's statements, less those that choose its database, for a session in UTC. */
function forMariadb(...scripts) {
  const statements = scripts
    .flatMap((script) => splitScript(script.replaceAll(" sakila.", " "), mysqlSyntax))
    .filter(({ kind }) => kind === "statement")
    .map(({ sql }) => sql)
    .filter((sql) => !/^((DROP|CREATE) (SCHEMA|DATABASE)|USE|PRAGMA) /.test(sql));
  return [IN_UTC, "set foreign_key_checks = 0", ...statements].join(";\n");
}

await attempt("Chinook is adopted on MariaDB", async () => {
  const script = forMariadb(corpusText("sql/chinook/Chinook_MySql.sql"));
  const { counts, sizes } = await adopt(mysql, script);
  assert.equal([...sizes, ...counts], [11, 0, 15_607, 0]);
});

await attempt("Sakila is adopted on MariaDB, and keeps all it has through a change", async () => {
  const schema = corpusText("sql/sakila/mysql-sakila-schema.sql");
  const rows = corpusText("sql/sakila/sqlite-sakila-data.derived.sql").replace(
    "BEGIN;",
    "START TRANSACTION;",
  );
  const { url, folder, counts, sizes } = await adopt(mysql, forMariadb(schema, rows));
  // Triggers fill film_text. The view actor_info runs as its invoker, and stays unmanaged.
  assert.equal([...sizes, counts[0]], [16, 6, 47_273]);

  const here = (column) => `where ${column}_schema = database() order by 1`;
  const queries = [
    `select trigger_name, action_statement from information_schema.triggers ${here("trigger")}`,
    `select table_name, view_definition, security_type, is_updatable from information_schema.views ${here("table")}`,
    `select routine_name, routine_definition from information_schema.routines ${here("routine")}`,
    ...["film", "film_text", "film_actor", "film_list", "actor_info", "sales_by_film_category"].map(
      (name) => `select * from ${name}`,
    ),
  ];
  const state = () => Promise.all(queries.map((query) => mysql.sql(url, query)));
  const before = await state();
  const changed = schemaIn(folder)
    .replace("= 4.99", "= 5.99")
    .replace(/(model Film \{[^}]*?title: +)string\(255\)/, "$1string(200)")
    .replace("`NC-17`", "`NC-17`, Unrated");
  writeFileSync(join(folder, "schema.dsm"), changed);
  for (const command of ["migrate new dearer", "migrate up", "migrate verify"])
    await dsmcOk(folder, ...command.split(" "));
  const after = await state();
  const differing = queries.filter((_, place) => !isDeepStrictEqual(before[place], after[place]));
  assert.equal(differing, []);
  const [{ "Create Table": table }] = await mysql.sql(url, "show create table film");
  for (const part of [
    "varchar(200) NOT",
    "'Unrated') DEFAULT 'G'",
    "5.99",
    "ON UPDATE current_timestamp",
  ])
    assert.match(table, part);
  await mysql.sql(url, "update film set title = 'NEW' where film_id = 1");
  assert.equal(await mysql.sql(url, "select film_id from film_text where title = 'NEW'"), [
    { film_id: 1 },
  ]);
});

await Promise.all(servers.map((server) => server.stop()));
process.exit(failures > 0 ? 1 : 0);
