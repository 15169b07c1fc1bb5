import { sql } from "kysely";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { select } from "../../../runtime/contracts/plain-sql.js";
import {
  applyMigrations,
  downJob,
  resumeMigration,
  revertMigration,
} from "../../../runtime/migration-runner/apply.js";
import { prepareDatabase } from "../../../runtime/migration-runner/index.js";
import { withSession } from "../../../runtime/migration-runner/session.js";
import { migrationsFor } from "../../../runtime/migration-runner/status.js";
import { backends, mysql } from "../../support/backends.js";
import {
  bundleOf,
  column,
  driftOf,
  historyOf,
  historyOn,
  prepare,
  refusal,
  tablesOf,
  withDriver,
} from "./support.js";

const all = suite("migrating a statement at a time on mysql");
const test = backends.includes(mysql) ? all : all.skip;

const A = "create table a (id int primary key, n int); insert into a values (1, 1), (2, 1);";
const withA = (script) => bundleOf({ "1_a": A, "2_x": script });
const numbers = (url) => column(mysql, url, "select n from a order by id");

class Died extends Error {}

/** Migrates as a process that dies once it has sent `count` commands. Gives whether it did. */
function dyingAfter(count, url, bundle) {
  return withDriver(url, async (driver) => {
    const connection = await driver.acquire();
    const [[id]] = await select(connection, "select connection_id()");
    let left = count;
    const mortal =
      (method) =>
      async (...values) => {
        if (left-- <= 0) throw new Died();
        return connection[method](...values);
      };
    const dying = {
      ...{ script: mortal("script"), run: mortal("run"), release() {} },
      rows: (...values) => connection.rows(...values),
      describe: (...values) => connection.describe(...values),
    };
    const { dialect } = driver;
    await prepareDatabase({ dialect, acquire: async () => dying }, bundle, { migrate: true }).catch(
      (error) => assert.ok(left < 0, error.message),
    );
    await mysql.sql(url, `kill ${id}`);
    connection.release();
    return left < 0;
  });
}

test("a failure says what stays applied, and the next run carries on from there", async () => {
  const url = await mysql.createUrl();
  const bundle = withA(`-- Add m.\nalter table a add m int;\n
-- Count up.\nupdate a set n = n + 1;\n
-- Make n unique.\nalter table a add unique (n);`);
  await refusal(
    prepare(url, bundle),
    "line 8 (Make n unique): Duplicate entry '2'",
    "stays applied:\n  - Add m\n  - Count up\n",
  );
  await refusal(prepare(url, bundle, {}), /2_x stopped partway.*migrate up/);
  await refusal(prepare(url, withA("select 1")), /2_x stopped partway.*migrate repair/);
  await mysql.sql(url, "update a set n = 7 where id = 2");
  assert.equal((await prepare(url, bundle)).applied, ["2_x"]);
  assert.equal(await numbers(url), [2, 7]);
});

test("a death after any command repeats nothing and skips nothing", async () => {
  const bundle = withA({
    before: (db) => sql`update a set n = n + 1`.execute(db),
    sql: `set @factor = 10;
      alter table a add m int; update a set n = n * @factor;
      alter table a rename column n to m, rename column m to n; update a set n = m + 1;
      rename table a to b; create view a as select * from b;`,
    after: (db) => sql`update a set n = n * 2`.execute(db),
  });
  const url = await mysql.createUrl();
  let count = 0;
  for (let died = true; died; count++) {
    await mysql.sql(url, "drop view if exists a; drop table if exists a, b, dsm_migrations");
    await prepare(url, bundleOf({ "1_a": A }));
    died = await dyingAfter(count, url, bundle);
    await prepare(url, bundle);
    assert.equal(await numbers(url), [42, 42], `after ${count} commands`);
  }
  assert.ok(count > 20, `${count} places`);
});

test("a row written while a conversion lies interrupted is converted too", async () => {
  const history = historyOn(
    mysql,
    "model T { id: int @id  on: bool }",
    "model T { id: int @id  on: string }",
  );
  const url = await mysql.createUrl();
  let interrupted = 0;
  for (let count = 0, died = true; died; count++) {
    await mysql.sql(url, "drop table if exists t, dsm_migrations");
    await prepare(url, history.bundle(1));
    await mysql.sql(url, "insert into t values (1, 1)");
    died = await dyingAfter(count, url, history.bundle());
    const columns = await column(mysql, url, "show columns from t");
    if (!columns.includes("dsm_converted")) continue;
    interrupted++;
    await mysql.sql(url, 'update t set "on" = 0; insert into t (id, "on") values (2, 1)');
    await prepare(url, history.bundle());
    assert.equal(await column(mysql, url, 'select "on" from t order by id'), ["false", "true"]);
  }
  assert.ok(interrupted > 3);
  assert.equal(await driftOf(url, history.snapshot()), { differences: [], unmanaged: [] });
});

test("a guard that fails at the start takes the `before` hook with it", async () => {
  const url = await mysql.createUrl();
  const before = (db) => sql`update a set n = 5`.execute(db);
  const guarded = "-- dsm:guard No fives.\nselect 1 from a where n = 5;\nalter table a add m int";
  await refusal(prepare(url, withA({ before, sql: guarded })), /No fives.\nNone of it was applied/);
  assert.equal([await numbers(url), await historyOf(mysql, url)], [[1, 1], ["1_a applied"]]);
});

test("a hook that commits is never run again unasked", async () => {
  const committing = async (db) => {
    await sql`update a set n = n + 1`.execute(db);
    await sql`create table side (n int)`.execute(db);
  };
  const halfDone = await mysql.createUrl();
  const before = (db) => committing(db).then(() => Promise.reject(new Error("no luck")));
  await refusal(prepare(halfDone, withA({ before, sql: "" })), /perhaps a part[^]*migrate repair/);
  await refusal(prepare(halfDone, withA({ before, sql: "" })), /stopped partway.*migrate repair/);
  assert.equal(await numbers(halfDone), [2, 2]);

  const done = await mysql.createUrl();
  const bundle = withA({ before: committing, sql: "insert into later values (1)" });
  await refusal(prepare(done, bundle), "stays applied:\n  - its `before` hook");
  await mysql.sql(done, "create table later (n int)");
  await prepare(done, bundle);
  assert.equal(await numbers(done), [2, 2]);
});

test("a way down that fails can be resumed, or leaves the migration applied", async () => {
  const url = await mysql.createUrl();
  await prepare(url, withA("create table b (n int); create table c (n int)"));
  const down = (run, text) =>
    withDriver(url, (driver) =>
      withSession(driver, {}, (session) => run(session, "2_x", downJob(session, "2_x", text))),
    );
  await refusal(down(revertMigration, "drop table nowhere"), /None of it was applied/);
  assert.equal(await historyOf(mysql, url), ["1_a applied", "2_x applied"]);
  await refusal(down(revertMigration, "drop table b; drop table see"), /repair --resume/);
  await down(resumeMigration, "drop table b; drop table c");
  assert.equal(await tablesOf(mysql, url), ["a", "dsm_migrations"]);
});

test("stored programs, DELIMITER and other comments are read as the mysql client reads them", async () => {
  const url = await mysql.createUrl();
  await prepare(
    url,
    withA(`# it's a comment; so is this
      create table log (note text charset utf8mb4) /*M! comment 'a; b' */;
      create trigger one before update on a for each row begin
        if new.n > 1--1 then begin insert into log values ('😀\\'; END'); end; end if;
        set new.n = case when new.n > 0 then new.n end;
      end;
      create trigger two after update on a for each row
        if new.n > 0 then if new.n > 1 then insert into log values ("two;"); end if; end if;
DELIMITER $$
      create procedure three() begin insert into log values ('$$'); end$$
DELIMITER ;
      lock tables a write; update a set n = 3 where id = 1; unlock tables; call three();`),
  );
  assert.equal(await column(mysql, url, "select note from log"), ["😀'; END", "two;", "$$"]);
});

test("what a script does to its session ends with it, as does the lifted time limit", async () => {
  const url = await mysql.createUrl();
  const settings = `select concat_ws(' ', @@foreign_key_checks, @@autocommit, @@sql_mode,
    @@collation_connection, @@max_statement_time, connection_id())`;
  const script = `set foreign_key_checks = 0, sql_mode = ''; set names latin1;
    update a set n = @@max_statement_time; lock tables a write; select * from nowhere`;
  const work = async (session) => {
    await session.connection.script("set max_statement_time = 60");
    const before = await select(session.connection, settings);
    const migrations = migrationsFor("mysql", withA(script).migrations);
    await refusal(applyMigrations(session, migrations), /nowhere/);
    assert.equal(await select(session.connection, settings), before);
    assert.equal(await numbers(url), [0, 0]);
  };
  await withDriver(url, (driver) => withSession(driver, {}, work));
});

all.run();
