import { deepStrictEqual as equal } from "node:assert/strict";
import { suite } from "uvu";
import { postgres } from "../../support/backends.js";
import { until } from "../../support/command.js";
import { collect, rejects } from "../../support/conformance.js";
import { bundleOf, column, historyOf, prepare } from "../migrations/support.js";
import { pgbouncerPath, startPgBouncer } from "./pgbouncer.js";
import { ask, connect, DELICATE, delicatePart, withTables } from "./support.js";

const all = suite("behind PgBouncer");
const test = pgbouncerPath ? all : all.skip;

let pooler, direct, url;

if (pgbouncerPath) {
  all.before(async () => {
    pooler = await startPgBouncer(process.env.DSM_TEST_POSTGRES);
    direct = await postgres.createUrl();
    const name = new URL(direct).pathname.slice(1);
    await postgres.sql(direct, `alter database ${name} set bytea_output = 'escape'`);
    url = await withTables(pooler.before(direct));
  });
  all.after(() => pooler?.stop());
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

all.run();
