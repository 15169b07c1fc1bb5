import { deepStrictEqual as equal, rejects as rejectsWith, match, ok } from "node:assert/strict";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import Database from "better-sqlite3";
import { buildSync } from "esbuild";
import { test } from "uvu";
import { sqlite } from "../../support/backends.js";
import { start, until } from "../../support/command.js";
import { collect, pluck, rejects } from "../../support/conformance.js";
import { repositoryRoot, scratchFolder } from "../../support/scratch.js";
import { kyselyCases } from "./kysely-cases.js";
import { ask, connect, DELICATE, delicatePart, withTables } from "./support.js";

const pathOf = (url) => url.slice("sqlite:".length);
const stored = async (url) => pluck(await sqlite.sql(url, "select text from note"), "text");

async function open(options) {
  const url = await sqlite.createUrl();
  return { url, db: await connect(url, { recreate: true, ...options }) };
}

/** A read that takes a while, and names a table as a plain read does. */
const slowRead = (steps) =>
  `with recursive n(i) as (select 1 union all select i + 1 from n where i < ${steps})
   select count(*) from n`;

kyselyCases(test, async () => withTables(await sqlite.createUrl()));

test("a mistake in a statement or a URL is not taken for something else", async () => {
  const { db, url } = await open();
  for (const text of ["select 1; select 2", "select ?", "select :name"]) {
    await rejects(ask(db, text), { code: "database" });
  }
  await ask(db, "create table exact (n integer) strict");
  await rejects(ask(db, "insert into exact values ('a')"), { code: "validation" });
  await db.close();
  for (const address of [`${url}?mode=ro`, `json:${pathOf(url)}.d?mode=ro`]) {
    await rejects(connect(address), { code: "connection", message: /has the parameter mode/ });
  }
  await rejects(connect(dirname(url)), { code: "connection", message: /it is a folder/ });
  equal(readdirSync(dirname(pathOf(url))), ["test.db"]);
});

test("without its addon, the error says how to build better-sqlite3", async () => {
  const folder = scratchFolder();
  const installed = join(repositoryRoot, "node_modules/better-sqlite3");
  for (const part of ["lib", "package.json"]) {
    cpSync(join(installed, part), join(folder, "node_modules/better-sqlite3", part), {
      recursive: true,
    });
  }
  const outfile = join(folder, "handle.mjs");
  const entryPoints = [join(repositoryRoot, "runtime/platform/node/sqlite/index.ts")];
  buildSync({ entryPoints, outfile, bundle: true, packages: "external", format: "esm" });
  const { loadSqlite } = await import(pathToFileURL(outfile).href);
  if (process.getBuiltinModule("node:sqlite")) (await loadSqlite())(":memory:").close();
  else await rejectsWith(loadSqlite, { code: "connection", message: /npm rebuild/ });
});

test("by default a commit is on the disk when it returns", async () => {
  for (const [options, journalMode, synchronous] of [
    [{}, "wal", "full"],
    [{ synchronous: "normal" }, "wal", "normal"],
    [{ journalMode: "delete" }, "delete", "extra"],
    [{ journalMode: "truncate", synchronous: "off" }, "truncate", "off"],
  ]) {
    await using db = (await open(options)).db;
    await db.note.insert({});
    const { settings } = await db.health();
    equal(settings, { journalMode, synchronous, foreignKeys: true, parallel: false });
  }
});

test("foreignKeys: false holds after a migration and after reopening", async () => {
  await using db = (await open({ foreignKeys: false, idleTimeout: 10 })).db;
  await db.note.insert({ folderId: 7 });
  await sleep(50);
  await db.note.insert({ folderId: 8 });
  equal(pluck(await db.note.findAll(), "folderId"), [7, 8]);
});

test("an idle file is let go, and a database in memory is not", async () => {
  const { db, url } = await open({ idleTimeout: 10 });
  await db.note.insert({});
  await until(() => readdirSync(dirname(pathOf(url))).length === 1, "the log to be folded in");
  await db.close();
  await using memory = await connect("memory:", { idleTimeout: 1, parallel: true });
  await memory.note.insert({});
  await sleep(20);
  equal(await memory.note.count(), 1);
});

test("readOnly neither makes a file nor changes its journal", async () => {
  const missing = join(scratchFolder(), "none", "test.db");
  const refused = connect(`sqlite:${missing}`, { readOnly: true });
  await rejects(refused, { code: "connection", message: /no such file/ });
  ok(!existsSync(dirname(missing)));
  const { db, url } = await open({ journalMode: "delete" });
  await db.note.insert({});
  await db.close();
  await using reader = await connect(url, { readOnly: true });
  equal((await collect(reader.note.query().stream())).length, 1);
  equal(await sqlite.sql(url, "pragma journal_mode"), [{ journal_mode: "delete" }]);
});

test("one failed commit or begin loses no later write", async () => {
  const { db, url } = await open({ journalMode: "delete", lockTimeout: 50 });
  const other = new Database(pathOf(url));
  const write = (text) => db.transaction(() => db.note.insert({ text }));
  other.exec("begin; select * from note");
  await rejects(write("lost"), { code: "timeout" });
  await rejects(db.note.insert({ text: "lost too" }), { code: "timeout" });
  other.exec("commit; begin immediate");
  await rejects(write("never begun"), { code: "timeout" });
  other.close();
  await db.note.insert({ text: "alone" });
  equal(await stored(url), ["alone"]);
  await write("in a transaction");
  equal(await stored(url), ["alone", "in a transaction"]);
  await db.close();
});

test("a statement that waited for a lock does not run in the next transaction", async () => {
  const { db, url } = await open({ journalMode: "delete" });
  await db.note.count();
  const other = new Database(pathOf(url));
  const first = await db.begin({ readOnly: true });
  other.exec("begin exclusive");
  const waiting = rejects(first.note.count(), { code: "transaction" });
  await first.rollback();
  other.close();
  await db.transaction(async () => {
    await db.note.insert({ text: "not yet committed" });
    await waiting;
  });
  await db.close();
});

test("externalChanges hears any program, also after a lock", async () => {
  const { db, url } = await open({ externalChanges: true, journalMode: "delete", idleTimeout: 5 });
  const heard = [];
  db.onChange((event) => heard.push(event));
  const other = new Database(pathOf(url));
  other.exec("begin exclusive; insert into folder values (1)");
  await sleep(220);
  other.exec("commit").close();
  await until(() => heard.length > 0, "the commit");
  equal(heard, [{ table: "*", operation: "unknown" }]);
  await db.close();
});

test("parallel reads give the same values and errors, beside a transaction", async () => {
  const { db, url } = await open({ parallel: 2 });
  await db.folder.insert({ id: 1 });
  const note = await db.note.insert({ ...DELICATE, folderId: 1 });
  equal(delicatePart(await db.note.findById(note.id)), DELICATE);
  equal(await db.note.query().where({ data: DELICATE.data }).orderBy("price").execute(), [note]);
  equal((await db.folder.query().include({ notes: true }).first()).notes, [note]);
  equal(await db.kysely.selectFrom("note").select("big").execute(), [{ big: DELICATE.big }]);
  await rejects(ask(db, "select abs(-9223372036854775807 - id) from note"), { code: "validation" });
  await ask(db, "create temporary table mark as select 5 as n");
  equal(await ask(db, "select n from mark"), 5);
  {
    // On the main handle these would wait for the unit of work, and time out.
    await using work = await db.begin();
    await work.note.insert({});
    equal(await Promise.all([1, 2, 3].map(() => db.note.count())), [1, 1, 1]);
    equal(await work.note.count(), 2);
  }
  const last = db.note.count();
  await db.close();
  equal(await last, 1);
  equal(readdirSync(dirname(pathOf(url))), ["test.db"]);
});

test("a parallel read can time out, and does not hold up the main thread", async () => {
  await using db = (await open({ parallel: 1, statementTimeout: 20 })).db;
  const slow = ask(db, slowRead(3_000_000));
  await rejects(slow, { code: "timeout", message: /statementTimeout of 20 ms/ });
  equal((await db.health()).connections.busy, 1);
  equal((await db.note.insert({})).id, 1);
});

test("parallel needs the write-ahead log", async () => {
  const refused = open({ parallel: true, journalMode: "delete" });
  await rejects(refused, { code: "connection", message: /needs the journal mode wal/ });
});

async function runProgram(url, prepare) {
  const folder = scratchFolder();
  const program = prepare(folder, (runtime) => {
    const select = '{ sql: "select count(*) from note", writes: false, anyReader: true }';
    // It never closes the database: idle threads must not keep it alive.
    return `import { openDriver } from ${JSON.stringify(join(runtime, "node.js"))};
      openDriver(process.argv[2], { parallel: true })
        .then((driver) => driver.rows(${select}, []))
        .then((rows) => console.log(rows[0][0]), (error) => console.log(error.message));`;
  });
  const { status, stdout, stderr } = await start(process.execPath, [program, url]).done;
  equal([status, stderr], [0, ""]);
  return stdout;
}

test("parallel works from the built package, and says why it cannot in a bundle", async () => {
  const url = await withTables(await sqlite.createUrl());
  const source = join(repositoryRoot, "runtime");
  const common = { platform: "node", packages: "external", logLevel: "error" };
  const built = await runProgram(url, (folder, text) => {
    const outdir = join(folder, "runtime");
    buildSync({ ...common, entryPoints: [join(source, "**/*.ts")], outdir, format: "esm" });
    const outfile = join(folder, "main.js");
    buildSync({ ...common, stdin: { contents: text(outdir) }, outfile, format: "esm" });
    return outfile;
  });
  equal(built, "0\n");
  for (const [format, name] of Object.entries({ esm: "main.js", cjs: "main.cjs" })) {
    const bundled = await runProgram(url, (folder, text) => {
      const stdin = { contents: text(source), resolveDir: folder };
      buildSync({ ...common, stdin, outfile: join(folder, name), bundle: true, format });
      return join(folder, name);
    });
    match(bundled, /Leave dsmc out of the bundle/);
  }
});

test.run();
