import { deepStrictEqual as equal } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import { postgres } from "../../support/backends.js";
import { until } from "../../support/command.js";
import { dsmcOk } from "../../support/command-in-process.js";
import { collect, rejects } from "../../support/conformance.js";
import { scratchFolder } from "../../support/scratch.js";
import { bundleOf, column, historyOf, prepare } from "../migrations/support.js";
import { pgbouncerPath, startPgBouncer } from "./pgbouncer.js";
import { ask, connect, DELICATE, delicatePart, withTables } from "./support.js";

const all = suite("behind PgBouncer");
const test = pgbouncerPath ? all : all.skip;

/** `lenient` drops a client's `options`, where `pooler` refuses them. */
let pooler, lenient, direct, url;

if (pgbouncerPath) {
  all.before(async () => {
    pooler = await startPgBouncer(process.env.DSM_TEST_POSTGRES);
    lenient = await startPgBouncer(process.env.DSM_TEST_POSTGRES, [
      "ignore_startup_parameters = options",
    ]);
    direct = await postgres.createUrl();
    const name = new URL(direct).pathname.slice(1);
    await postgres.sql(direct, `alter database ${name} set bytea_output = 'escape'`);
    url = await withTables(pooler.before(direct));
  });
  all.after(() => Promise.all([pooler?.stop(), lenient?.stop()]));
}

test("the pooler is found out, and every kind of call works through it", async () => {
  await using db = await connect(url);
  equal((await db.health()).settings.pooler, true);
  const roundTrip = async (_, n) => {
    const insert = () => db.note.insert(DELICATE);
    const { id } = await (n % 2 ? insert() : db.transaction(() => db.transaction(insert)));
    equal(delicatePart(await db.note.findById(id)), DELICATE);
  };
  await Promise.all(Array.from({ length: 40 }, roundTrip));
  await db.note.bulkInsert(Array.from({ length: 1500 }, () => DELICATE));
  const streamed = await collect(db.note.query().stream());
  equal([streamed.length, delicatePart(streamed.at(-1))], [1540, DELICATE]);
});

test("time limits hold, and reach no other client of the pooler", async () => {
  await using db = await connect(url, { lockTimeout: 100, statementTimeout: 1000 });
  const { id } = await db.note.insert({});
  {
    await using work = await db.begin();
    await work.note.update(id, { text: "locked" });
    await rejects(db.note.update(id, { text: "waits" }), { code: "timeout", message: /lock/ });
  }
  await rejects(ask(db, "select pg_sleep(60)"), { code: "timeout" });
  const leftovers = `select current_setting('lock_timeout') as lock,
    current_setting('statement_timeout') as statement, current_setting('bytea_output') as bytes,
    (select count(*)::int from pg_prepared_statements) as prepared`;
  for (let session = 0; session < 8; session++) {
    const found = await postgres.sql(url, leftovers);
    equal(found, [{ lock: "0", statement: "0", bytes: "escape", prepared: 0 }]);
  }
});

test("rival migrations take turns, in a transaction or not, and leave no lock", async () => {
  const server = await postgres.createUrl();
  const bundle = bundleOf({
    "1_table": "CREATE TABLE runs (n int); SELECT pg_sleep(0.05); INSERT INTO runs VALUES (1);",
    "2_index": `-- dsm:no-transaction
      INSERT INTO runs VALUES (2);
      SELECT pg_sleep(0.2);
      CREATE INDEX CONCURRENTLY runs_n ON runs (n);
      INSERT INTO runs VALUES (3);`,
  });
  const options = { migrate: true, migrationLockTimeout: 20_000 };
  const rivals = [1, 2, 3].map(() => prepare(pooler.before(server), bundle, options));
  const applied = (await Promise.all(rivals)).flatMap((result) => result.applied);
  equal(applied.sort(), ["1_table", "2_index"]);
  equal(await column(postgres, server, "select n from runs order by n"), [1, 2, 3]);
  equal(await historyOf(postgres, server), ["1_table applied", "2_index applied"]);
  const locks = `select objid from pg_locks join pg_database d on d.oid = database
    where locktype = 'advisory' and datname = current_database()`;
  equal(await column(postgres, server, locks), []);
});

test("externalChanges needs directUrl", async () => {
  const refused = connect(url, { externalChanges: true });
  await rejects(refused, { code: "connection", message: /Give directUrl/ });
  const options = { externalChanges: true, directUrl: direct, recreate: true };
  await using db = await connect(url, options);
  await using other = await connect(url, options);
  const heard = [];
  db.onChange(({ table }) => heard.push(table));
  await other.folder.insert({ id: 1 });
  await until(() => heard.length > 0, "the commit");
  equal(heard, ["folder"]);
});

/** A database with a row in `public`, and an empty schema beside that. */
async function withTenant() {
  const server = await withTables(await postgres.createUrl());
  await postgres.sql(server, "create schema tenant_a; insert into folder values (7)");
  return server;
}

const folderIds = (server, schema) => column(postgres, server, `select id from ${schema}.folder`);

test("the URL's schema holds, whether the pooler drops options or refuses them", async () => {
  for (const through of [lenient, pooler]) {
    const server = await withTenant();
    const pooled = through.before(server);
    await using db = await connect(`${pooled}?schema=tenant_a`, { recreate: true });
    await db.folder.insert({ id: 1 });
    await db.transaction(() => db.folder.insert({ id: 2 }));
    await db.note.bulkInsert(Array.from({ length: 1500 }, () => ({})));
    equal([await db.folder.count(), (await collect(db.note.query().stream())).length], [2, 1500]);
    await rejects(ask(db, "vacuum folder"), { code: "connection", message: /directUrl/ });
    equal([await folderIds(server, "tenant_a"), await folderIds(server, "public")], [[1, 2], [7]]);
    for (let session = 0; session < 5; session++) {
      equal(await column(postgres, pooled, "select current_schema()"), ["public"]);
    }
  }
});

test("a schema that another client left on one connection is not counted on", async () => {
  const server = await withTenant();
  const pooled = lenient.before(server);
  await postgres.sql(pooled, "set search_path = tenant_a");
  await using db = await connect(`${pooled}?schema=tenant_a`);
  await postgres.sql(pooled, "reset search_path");
  equal(await ask(db, "select current_schema()"), "tenant_a");
});

test("migrate reset empties the URL's schema, and no other", async () => {
  const server = await withTenant();
  const schema = "database Shop { targets: [postgres] }\nmodel Folder { id: int @id }\n";
  const project = scratchFolder({ "schema.dsm": schema });
  const address = ["--url", `${lenient.before(server)}?schema=tenant_a`];
  await dsmcOk(project, "migrate", "new", "init");
  await dsmcOk(project, "migrate", "up", ...address);
  await postgres.sql(server, "insert into tenant_a.folder values (1)");
  await dsmcOk(project, "migrate", "verify", ...address);
  const pulled = scratchFolder();
  await dsmcOk(pulled, "pull", ...address);
  equal(readFileSync(join(pulled, "schema.dsm"), "utf8").match(/^model \w+/gm), ["model Folder"]);
  await dsmcOk(project, "migrate", "reset", "--yes", ...address);
  equal([await folderIds(server, "tenant_a"), await folderIds(server, "public")], [[], [7]]);
});

test("a no-transaction migration needs its schema outside a transaction too", async () => {
  const server = await withTenant();
  const pooled = `${lenient.before(server)}?schema=tenant_a`;
  const bundle = bundleOf({
    "1_table": "CREATE TABLE folder (id int);",
    "2_row": "-- dsm:no-transaction\nINSERT INTO folder VALUES (1);",
  });
  await rejects(prepare(pooled, bundle, { migrate: true }), { message: /server itself/ });
  equal(await historyOf(postgres, `${server}?options=-csearch_path=tenant_a`), ["1_table applied"]);
  await prepare(`${server}?schema=tenant_a`, bundle, { migrate: true });
  equal([await folderIds(server, "tenant_a"), await folderIds(server, "public")], [[1], [7]]);
});

test("the other options hold too, or are refused", async () => {
  const pooled = (options) => `${lenient.before(direct)}?options=${encodeURIComponent(options)}`;
  await using db = await connect(pooled("-c role=pg_monitor -c app.tenant=o'k -c work_mem=5MB"));
  const settings = "current_user, current_setting('app.tenant'), current_setting('work_mem')";
  equal(await ask(db, `select concat_ws(' ', ${settings})`), "pg_monitor o'k 5MB");
  await using reader = await connect(pooled("-c default_transaction_read_only=on"));
  await rejects(reader.note.insert({}), { code: "readOnly" });
  for (const [options, message, more] of [
    ["-c serch_path=a", /unrecognized configuration parameter/],
    ["-c default_transaction_isolation=serializable", /Set it on the role/],
    ["-c search_path=a", /dropped the URL's schema/, { pooler: false }],
  ]) {
    await rejects(connect(pooled(options), more), { code: "connection", message });
  }
});

all.run();
