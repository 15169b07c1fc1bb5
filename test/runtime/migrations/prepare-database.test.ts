import { sql } from "kysely";
import { suite, test } from "uvu";
import * as assert from "uvu/assert";
import { select } from "../../../runtime/contracts/plain-sql.js";
import { prepareDatabase } from "../../../runtime/migration-runner/index.js";
import { backends, mysql, postgres, sqlite } from "../../support/backends.js";
import { bundleOf, column, historyOf, prepare, refusal, tablesOf, withDriver } from "./support.js";

const A = "create table a (id integer primary key, label text);";
const B = "create table b (id integer primary key);";
const C = "create table c (id integer primary key);";

for (const backend of backends) {
  const it = suite(`preparing a database on ${backend.name}`);

  async function migrated(scripts = { "1_a": A }) {
    const url = await backend.createUrl();
    await prepare(url, bundleOf(scripts));
    await backend.sql(url, "insert into a values (1, 'kept')");
    return url;
  }
  const labels = (url) => column(backend, url, "select label from a order by id");

  it("applies what is pending, once", async () => {
    const url = await backend.createUrl();
    const both = bundleOf({ "1_a": A, "2_b": B });
    assert.equal(await prepare(url, bundleOf({ "1_a": A })), { created: true, applied: ["1_a"] });
    assert.equal(await prepare(url, both), { created: false, applied: ["2_b"] });
    assert.equal(await prepare(url, both), { created: false, applied: [] });
    assert.equal(await prepare(url, both, {}), { created: false, applied: [] });
    assert.equal(await historyOf(backend, url), ["1_a applied", "2_b applied"]);
  });

  it("runs a migration that was merged late", async () => {
    const url = await migrated({ "1_a": A, "3_c": C });
    await prepare(url, bundleOf({ "1_a": A, "2_b": B, "3_c": C }));
    assert.equal(await historyOf(backend, url), ["1_a applied", "3_c applied", "2_b applied"]);
    assert.equal(await tablesOf(backend, url), ["a", "b", "c", "dsm_migrations"]);
  });

  it("says that a database is behind, and creates nothing in it", async () => {
    const url = await backend.createUrl();
    await refusal(prepare(url, bundleOf({ "1_a": A }), {}), /behind.*1_a.*migrate: true/);
    assert.equal(await tablesOf(backend, url), []);
    await backend.sql(url, A);
    await refusal(prepare(url, bundleOf({ "1_a": A }), {}), /migrate baseline/);
    await refusal(prepare(url, bundleOf({ "1_a": A })), /already exists[^]*migrate baseline/);
  });

  it("says what else does not match, unless told not to check", async () => {
    const url = await migrated({ "1_a": A, "2_b": B });
    const mismatches = [
      [bundleOf({ "1_a": A }), /ahead of this program.*2_b/],
      [bundleOf({ "1_a": A, "2_b": `${B} -- edited` }), /checksum of 2_b/],
      [bundleOf({ "1_a": A, "2_b": B }, { owed: true }), /schema is ahead.*migrate new/],
    ];
    for (const [bundle, message] of mismatches) {
      await refusal(prepare(url, bundle), message, /checkMigrations: false/);
      await refusal(prepare(url, bundle, {}), message);
      await prepare(url, bundle, { checkMigrations: false });
    }
    const options = { migrate: true, checkMigrations: false };
    assert.equal((await prepare(url, bundleOf({ "1_a": A, "3_c": C }), options)).applied, ["3_c"]);
  });

  it("rolls a failed migration back whole, and keeps those before it", async () => {
    const url = await migrated();
    // MySQL rolls back only changes to rows: mysql.test.ts has the rest.
    const second = backend === mysql ? "insert into b values (1);" : C;
    const failing = `delete from a;\n${second}\ninsert into nowhere values (1);`;
    const error = await refusal(
      prepare(url, bundleOf({ "1_a": A, "2_b": B, "3_c": failing })),
      `3_c/${backend.target}.up.sql failed at line 3`,
      /nowhere/,
    );
    assert.ok(error.cause.code);
    assert.equal(await labels(url), ["kept"]);
    assert.equal(await tablesOf(backend, url), ["a", "b", "dsm_migrations"]);
    assert.equal(await historyOf(backend, url), ["1_a applied", "2_b applied"]);
  });

  it("stops at a guard that finds a row, naming model, field and value", async () => {
    const url = await migrated();
    const guard = '-- dsm:guard {"model":"A","field":"label","message":"A.label is too long."}';
    const script = `${guard}\nselect label as value from a where length(label) > 3;\n${B}`;
    const bundle = bundleOf({ "1_a": A, "2_b": script });
    const error = await refusal(prepare(url, bundle), /A.label is too long.*"kept"/);
    assert.equal([error.model, error.fields], ["A", ["label"]]);
    await backend.sql(url, "update a set label = 'ok'");
    assert.equal((await prepare(url, bundle)).applied, ["2_b"]);
  });

  it("runs hooks around the script, in its transaction", async () => {
    const url = await migrated();
    let rows;
    const split = {
      sql: "alter table a drop column label; alter table a add column size integer;",
      before: async (db) => (rows = await db.selectFrom("a").selectAll().execute()),
      async after(db, { target }) {
        assert.is(target, backend.target);
        await db.updateTable("a").set({ size: rows[0].label.length }).execute();
        const undone = db.transaction().execute(async (inner) => {
          await inner.deleteFrom("a").execute();
          await sql`select * from nowhere`.execute(inner);
        });
        await undone.catch(() => {});
      },
    };
    const undoable = backend === mysql ? { sql: "delete from a" } : split;
    const failing = { ...undoable, after: () => Promise.reject(new Error("no luck")) };
    await refusal(prepare(url, bundleOf({ "1_a": A, "2_x": failing })), /`after` hook: no luck/);
    assert.equal(await labels(url), ["kept"]);
    await prepare(url, bundleOf({ "1_a": A, "2_x": split }));
    assert.equal(await backend.sql(url, "select * from a"), [{ id: 1, size: 4 }]);
  });

  it("asks before destroying data, but not in a database that it has just made", async () => {
    const bundle = bundleOf({ "1_a": A, "2_x": "-- dsm:destructive Empties a.\ndelete from a;" });
    const calls = [];
    const noting = { migrate: true, onDestructiveMigration: (what) => calls.push(what) };
    await prepare(await backend.createUrl(), bundle, noting);
    assert.equal(calls, []);

    const url = await migrated();
    const veto = Object.assign(new Error("No backup."), { code: "ENOSPC" });
    const vetoing = { migrate: true, onDestructiveMigration: () => Promise.reject(veto) };
    assert.match(
      (await prepare(url, bundle, vetoing).catch((error) => error)).message,
      "No backup.",
    );
    assert.equal(await labels(url), ["kept"]);
    await prepare(url, bundle, noting);
    assert.equal(calls, [{ name: "2_x", losses: ["Empties a."] }]);

    await backend.sql(url, "drop table dsm_migrations");
    const first = bundleOf({ "1_b": B, "2_x": "drop table a;" });
    assert.match(
      (await prepare(url, first, vetoing).catch((error) => error)).message,
      "No backup.",
    );
  });

  it("marks a migration that failed outside a transaction as dirty", async () => {
    const url = await migrated();
    const after = () => Promise.reject(new Error("no luck"));
    const bundle = bundleOf({ "1_a": A, "2_b": { sql: `-- dsm:no-transaction\n${B}`, after } });
    await refusal(prepare(url, bundle), /`after` hook: no luck/, /migrate repair/);
    assert.equal(
      await backend.sql(url, "select state, progress from dsm_migrations where ordinal = 2"),
      [{ state: "applying", progress: 1 }],
    );
    await refusal(
      prepare(url, bundle, { migrate: true, checkMigrations: false }),
      /2_b stopped partway/,
    );
  });

  it("recreates from the schema while a migration is owed, and only when it changes", async () => {
    const url = await migrated();
    const draft = bundleOf({ "1_a": A }, { schema: A + B, owed: true });
    const calls = [];
    const options = { recreate: true, onDestructiveMigration: (what) => calls.push(what) };
    assert.is((await prepare(url, draft, options)).created, true);
    assert.equal(calls, [{ losses: ["Drops the table a with its rows."] }]);
    assert.equal(await labels(url), []);

    await backend.sql(url, "insert into a values (2, 'draft')");
    assert.is((await prepare(url, draft, options)).created, false);
    assert.equal(await labels(url), ["draft"]);

    const recorded = bundleOf({ "1_a": A, "2_b": B });
    await refusal(prepare(url, recorded), /made by `recreate`/);
    assert.equal(await prepare(url, recorded, options), { created: true, applied: ["1_a", "2_b"] });
  });

  it("does not recreate where migrating will do, or a database that is someone else's", async () => {
    const url = await migrated();
    await prepare(url, bundleOf({ "1_a": A, "2_b": B }), { recreate: true });
    assert.equal(await labels(url), ["kept"]);

    const foreign = await backend.createUrl();
    await backend.sql(foreign, C);
    await refusal(
      prepare(foreign, bundleOf({}, { schema: A, owed: true }), { recreate: true }),
      /did not make/,
    );
    assert.equal(await tablesOf(backend, foreign), ["c"]);
  });

  it("a database that a failed call began is created by the call that finishes it", async () => {
    const url = await backend.createUrl();
    const options = { migrate: true, onCreate() {} };
    const failing = bundleOf({ "1_a": A, "2_b": "insert into nowhere values (1)" });
    await refusal(prepare(url, failing, options), /nowhere/);
    const mended = bundleOf({ "1_a": A, "2_b": B });
    // As `dsmc migrate up` would, which has no `onCreate` to run.
    assert.equal(await prepare(url, mended), { created: false, applied: ["2_b"] });
    const results = await Promise.all([1, 2, 3].map(() => prepare(url, mended, options)));
    assert.is(results.filter(({ created }) => created).length, 1);
    assert.equal(await historyOf(backend, url), ["1_a applied", "2_b applied"]);
  });

  it("refuses a history in a later format", async () => {
    const url = await migrated();
    await backend.sql(url, "update dsm_migrations set format = 2");
    await refusal(prepare(url, bundleOf({ "1_a": A })), /format 2.*Upgrade dsmc/);
  });

  it("gives up waiting for another migration at the limit", async () => {
    const url = await migrated();
    const second = { migrate: true, migrationLockTimeout: 30 };
    const before = () =>
      refusal(prepare(url, bundle, second), /Another process is still migrating/);
    const bundle = bundleOf({ "1_a": A, "2_b": { sql: B, before } });
    assert.equal((await prepare(url, bundle)).applied, ["2_b"]);
  });

  it.run();
}

test("memory: is made from the schema, even where a migration is owed", async () => {
  await withDriver("memory:", async (driver) => {
    const bundle = bundleOf({ "1_a": A }, { schema: B, owed: true });
    assert.equal(await prepareDatabase(driver, bundle), { created: true, applied: [] });
    assert.equal(await select(driver, "select name from sqlite_schema"), [["b"]]);
  });
});

test("a URL whose database is not among the targets is refused", async () => {
  await refusal(
    prepare("memory:", { migrations: [], schema: { postgres: A }, owed: false }),
    /sqlite among/,
  );
});

test("SQLite's foreign keys are off for a migration, checked at its end, and then on", async () => {
  const url = await sqlite.createUrl();
  const first =
    `${A} create table book (a integer references a on delete cascade);` +
    "insert into a values (1, 'x'); insert into book values (1);";
  const rebuild =
    "create table n (id integer primary key); insert into n select id from a; drop table a; alter table n rename to a;";
  await withDriver(url, async (driver) => {
    const run = (scripts) => prepareDatabase(driver, bundleOf(scripts), { migrate: true });
    await run({ "1_a": first, "2_rebuild": rebuild });
    await refusal(
      run({ "1_a": first, "2_rebuild": rebuild, "3_orphan": "delete from a" }),
      /book has 1 row with no match in a/,
    );
    assert.equal(await select(driver, "select * from a, book, pragma_foreign_keys"), [[1, 1, 1]]);
  });
});

test("SQLite references that were broken already block no migration, but one more does", async () => {
  const url = await sqlite.createUrl();
  await sqlite.sql(
    url,
    `/* as other tools write */ pragma foreign_keys = off; ${A} create table book (a integer references a); insert into book values (7);
     create table unsound (label text references a (label))`,
  );
  await prepare(url, bundleOf({ "1_b": B }));
  const worse = bundleOf({ "1_b": B, "2_orphan": "insert into book values (8)" });
  await refusal(
    prepare(url, worse),
    /hold: book has 2 rows with no match in a \(the first has rowid 1\)\./,
  );
});

test("PostgreSQL's limit on statements is lifted for a migration, and only for it", async () => {
  const url = await postgres.createUrl();
  const noting =
    "insert into a (id, label) select count(*), current_setting('statement_timeout') from a";
  const bundle = bundleOf({ "1_a": A + noting, "2_x": `-- dsm:no-transaction\n${noting}` });
  await withDriver(url, async (driver) => {
    await select(driver, "select set_config('statement_timeout', '1min', false)");
    await prepareDatabase(driver, bundle, { migrate: true });
    assert.equal(
      await select(driver, "select label, current_setting('statement_timeout') from a"),
      [
        ["0", "1min"],
        ["0", "1min"],
      ],
    );
  });
});

test("PostgreSQL builds an index concurrently while others wait their turn", async () => {
  const url = await postgres.createUrl();
  const index = "-- dsm:no-transaction\ncreate index concurrently i on a (label);";
  const bundle = bundleOf({ "1_a": A, "2_index": index, "3_b": B });
  const results = await Promise.all([1, 2, 3, 4].map(() => prepare(url, bundle)));
  assert.equal(results.flatMap(({ applied }) => applied).sort(), ["1_a", "2_index", "3_b"]);
  assert.equal(
    await column(postgres, url, "select indisvalid from pg_index where indexrelid = 'i'::regclass"),
    [true],
  );
});

test.run();
