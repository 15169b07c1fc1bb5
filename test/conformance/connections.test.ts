import { deepStrictEqual as equal, match, ok, rejects as throws } from "node:assert/strict";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { sql as raw } from "kysely";
import { SerializationError } from "../../runtime/index.js";
import { until } from "../support/command.js";
import {
  collect,
  conformance,
  encryption,
  gate,
  person,
  pluck,
  rejects,
} from "../support/conformance.js";

const test = conformance();

const events = (count) => Array.from({ length: count }, (_, amount) => ({ kind: "a", amount }));

test("a wrong option is refused by name, without its value", async ({ connect }) => {
  for (const [options, message] of [
    [{ busyTimeout: 5 }, /no option "busyTimeout"\. Use lockTimeout/],
    [{ pool_size: 5 }, /Use poolSize/],
    [{ constructor: 5 }, /no option "constructor"/],
    [{ lockTimeout: "1; drop table player" }, /^The option lockTimeout must be a whole number/],
    [{ lockTimeout: 0 }, /from 1 to/],
    [{ statementTimeout: 2 ** 31 }, /statementTimeout/],
    [{ idleTimeout: NaN }, /idleTimeout/],
    [{ poolSize: 1.5 }, /poolSize/],
    [{ journalMode: "off" }, /one of wal, delete, truncate, persist/],
    [{ parallel: 0 }, /true, false or/],
    [{ replicas: "postgres://me:secret@host/db" }, /^The option replicas must be an array of URLs/],
    [{ pool: {} }, /a pool of pg or mysql2/],
    [{ log: true }, /a function/],
    [{ readOnly: true, migrate: true }, /cannot be migrated/],
  ]) {
    await rejects(connect(options), { code: "connection", message });
  }
  await using db = await connect({ lockTimeout: undefined, poolSize: 2, synchronous: "normal" });
  equal(await db.player.count(), 0);
});

test("the log has each statement, its time and its outcome", async ({ connect }) => {
  const entries = [];
  await using db = await connect({ log: (entry) => entries.push(entry) });
  // Connecting makes the tables of a database in memory.
  entries.length = 0;
  const ann = { player_name: "ann", email: "ann@example.com" };
  const insert = () => db.kysely.insertInto("player").values(ann).execute();
  await db.transaction(insert);
  await rejects(insert(), { code: "unique" });
  await db.kysely.updateTable("player").set({ score: 1 }).execute();
  equal(
    entries.map(({ sql, rows, error }) => [
      sql.split(" ")[0],
      rows,
      /unique|duplicate/i.test(error),
    ]),
    [
      ["begin", undefined, false],
      ["insert", 1, false],
      ["commit", undefined, false],
      ["insert", undefined, true],
      ["update", 1, false],
    ],
  );
  ok(entries.every((entry) => entry.milliseconds > 0 && !("parameters" in entry)));

  entries.length = 0;
  await db.event.bulkInsert(events(1500));
  equal(
    entries.reduce((sum, { rows = 0 }) => sum + rows, 0),
    1500,
  );
  entries.length = 0;
  await collect(db.event.query().stream());
  equal(pluck(entries, "rows"), [1500]);
});

test("logged values hold no plaintext of an encrypted field", async ({ connect }) => {
  const entries = [];
  const log = (entry) => entries.push(entry);
  await using db = await connect({ encryption, log, logParameters: true });
  const { id } = await db.secret.insert({ token: "hush one" });
  await db.secret.update(id, { other: "hush two" });
  await rejects(db.secret.insert({ id, token: "hush three" }), { code: "unique" });
  await db.secret.bulkInsert(Array.from({ length: 20 }, () => ({ token: "hush four" })));
  await db.player.insert(person("readable"));
  const text = JSON.stringify(entries);
  match(text, /readable/);
  ok(!text.includes("hush"), text);
});

test("a log that throws fails no call", async ({ connect }) => {
  await using db = await connect({
    log() {
      throw new Error("on purpose");
    },
  });
  const warned = once(process, "warning");
  equal((await db.player.insert(person("ann"))).name, "ann");
  match((await warned)[0].message, /log option.*on purpose/);
});

test.secondConnection(
  "an idle database closes, and the next calls open it again",
  async ({ connect }) => {
    await using db = await connect({ idleTimeout: 20, poolSize: 1 });
    // A temporary table lasts as long as its connection.
    await raw`create temporary table mark (n integer)`.execute(db.kysely);
    await sleep(150);
    await Promise.all(events(5).map((event) => db.event.insert(event)));
    await rejects(raw`select * from mark`.execute(db.kysely), { code: "database" });
    equal(await db.event.count(), 5);
    await sleep(60);
    const late = db.event.insert({ kind: "while reopening" });
    await db.close();
    await late;
    await rejects(db.event.count(), { code: "connection", message: /closed/ });
  },
);

test("a paused transaction or stream is not idle", async ({ connect }) => {
  await using db = await connect({ idleTimeout: 10 });
  await db.transaction(async () => {
    await sleep(40);
    await db.event.bulkInsert(events(1001));
  });
  let count = 0;
  for await (const row of db.event.query().stream()) {
    count++;
    if (row.amount === 0) await sleep(40);
  }
  equal(count, 1001);
});

test("health answers in a transaction too, and never throws", async ({ connect, backend }) => {
  const db = await connect();
  const health = await db.transaction(() => db.health());
  equal([health.ok, health.target, health.connections.busy], [true, backend.target, 1]);
  match(health.version, /^\d+\.\d+/);
  await db.close();
  const closed = await db.health();
  equal([closed.ok, closed.error.code], [false, "connection"]);
});

test.secondConnection("readOnly reads, and refuses every write", async ({ connect, db }) => {
  await db.player.insert(person("ann"));
  await using reader = await connect({ readOnly: true, checkMigrations: false });
  equal(pluck(await collect(reader.player.query().stream()), "name"), ["ann"]);
  equal((await reader.transaction(() => collect(reader.player.query().stream()))).length, 1);
  for (const write of [
    () => reader.player.insert(person("bob")),
    () => reader.event.bulkInsert(events(20)),
    () => raw`drop table event`.execute(reader.kysely),
  ]) {
    await rejects(write, { code: "readOnly" });
  }
});

test.secondConnection(
  "externalChanges tells of others' commits, and of its own just once",
  async ({ connect }) => {
    await using db = await connect({ externalChanges: true });
    await using other = await connect({ externalChanges: true });
    const heard = [];
    db.onChange(({ table }) => heard.push(table));
    await db.event.insert({ kind: "own" });
    await throws(other.transaction(() => other.item.insert({ id: "a", name: "a" }).then(fail)));
    await sleep(250);
    equal(heard, ["event"]);

    const counts = [];
    db.observe(() => db.player.count()).subscribe((count) => counts.push(count));
    await until(() => counts.length === 1, "the first value");
    await other.player.insert(person("ann"));
    await other.close();
    await until(() => counts.length === 2, "the refresh");
    equal(counts, [0, 1]);
  },
);

function fail() {
  throw new Error("on purpose");
}

test("retries are counted, and only a conflict earns one", async ({ db }) => {
  let runs = 0;
  const conflict = async () => {
    await db.event.insert({ kind: "try", amount: ++runs });
    if (runs < 3) throw new SerializationError("on purpose");
    return runs;
  };
  await rejects(db.transaction(conflict, { retries: 1 }), { code: "serialization" });
  equal(runs, 2);
  runs = 0;
  const nested = () => db.transaction(conflict, { retries: 9 });
  await rejects(db.transaction(nested), { code: "serialization" });
  equal(await db.transaction(nested, { retries: 1 }), 3);
  equal(pluck(await db.event.findAll(), "amount"), [3]);

  await throws(db.transaction(() => fail(runs++), { retries: 5 }));
  equal(runs, 4);
  await rejects(db.transaction(conflict, { retries: -1 }), { code: "transaction" });
  await rejects(db.begin({ retries: 1 }), { code: "transaction", message: /callback/ });
});

test("serializable transactions that retry lose no update", async ({ db }) => {
  const { id } = await db.player.insert(person("ann"));
  const bump = async () => {
    const { score } = await db.player.findById(id);
    await db.player.update(id, { score: score + 1 });
  };
  const options = { isolation: "serializable", retries: 50 };
  await Promise.all(Array.from({ length: 8 }, () => db.transaction(bump, options)));
  equal((await db.player.findById(id)).score, 8);
});

test.secondConnection(
  "closing fails an open stream, and does not cut it short",
  async ({ connect, db }) => {
    await db.event.bulkInsert(events(2500));
    const other = await connect();
    const [started, closed] = [gate(), gate()];
    const reading = (async () => {
      for await (const row of other.event.query().stream()) {
        started.open(row);
        await closed;
      }
    })();
    await started;
    const opening = rejects(collect(other.event.query().stream()), { code: "connection" });
    await other.close();
    closed.open();
    await rejects(reading, { code: "connection", message: /before this stream had ended/ });
    await opening;
  },
);

test.secondConnection(
  "a raw BEGIN cannot draw later writes into its transaction",
  async ({ connect, sql }) => {
    await using db = await connect({ poolSize: 1 });
    await rejects(raw`begin`.execute(db.kysely), {
      code: "transaction",
      message: /db\.transaction/,
    });
    await db.player.insert(person("ann"));
    equal(await sql("select player_name from player"), [{ player_name: "ann" }]);
  },
);

test.run();
