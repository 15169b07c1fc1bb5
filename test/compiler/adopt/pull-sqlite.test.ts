import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { sqlite } from "../../support/backends.js";
import { assertHas, databaseOf, migrate, pulled, pulledFrom, withRepositories } from "./support.js";

const INSTANT = new Date("2024-03-05T06:07:08Z");

test("times are read in the form that the rows have", async () => {
  const result = await pulledFrom(
    sqlite,
    `create table event (
       id integer primary key, iso datetime, plain timestamp, millis datetime default current_timestamp, seconds datetime,
       zoned datetime, mixed datetime, texty text, seen_at integer, day date, not_a_day date, wait_time integer);
     insert into event values (1, '2024-03-05T06:07:08.000Z', '2024-03-05 06:07:08', 1709618828000, 1709618828,
       '2024-03-05T08:07:08+02:00', 1709618828000, '2024-03-05 06:07:08', 1709618828, '2024-03-05', '2024-02-30', 30);
     insert into event (id, millis, mixed) values (2, null, '2024-03-05 06:07:08')`,
  );
  assertHas(
    result,
    'millis: datetime? = now() @columnDefault(sql("current_timestamp")) @stored(epochMillis)',
  );
  const [first, second, added] = await withRepositories(result.text, result.url, async (db) => [
    ...(await db.event.findAll()),
    await db.event.insert({ iso: INSTANT, plain: INSTANT, seconds: INSTANT }),
  ]);
  const { id, day, notADay, waitTime, ...times } = first;
  assert.equal([id, day, notADay, waitTime], [1, "2024-03-05", "2024-02-30", 30]);
  assert.equal([...Object.values(times), second.mixed], Array(9).fill(INSTANT));
  const [stored] = await sqlite.sql(
    result.url,
    `select iso, plain, seconds, typeof(millis) as kind from event where id = ${added.id}`,
  );
  assert.equal(stored, {
    iso: INSTANT.toISOString(),
    plain: "2024-03-05 06:07:08",
    seconds: 1709618828,
    kind: "integer",
  });
  assert.equal(
    result.notes.map((note) => /event\.(\w+)/.exec(note)[1]),
    ["zoned", "mixed", "seen_at", "not_a_day"],
  );
});

test("an empty column of times goes by the others", async () => {
  const result = await pulledFrom(
    sqlite,
    "create table a (id integer primary key, at datetime, never datetime); insert into a values (1, 1709618828000, null)",
  );
  assertHas(result, "never: datetime? @stored(epochMillis)");
});

test("a type gives way to the values that break it", async () => {
  const result = await pulledFrom(
    sqlite,
    `create table loose (
       code text primary key, short varchar(3), fits varchar(3), count int, huge integer, flag boolean, price decimal(4,2),
       untyped, doc json, body blob, word text default "plain", other text collate nocase, odd text collate rtrim);
     insert into loose values ('a', 'too long', 'abc', 'many', 9007199254740993, 2, 1.234, 1.5, '{"a":1}', 'text', 'w', 'o', 'p')`,
  );
  assertHas(
    result,
    "code: string @id",
    'short: string? @native(sqlite: "varchar(3)")',
    "fits: string(3)?",
    'word: string? = "plain"',
    "@collate(nocase)",
    '@collate(sqlite: "rtrim")',
  );
  assert.equal(await withRepositories(result.text, result.url, (db) => db.loose.findById("a")), {
    ...{
      code: "a",
      short: "too long",
      fits: "abc",
      count: "many",
      huge: 9007199254740993n,
      flag: 2,
    },
    ...{ price: 1.234, untyped: 1.5, doc: { a: 1 }, body: "text", word: "w", other: "o", odd: "p" },
  });
  assert.equal(
    result.notes.map((note) => /loose\.(\w+)/.exec(note)[1]),
    ["short", "count", "flag", "price", "body"],
  );
});

test("a list of values is an enum, and what has no words is listed", async () => {
  const result = await pulledFrom(
    sqlite,
    `create table grade (id integer primary key, mark text default 'A+' check (mark in ('A+', 'A-', '')), name text) strict;
     create index by_name on grade (name collate nocase);
     create table pair (a int not null, b int not null references gone, constraint grade primary key (a, b)) without rowid;
     create virtual table words using fts5(body);
     create trigger stamp after insert on grade begin select 1; end;
     create view broken as select * from gone;`,
  );
  assertHas(result, 'enum GradeMark { `A+`, `A-`, empty @value(""), }', "mark: GradeMark? = `A+`");
  assert.equal(result.leftOut.map((line) => line.replace(/:.*/, "")).sort(), [
    "foreign key on (b) of pair",
    "index by_name of grade",
    "trigger stamp of grade",
    "view broken",
    "virtual table words",
  ]);
  assert.is(result.notes.filter((note) => /strict|without rowid/.test(note)).length, 2);
});

test("odd types keep their affinity, and a view with a trigger stays out of reach", async () => {
  const result = await pulledFrom(
    sqlite,
    `create table a (id integer primary key, b [nvarchar](50), c varchar(-1), d text unique on conflict replace);
     create view writable as select id from a;
     create trigger written instead of insert on writable begin insert into a (id) values (new.id); end;
     create view named (first, second) as select id, count(*) from a group by 1;
     insert into a values (1, 'b', 'c', 'd')`,
  );
  assertHas(result, "c: string? d: string? @unique", "view Named { first: long? second: float? }");
  assert.match(result.notes.join(), "table a keeps its ON CONFLICT");
  const next = result.text.replace("c: ", "renamed: ").replace(/renamed: +string\?/, "$& @was(c)");
  assert.equal(await migrate(result.url, result.text, next), {
    differences: [],
    unmanaged: ["view writable", "trigger written of writable"],
  });
});

test("the file is left as it was", async () => {
  const url = await databaseOf(
    sqlite,
    "create table a (id integer primary key, at datetime); insert into a values (1, 5)",
  );
  const before = readFileSync(url.slice("sqlite:".length));
  await pulled(url);
  assert.ok(before.equals(readFileSync(url.slice("sqlite:".length))));
});

test.run();
