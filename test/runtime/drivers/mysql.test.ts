import { deepStrictEqual as equal, match, ok, rejects as throws } from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { createPool } from "mysql2/promise";
import { suite } from "uvu";
import { classifyMysqlError } from "../../../runtime/drivers/mysql/failures.js";
import { Settings } from "../../../runtime/drivers/mysql/settings.js";
import { oneOf } from "../../../runtime/index.js";
import { backends, mysql } from "../../support/backends.js";
import { until } from "../../support/command.js";
import { collect, pluck, rejects } from "../../support/conformance.js";
import { startMariadb } from "../../support/mariadb-server.js";
import { repositoryRoot } from "../../support/scratch.js";
import { kyselyCases } from "./kysely-cases.js";
import { restartInTransactions, serverCases } from "./server-cases.js";
import { ask, connect, DELICATE, delicatePart, withTables } from "./support.js";

const all = suite("MySQL");
const test = backends.includes(mysql) ? all : all.skip;

let url;
const sql = (text) => mysql.sql(url, text);
const notes = (count, text = "a") => Array.from({ length: count }, () => ({ text }));

const OTHERS = "information_schema.processlist where db = database() and id <> connection_id()";

async function dropConnections(where = "true") {
  const ids = pluck(await sql(`select id from ${OTHERS} and ${where}`), "id");
  // One may have been on its way out already.
  for (const id of ids) await sql(`kill ${id}`).catch(() => {});
  while ((await sql(`select id from ${OTHERS} and id in (0, ${[0, ...ids]})`)).length > 0);
  return ids;
}

all.before.each(async () => {
  if (test !== all) return;
  url ??= await withTables(await mysql.createUrl());
  await sql("delete from note; delete from folder");
});

serverCases(test, {
  url: () => url,
  pausing: (seconds) => `select connection_id(), sleep(${seconds})`,
  dropConnections,
  dropSleepers: () => dropConnections("info like '%, sleep(%'"),
});
kyselyCases(test, () => url);

test("a server that crashes in transactions keeps just what it acknowledged", async () => {
  const settings = ["innodb-flush-log-at-trx-commit=2"];
  const server = await startMariadb({ settings });
  try {
    await withTables(server.url);
    await restartInTransactions(server);
    await mysql.sql(server.url, "set global lc_messages = 'de_DE'");
    await using db = await connect(server.url);
    await rejects(db.folder.insert({ id: 1 }), { code: "unique", fields: ["id"] });
  } finally {
    await server.stop();
  }
});

test("raw SQL cannot switch autocommit off for later writes", async () => {
  await using db = await connect(url, { poolSize: 1 });
  await rejects(ask(db, "set autocommit = 0"), { code: "transaction" });
  await db.folder.bulkInsert([{ id: 1 }]);
  await db.transaction(() => ask(db, "set autocommit = 0"));
  await db.folder.query().where({ id: 1 }).update({ id: 2 });
  equal(await sql("select id from folder"), [{ id: 2 }]);
});

test("a session is ours whatever the server's defaults, also after a migration", async () => {
  await using db = await connect(await mysql.createUrl(), { recreate: true, poolSize: 1 });
  equal(delicatePart(await db.note.insert({ id: 0, ...DELICATE })), DELICATE);
  equal(pluck(await db.note.findAll(), "id"), [0]);
  const equalTexts = db.kysely.selectNoFrom((eb) => eb(eb.val("a"), "=", "A ").as("same"));
  equal(await equalTexts.execute(), [{ same: 0 }]);
  equal(await ask(db, "select now() = utc_timestamp()"), 1);
});

test("settings that would change answers are put right, with plain values", async () => {
  const pool = createPool({ uri: url, connectionLimit: 1 });
  try {
    await pool.query(`set sql_select_limit = 20, foreign_key_checks = 0, sql_auto_is_null = 1,
      sort_buffer_size = 4194304`);
    await using db = await connect(undefined, { pool });
    await db.note.bulkInsert(notes(21));
    equal(await ask(db, "select id from note where id is null"), undefined);
    equal(
      [(await db.note.findAll()).length, await ask(db, "select @@sort_buffer_size")],
      [21, 2 ** 22],
    );
    await rejects(db.note.insert({ folderId: 1 }), { code: "foreignKey" });
  } finally {
    await pool.end();
  }
  // To MySQL, greatest() of a setting and a number is a decimal, which no setting takes.
  const settings = new Settings(
    [
      ["version", "8.4.0"],
      ["sort_buffer_size", "262144"],
    ],
    {},
  );
  match(settings.applySql(false, false), /^[^(]* sort_buffer_size = 2097152,[^(]*$/);
});

test("the rarer errors have the codes that they have elsewhere", async () => {
  await using db = await connect(await mysql.createUrl(), { poolSize: 1 });
  await ask(
    db,
    `create table parent (id int, part int, day date, primary key (id, part));
     create table child (id int unique, part int,
       foreign key (id, part) references parent (id, part) on update cascade);
     insert into parent (id, part) values (1, 1), (2, 2); insert into child values (1, 1), (2, 2)`,
  );
  for (const [text, errno, code] of [
    ["update parent set id = 1 where id = 2", 1761, "unique"],
    ["insert into parent (id) values (3)", 1364, "notNull"],
    ["update parent set day = str_to_date('a', '%Y')", 1411, "validation"],
    ["update parent set day = date '9999-12-31' + interval 1 day", 1441, "validation"],
    ["update parent set part = part div 0", 1365, "validation"],
    ["select 1e999", 1367, "validation"],
    ["kill query connection_id()", 1317, "timeout"],
    ["kill connection_id()", 1927, "connection"],
  ]) {
    equal((await rejects(ask(db, text), { code })).cause.errno, errno);
  }
});

all("the errors that only MySQL gives are known", () => {
  for (const [errno, sqlMessage, kind] of [
    [3024, "Query execution was interrupted, maximum statement execution time exceeded", "timeout"],
    [3572, "Statement aborted because lock(s) could not be acquired immediately", "timeout"],
    [1525, "Incorrect DATETIME value: 'a'", "value"],
    [3141, "Invalid JSON text in argument 1 to function cast_as_json", "value"],
    [3157, "The JSON document exceeds the maximum depth.", "value"],
    [3819, "Check constraint 'positive' is violated.", "check"],
    [1290, "The MySQL server is running with the --super-read-only option", "readOnly"],
    [4031, "The client was disconnected by the server because of inactivity.", "connection"],
  ]) {
    equal(classifyMysqlError(Object.assign(new Error(), { errno, sqlMessage })).kind, kind);
  }
  const sqlMessage = "Duplicate entry 'a' for key 'player.Player_name_key'";
  const clash = Object.assign(new Error(), { errno: 1062, sqlMessage });
  equal(classifyMysqlError(clash, "Player").constraint, "Player_name_key");
});

test("statementTimeout stops a statement, and not a stream that is read slowly", async () => {
  await sql("insert into note (text) select repeat('a', 8000) from seq_1_to_3000");
  await using db = await connect(url, { statementTimeout: 1000, poolSize: 1 });
  await rejects(ask(db, "select sleep(60)"), { code: "timeout" });
  const stream = db.note.query().stream({ batchSize: 10 })[Symbol.asyncIterator]();
  await stream.next();
  await sleep(1100);
  // The server is still sending: the rest has not been piled up in this process.
  equal((await sql(`select id from ${OTHERS} and command = 'Execute'`)).length, 1);
  equal((await collect(stream)).length, 2999);
});

test("a long stream in a transaction is as it was, whatever its loop writes", async () => {
  await using db = await connect(url, { poolSize: 1 });
  await sql("insert into note (id, text, data) select seq, seq, x'00ff' from seq_1_to_12500");
  let count = 0;
  await db.transaction(async () => {
    for await (const { id, text, data } of db.note.query().stream()) {
      if (count++ === 0) await db.note.query().updateAll({ text: "new" });
      equal([id, text, data], [count, String(count), Uint8Array.of(0, 255)]);
    }
  });
  equal(count, 12_500);
});

test("a connection may drop in a stream", async () => {
  await using db = await connect(url, { poolSize: 1 });
  await sql("insert into note (text) select repeat('a', 8000) from seq_1_to_3000");
  const stream = db.note.query().stream()[Symbol.asyncIterator]();
  await stream.next();
  await dropConnections();
  await rejects(collect(stream), { code: "connection" });
  equal((await collect(db.note.query().select("id").stream())).length, 3000);
  equal((await db.health()).connections.busy, 0);
});

test("repeatable read does not overwrite a change that it never saw", async () => {
  await using db = await connect(url, { poolSize: 1 });
  const { id } = await db.note.insert({});
  const overwrite = async () => {
    await db.note.count();
    await sql("update note set text = concat(text, 'x')");
    await db.note.update(id, { ratio: 1 });
  };
  await rejects(db.transaction(overwrite, { isolation: "repeatableRead" }), {
    code: "serialization",
  });
  await db.transaction(overwrite);
});

test("a statement that commits by itself ends its transaction with an error", async () => {
  await using db = await connect(url);
  const work = db.transaction(async () => {
    await rejects(ask(db, "drop table if exists absent"), { code: "transaction" });
    await db.note.insert({});
  });
  await rejects(work, { code: "transaction", message: /has committed/ });
  equal(await db.note.count(), 0);
  const failing = db.transaction(async () => {
    await db.note.insert({});
    await rejects(ask(db, "drop table absent"), { code: "database" });
  });
  await rejects(failing, { code: "transaction", message: /has committed/ });
  equal(await db.note.count(), 1);
});

test("rows and lists past the packet and parameter limits", async () => {
  await using db = await connect(url, { poolSize: 1 });
  const rows = notes(32, "é".repeat(300_000));
  equal(await db.note.bulkInsert(rows), 32);
  await db.transaction(async () => {
    const huge = { text: "a".repeat(17_000_000) };
    await rejects(db.note.insert(huge), { code: "query", message: /max_allowed_packet/ });
    await db.note.query().deleteAll();
  });
  const texts = ["it's", "\\", "\\'", "?", "/* dsm_list */?", "😀", "a "];
  await db.note.insertMany([...texts, "a"].map((text) => ({ text })));
  const many = [...texts, ...Array.from({ length: 70_000 }, (_, n) => `n${n}`)];
  equal(
    await db.note
      .query()
      .where({ text: oneOf(many) })
      .delete(),
    texts.length,
  );
  equal(pluck(await db.note.findAll(), "text"), ["a"]);
});

test("a connection keeps a bounded number of prepared statements", async () => {
  await using db = await connect(url, { poolSize: 1 });
  for (let n = 0; n < 150; n++)
    await db.kysely.selectNoFrom((eb) => eb.val(n).as(`c${n}`)).execute();
  await db.note
    .query()
    .where({ id: oneOf(Array.from({ length: 2000 }, (_, n) => n)) })
    .count();
  const counter = (name) => `(select variable_value from information_schema.session_status
    where variable_name = 'com_stmt_${name}')`;
  equal(await ask(db, `select ${counter("prepare")} - ${counter("close")}`), 100);
});

test("generated ids are found where the server counts in steps", async () => {
  await using db = await connect(url, { poolSize: 1 });
  await ask(db, "set auto_increment_increment = 7, auto_increment_offset = 3");
  const stored = await db.note.insertMany(["a", "b", "c", "d"].map((text) => ({ text })));
  equal([pluck(stored, "text").join(""), stored], ["abcd", await db.note.findAll()]);
});

test("a spatial value is read as bytes that can be stored again", async () => {
  await using db = await connect(url);
  const bytes = await ask(db, "select point(1, 2)");
  const back = db.kysely.selectNoFrom((eb) => [eb.fn("point", [eb.val(1), eb.val(2)]).as("point")]);
  equal([bytes.length, await back.execute()], [25, [{ point: bytes }]]);
});

test("the application's pool is left open, and as it was", async () => {
  const habits = { decimalNumbers: true, typeCast: (_, plain) => `${plain()}` };
  const pool = createPool({ uri: url, connectionLimit: 1, namedPlaceholders: true, ...habits });
  const state = async () => {
    const [rows] = await pool.query(`select connection_id(), @@sql_mode, @@time_zone,
      @@tx_isolation, @@max_statement_time, @@collation_connection, @@in_transaction`);
    return rows;
  };
  try {
    const before = await state();
    const db = await connect(undefined, { pool, statementTimeout: 5000 });
    equal(delicatePart(await db.note.insert(DELICATE)), DELICATE);
    await db.transaction(
      async () => {
        await rejects(db.note.insert({ folderId: 1 }), { code: "foreignKey" });
        await db.note.insert({});
      },
      { isolation: "repeatableRead" },
    );
    equal((await collect(db.note.query().stream())).length, 2);
    await db.close();
    equal(await state(), before);

    await using again = await connect(undefined, { pool, recreate: true });
    await again.note.count();
    await state();
    await dropConnections();
    equal(await again.note.count(), 2);
  } finally {
    await pool.end();
  }
});

test("a replica serves plain reads, and the primary stands in for one that is down", async () => {
  const replica = await withTables(await mysql.createUrl());
  await using db = await connect(url, { replicas: [replica] });
  await db.note.insert({});
  equal([await db.note.count(), await db.transaction(() => db.note.count())], [0, 1]);
  await using alone = await connect(url, { replicas: [`${replica}_absent`] });
  equal([await alone.note.count(), (await alone.health()).replicas[0].ok], [1, false]);
});

test("externalChanges names the tables, and outlives a dropped connection", async () => {
  await using listener = await connect(url, { externalChanges: true });
  await using writer = await connect(url, { externalChanges: true });
  const heard = [];
  const stop = listener.onChange((change) => heard.push(change));
  try {
    await writer.note.insertMany(notes(2));
    await until(() => heard.length > 0, "the first change");
    equal(heard.splice(0), [{ model: "Note", table: "note", operation: "insert", count: 2 }]);
    await dropConnections();
    await writer.folder.insert({ id: 1 });
    await until(() => heard.some(({ table }) => table === "folder"), "the second change");
  } finally {
    stop();
  }
});

test("a URL that cannot work is refused without its password", async () => {
  const changed = (changes) => Object.assign(new URL(url), changes).href;
  for (const [address, message] of [
    [changed({ password: "hush" }), /Access denied/],
    [changed({ pathname: "" }), /names no database/],
    [changed({ search: "tls=true" }), /tls in the URL is not supported.*takes ssl-mode/],
    [changed({ search: "ssl-mode=always" }), /one of DISABLED/],
    [changed({ search: "ssl-mode=REQUIRED" }), /does not support secure/],
    [url.replace("test-password", "hush#1"), /%23/],
  ]) {
    const error = await rejects(connect(address), { code: "connection", message });
    ok(!/hush|test-password/.test(error.message));
  }
  await using db = await connect(`${url}?ssl-mode=preferred`, { readOnly: true });
  match((await db.health()).version, /MariaDB/);
  await rejects(db.note.insert({}), { code: "readOnly" });
});

all("without mysql2, the error says how to install it", async () => {
  const folder = mkdtempSync(join(tmpdir(), "dsm-no-mysql2-"));
  const outfile = join(folder, "library.mjs");
  try {
    const entryPoints = [join(repositoryRoot, "runtime/drivers/mysql/library.ts")];
    buildSync({ entryPoints, outfile, bundle: true, packages: "external", format: "esm" });
    const { loadLibrary } = await import(pathToFileURL(outfile).href);
    await throws(loadLibrary(), { code: "connection", message: /npm install mysql2/ });
  } finally {
    rmSync(folder, { recursive: true });
  }
});

all.run();
