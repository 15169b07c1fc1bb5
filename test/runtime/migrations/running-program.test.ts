// A program stays connected while another process migrates. Its statements are prepared by then.
import { deepStrictEqual as equal } from "node:assert/strict";
import { test } from "uvu";
import { among, backends, json, mysql, postgres, sqlite } from "../../support/backends.js";
import { collect, pluck, rejects } from "../../support/conformance.js";
import { buildProject } from "../../support/project.js";
import { ask } from "../drivers/support.js";
import { historyOn, prepare } from "./support.js";

const FIRST = `
enum Mood { calm, glad, spare }
model Pet {
  id: int @id
  name: string(20)
  mood: Mood
  age: int
  born: datetime
  moods: Mood[] = []
}
view Glad { select id, name, mood from Pet where mood = 'glad' }
query namesOf(mood: Mood) { select name from Pet where mood = :mood and id < 3 order by id }
query either(moods: Mood[], mood: Mood?) {
  select id, coalesce(:mood, mood) as mood from Pet
  where mood in :moods and (:mood is null or mood in (:mood, 'glad')) and id < 3
}
query calm() { update Pet set mood = 'calm', moods = moods where mood = 'calm' and id = 1 }
query cheer(mood: Mood) { update Pet set mood = :mood where id = 2 }`;

const renamedEnum = (_, members, rest) =>
  `enum Temper { ${members}  @@was(Mood) }${rest.replaceAll("Mood", "Temper")}`;

/** Each follows the one before, and leaves the first version's calls valid. */
const EDITS = [
  ["an enum is remade", "calm, glad, spare", "glad, calm"],
  ["an enum is renamed", /enum Mood \{ (.*) \}([^]*)/, renamedEnum],
  ["a text is widened", "string(20)", "string(40)"],
  ["a number is widened", "age: int", "age: long"],
  ["a column is added in front", "  id: int @id", "  note: string?\n  id: int @id"],
  ["a view is remade", "select id, name, mood", "select age, mood, name, id"],
];

const BORN = new Date("2020-02-03T04:05:06.000Z");
const pet = (id, mood = "calm") => ({
  id,
  name: `pet ${id}`,
  mood,
  age: 3,
  born: BORN,
  moods: [mood],
});
const PETS = [pet(1), pet(2, "glad")];

/** Gives the rows as they were stored, and takes them away again. */
async function stored(db, count, write) {
  const rows = Array.from({ length: count }, (_, at) => pet(10 + at));
  await write(rows);
  const added = db.pet.query().where((eb) => eb("id", ">=", 10));
  equal(await added.orderBy("id").execute(), rows);
  return added.delete();
}

const CALLS = {
  findById: [(db) => db.pet.findById(1), PETS[0]],
  "a count by an enum": [(db) => db.pet.query().where({ mood: "glad" }).count(), 1],
  "a count by an instant": [(db) => db.pet.query().where({ born: BORN }).count(), 2],
  "a view": [(db) => db.glad.findAll(), [{ id: 2, name: "pet 2", mood: "glad" }]],
  "a stream": [(db) => collect(db.pet.query().orderBy("id").stream()), PETS],
  "a stream of Kysely's": [
    async (db) =>
      pluck(await collect(db.kysely.selectFrom("pet").selectAll().orderBy("id").stream()), "name"),
    ["pet 1", "pet 2"],
  ],
  "a named read": [(db) => db.queries.namesOf({ mood: "calm" }), [{ name: "pet 1" }]],
  "a named read by a list": [
    async (db) =>
      (await db.queries.either({ moods: ["calm", "glad"], mood: "calm" })).map(({ mood }) => mood),
    ["calm", "calm"],
  ],
  "a named write of a member": [(db) => db.queries.calm(), 1],
  "a named write": [(db) => db.queries.cheer({ mood: "glad" }), 1],
  update: [(db) => db.pet.update(1, { mood: "calm", born: BORN }), PETS[0]],
  upsert: [(db) => db.pet.upsert(PETS[1]), PETS[1]],
  "a short load": [(db) => stored(db, 2, (rows) => db.pet.bulkInsert(rows)), 2],
  "a long load": [(db) => stored(db, 20, (rows) => db.pet.bulkInsert(rows)), 20],
};

const WAYS = {
  alone: (db, call) => call(db),
  "in a transaction": (db, call) => db.transaction(call),
  "late in a transaction": (db, call) =>
    db.transaction(() => ask(db, "select 1").then(() => call(db))),
};

/** The first call to meet a change may cure its whole pool, so each has a pool of its own. */
async function programs(generated, url, options) {
  const all = [];
  for (const [way, run] of Object.entries(WAYS)) {
    for (const [name, [call, expected]] of Object.entries(CALLS)) {
      const db = await generated.connect(url, { checkMigrations: false, poolSize: 1, ...options });
      all.push({ db, label: `${name}, ${way}`, call: () => run(db, call), expected });
    }
  }
  return {
    async check(when) {
      // The second time round, a statement is one that was kept.
      for (const { label, call, expected } of all.flatMap((each) => [each, each])) {
        const result = await call().catch((error) => error.message);
        equal([when, label, result], [when, label, expected]);
      }
    },
    [Symbol.asyncDispose]: () => Promise.all(all.map(({ db }) => db.close())),
  };
}

const built = buildProject(`database D { targets: [sqlite, postgres, mysql] }\n${FIRST}`);

async function start(backend, history = historyOn(backend, FIRST)) {
  const { generated } = await built;
  const url = await backend.createUrl();
  await prepare(url, history.bundle(1));
  const connect = (options) =>
    generated.connect(url, { checkMigrations: false, ...backend.options, ...options });
  await using db = await connect();
  await db.pet.insertMany(PETS);
  return { generated, url, connect };
}

const CASES = [
  ...[...backends, ...among([json])].map((backend) => [backend.name, backend, backend.options]),
  ...among([sqlite]).map((backend) => ["sqlite with reader threads", backend, { parallel: 1 }]),
];

for (const [title, backend, options] of CASES) {
  test(`${title}: calls go on after each of a run of migrations`, async () => {
    const versions = [FIRST];
    for (const [, from, to] of EDITS) {
      versions.push(versions.at(-1).replace(from, to));
    }
    const history = historyOn(backend, ...versions);
    const { generated, url } = await start(backend, history);
    await using running = await programs(generated, url, options);
    await running.check("at first");
    for (const [at, [name]] of EDITS.entries()) {
      await prepare(url, history.bundle(at + 2));
      await running.check(name);
    }
  });
}

for (const backend of among([postgres, mysql])) {
  test(`${backend.name}: transactions go on on every connection of a pool`, async () => {
    const history = historyOn(backend, FIRST, FIRST.replace("string(20)", "string(40)"));
    const { url, connect } = await start(backend, history);
    await using db = await connect();
    let runs = 0;
    async function work(id) {
      runs++;
      // What was written before a stale statement is kept, and written once.
      await db.pet.insertMany([pet(id)]);
      return (await db.pet.findById(id)).name;
    }
    const tenFrom = (first, options) => {
      const ids = Array.from({ length: 10 }, (_, at) => first + at);
      return Promise.all(ids.map((id) => db.transaction(() => work(id), options)));
    };
    await tenFrom(10);
    await prepare(url, history.bundle());
    equal((await tenFrom(20, { retries: 3 })).at(-1), "pet 29");
    equal([runs, await db.pet.count()], [20, 22]);
  });
}

for (const backend of among([mysql])) {
  test(`${backend.name}: a snapshot that is older than its table is taken again`, async () => {
    const history = historyOn(backend, FIRST, FIRST.replace("age: int", "age: long"));
    const { url, connect } = await start(backend, history);
    await using db = await connect();
    await db.pet.findById(1);
    let migrating;
    async function work() {
      await db.kysely.selectFrom("other").selectAll().execute();
      await (migrating ??= prepare(url, history.bundle()));
      return db.pet.findById(1);
    }
    await backend.sql(url, "create table other (n int primary key)");
    equal(await db.transaction(work, { isolation: "repeatableRead", retries: 1 }), PETS[0]);
  });
}

const retype = (column, type, using = `${column}::text::${type}`) =>
  `drop view glad; alter table pet alter ${column} type ${type} using ${using};
   create view glad as select id, name, mood from pet where mood = 'glad'`;

/** What other tools do, one after another. */
const BY_HAND = {
  "an enum gives way to a new one, and stays": `alter type mood rename to old_mood;
    create type mood as enum ('calm', 'glad'); ${retype("mood", "mood")}`,
  "a text becomes a domain": `create domain title as text; ${retype("name", "title")}`,
  "a domain is remade": `alter domain title rename to gone; create domain title as varchar(9);
    ${retype("name", "title")}; drop domain gone`,
  "an instant loses its zone": retype("born", "timestamp", "born at time zone 'UTC'"),
  "an instant gains a zone": retype("born", "timestamptz", "born at time zone 'UTC'"),
  "a table is remade": `alter table pet rename to old_pet; create table pet (like old_pet including all);
    insert into pet select * from old_pet; drop table old_pet cascade;
    create view glad as select id, name, mood from pet where mood = 'glad'`,
};

for (const backend of among([postgres])) {
  test("postgres: calls go on after changes that were made by hand", async () => {
    const { generated, url } = await start(backend);
    await using running = await programs(generated, url);
    await running.check("at first");
    for (const [name, sql] of Object.entries(BY_HAND)) {
      await backend.sql(url, sql);
      await running.check(name);
    }
  });

  test("postgres: a transaction keeps its modes when its first statement is stale", async () => {
    const { url, connect } = await start(backend);
    await using db = await connect({ poolSize: 1 });
    const modes =
      "current_setting('transaction_isolation') || current_setting('transaction_read_only')";
    await db.pet.findById(1);
    await backend.sql(url, retype("name", "text"));
    const work = async () => [await db.pet.findById(1), await ask(db, `select ${modes}`)];
    const found = await db.transaction(work, { isolation: "serializable", readOnly: true });
    equal(found, [PETS[0], "serializableon"]);
  });

  test("postgres: a write that fails by itself is sent once, and its statement is kept", async () => {
    const { url, connect } = await start(backend);
    await backend.sql(
      url,
      `create sequence attempts; alter table pet add check (nextval('attempts') > 0 and 6 / age > 0) not valid`,
    );
    await using db = await connect({ poolSize: 1 });
    const session = () => ask(db, "select pg_backend_pid()");
    const before = await session();
    await db.pet.update(1, { age: 3 });
    await rejects(db.pet.update(1, { age: 0 }), { code: "validation" });
    equal([await ask(db, "select last_value from attempts"), await session()], [2, before]);
  });
}

test.run();
