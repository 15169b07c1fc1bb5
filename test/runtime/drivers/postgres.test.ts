import { deepStrictEqual as equal, match, ok } from "node:assert/strict";
import { CompiledQuery } from "kysely";
import pg from "pg";
import { test } from "uvu";
import { endsSession } from "../../../runtime/drivers/postgres/failures.js";
import { openDriver } from "../../../runtime/node.js";
import { postgres } from "../../support/backends.js";
import { until } from "../../support/command.js";
import { collect, rejects } from "../../support/conformance.js";
import { kyselyCases } from "./kysely-cases.js";
import { serverCases } from "./server-cases.js";
import { ask, connect, DELICATE, delicatePart, withTables } from "./support.js";

let url;
const sql = (text) => postgres.sql(url, text);
const notes = (count) => Array.from({ length: count }, () => ({ text: "a" }));

const OTHERS = "pg_stat_activity where datname = current_database() and pid <> pg_backend_pid()";
const dropConnections = (where = "true") =>
  sql(`select pg_terminate_backend(pid, 10000) from ${OTHERS} and ${where}`);

test.before(async () => {
  url = await withTables(await postgres.createUrl());
  const name = new URL(url).pathname.slice(1);
  await sql(`alter database ${name} set datestyle = 'German';
    alter database ${name} set bytea_output = 'escape';
    alter database ${name} set extra_float_digits = 0;
    alter database ${name} set standard_conforming_strings = off;
    alter database ${name} set deadlock_timeout = 50`);
});
test.before.each(() => sql("truncate note, folder"));

serverCases(test, {
  url: () => url,
  pausing: (seconds) => `select pg_backend_pid(), pg_sleep(${seconds})`,
  dropConnections,
  dropSleepers: () => dropConnections("query ~ 'pg_sleep'"),
});
kyselyCases(test, () => url);

test("a stream that fails in a transaction gives its own error", async () => {
  await using db = await connect(url);
  await db.folder.insert({ id: 0 });
  const dividing = db.kysely
    .selectFrom("folder")
    .select((eb) => eb(eb.lit(1), "/", eb.ref("id")).as("n"));
  const streaming = db.transaction(() => collect(dividing.stream()));
  await rejects(streaming, { code: "validation", message: /division by zero/ });
});

test("a commit that is lost is not retried, even after a deadlock", async () => {
  await using db = await connect(url, { poolSize: 1 });
  let runs = 0;
  async function work() {
    runs++;
    const deadlock = () => ask(db, "do 'begin raise deadlock_detected; end'");
    await rejects(db.transaction(deadlock), { code: "serialization" });
    await dropConnections();
  }
  const message = /may or may not be stored/;
  await rejects(db.transaction(work, { retries: 3 }), { code: "connection", message });
  equal(runs, 1);
});

test("a statement's own error is no lost connection, in any language", async () => {
  await using db = await connect(url, { poolSize: 1 });
  const before = await ask(db, "select pg_backend_pid()");
  const short = CompiledQuery.raw("select $1::int, $2::int", [1]);
  await rejects(db.kysely.executeQuery(short), { code: "database", message: /requires 2/ });
  equal(await ask(db, "select pg_backend_pid()"), before);
  const ends = (severity, code) => endsSession(Object.assign(new Error(), { severity, code }));
  equal(
    [ends("FEHLER", "23505"), ends("ВАЖНО", "57P01"), ends("FATAL", "40001")],
    [false, true, true],
  );
});

test("literals and prepared statements hold, whatever the session was given", async () => {
  await using db = await connect(url, { poolSize: 1 });
  equal(await ask(db, "select 'a\\n'"), "a\\n");
  equal([await db.note.count(), await db.note.count()], [0, 0]);
  await ask(db, "discard all");
  equal([await db.note.count(), await db.note.count()], [0, 0]);
});

test("the URL's schema is the one in use, beside its other options", async () => {
  await sql('create schema "My shop"');
  await using db = await connect(`${url}?schema=My%20shop&options=-cwork_mem%3D5MB`);
  equal(await ask(db, "select current_schema() || current_setting('work_mem')"), "My shop5MB");
});

test("statementTimeout stops the statement on the server", async () => {
  await using db = await connect(url, { statementTimeout: 300, poolSize: 1 });
  await rejects(ask(db, "select pg_sleep(60)"), { code: "timeout" });
  equal(await sql(`select from ${OTHERS} and state = 'active' and query ~ 'pg_sleep'`), []);
  equal(await db.note.count(), 0);
});

test("a connection may drop in a stream or a copy", async () => {
  await using db = await connect(url, { poolSize: 1 });
  await sql(`create function quit() returns trigger language plpgsql
      as 'begin perform pg_terminate_backend(pg_backend_pid()); return new; end';
    create trigger quit before insert on note for each row execute function quit()`);
  await rejects(db.note.bulkInsert(notes(100)), { code: "connection" });
  await sql("drop function quit cascade");

  await db.note.bulkInsert(notes(1500));
  const stream = db.note.query().stream()[Symbol.asyncIterator]();
  await stream.next();
  await dropConnections();
  await rejects(collect(stream), { code: "connection" });
  equal((await collect(db.note.query().stream())).length, 1500);
  equal((await db.health()).connections.busy, 0);
});

test("a connection that was given back cannot disturb its next holder", async () => {
  const driver = await openDriver(url, { poolSize: 1 });
  const first = await driver.acquire();
  await first.begin({});
  const cursor = await first.openCursor({ sql: "select 1", writes: false }, [], 1);
  await first.rollback();
  first.release();
  const second = await driver.acquire();
  await second.begin({});
  await second.script("insert into folder values (1)");
  await rejects(cursor.close(), { code: "transaction" });
  await second.commit();
  second.release();
  await driver.close();
  equal(await sql("select id from folder"), [{ id: 1 }]);
});

test("the application's pool is left open, and as it was", async () => {
  const pool = new pg.Pool({ connectionString: url, max: 1 });
  const state = async () => {
    const text = `select pg_backend_pid(), (select count(*) from pg_prepared_statements),
      (select string_agg(name || setting, ',') from pg_settings), now() = statement_timestamp()`;
    const client = await pool.connect();
    const { rows } = await client.query({ text, rowMode: "array" });
    const listeners = [pool.listenerCount("error"), client.listenerCount("error")];
    client.release();
    return [rows, listeners];
  };
  const before = await state();
  const db = await connect(undefined, { pool, lockTimeout: 100, externalChanges: true });
  const second = await connect(undefined, { pool, statementTimeout: 300, recreate: true });
  const reader = await connect(undefined, { pool, readOnly: true });

  const { id } = await db.note.insert(DELICATE);
  equal(delicatePart(await second.note.findById(id)), DELICATE);
  equal((await collect(db.note.query().stream())).map(delicatePart), [DELICATE]);
  await db.transaction(() => db.note.bulkInsert(notes(20)));
  await rejects(db.note.insert({ id }), { code: "unique" });
  await rejects(ask(second, "select pg_sleep(60)"), { code: "timeout" });
  await rejects(reader.note.insert({}), { code: "readOnly" });
  await rejects(ask(db, "begin"), { code: "transaction" });
  await ask(db, "vacuum note");
  {
    await using elsewhere = await connect(url);
    await using work = await elsewhere.begin();
    await work.note.update(id, { text: "locked" });
    await rejects(db.note.update(id, { text: "waits" }), { code: "timeout" });
  }
  await Promise.all([db.close(), second.close(), reader.close()]);
  equal(await state(), before);
  await pool.end();
  await rejects(connect("memory:", { pool }), { code: "connection", message: /pool/ });
});

test("a connection that drops in the application's pool does not end the process", async () => {
  const pool = new pg.Pool({ connectionString: url });
  const db = await connect(undefined, { pool });
  await dropConnections();
  equal(await db.note.count(), 0);
  await db.close();
  await pool.end();
});

test("externalChanges names the tables, and outlives a dropped connection", async () => {
  await using db = await connect(url, { externalChanges: true });
  await using other = await connect(url, { externalChanges: true });
  const heard = [];
  db.onChange(({ table, operation, count }) => heard.push(`${table} ${operation} ${count}`));
  async function hears(cause, expected) {
    await cause;
    await until(() => heard.includes(expected), expected);
    heard.length = 0;
  }
  await hears(other.note.insertMany(notes(3)), "note insert 3");
  await hears(sql("notify dsm_changes, 'folder'"), "folder unknown undefined");
  await hears(sql(`notify dsm_changes, '{"changes": [null]}'`), "* unknown undefined");
  const tables = Array.from({ length: 400 }, (_, n) => `a_table_made_by_hand_${n}`);
  await hears(other.notify(...tables), "* unknown undefined");
  await hears(dropConnections(), "* unknown undefined");
  await hears(other.folder.insert({ id: 1 }), "folder insert 1");
});

test("a URL that cannot work is refused without its password", async () => {
  for (const [wrong, message] of [
    [url.replace("test-password", "hunter2"), /password authentication failed/],
    [url.replace("test-password", "hunter2#/"), /Cannot read the PostgreSQL URL/],
    [`${url}?sslmode=always`, /sslmode in the URL is one of/],
    [`${url}?connect_timeout=soon`, /connect_timeout/],
    [`${url}?sslmode=verify-ca`, /needs sslrootcert/],
    [`${url}?sslrootcert=missing.pem`, /sslrootcert.*missing\.pem/],
    [`${url}?sslmode=require`, /does not support SSL/],
  ]) {
    const error = await rejects(connect(wrong), { code: "connection", message });
    ok(!/hunter2|test-password/.test(error.message));
  }
  await using db = await connect(`${url}?sslmode=prefer&application_name=my%20app`);
  match(await ask(db, "show application_name"), /^my app$/);
  equal((await db.health()).settings, { poolSize: 10, pooler: false });
});

test.run();
