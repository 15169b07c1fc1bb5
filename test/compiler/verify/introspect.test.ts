import { test } from "uvu";
import * as assert from "uvu/assert";
import { toolsOf } from "../../../compiler/contracts/dialect.js";
import { dialects } from "../../../compiler/dialects/index.js";
import { withSession } from "../../../runtime/migration-runner/session.js";
import { withDriver } from "../../runtime/migrations/support.js";
import { among, postgres, sqlite } from "../../support/backends.js";

/** As plain JSON, so that a property which is undefined is absent. */
async function catalogAt(url) {
  const catalog = await withDriver(url, async (driver) =>
    (await toolsOf(dialects[driver.dialect.name])).inspector.introspect(driver),
  );
  return JSON.parse(JSON.stringify(catalog));
}

async function catalogOf(backend, sql) {
  const url = await backend.createUrl();
  await backend.sql(url, sql);
  const catalog = await catalogAt(url);
  return { ...catalog, url, table: (name) => catalog.tables.find((table) => table.name === name) };
}

async function assertCanBeEmptied(url) {
  await withDriver(url, (driver) =>
    withSession(driver, {}, ({ atomically, dialect, connection }) =>
      atomically(() => dialect.dropEverything(connection)),
    ),
  );
  assert.equal(await catalogAt(url), { tables: [], views: [], enums: [], others: [] });
}

for (const backend of among([sqlite, postgres])) {
  test(`${backend.name}: keys pair by position, and defaults and predicates are kept`, async () => {
    const { table } = await catalogOf(
      backend,
      `create table p (a integer, b text, primary key (b, a));
       create table c (
         x integer, y text default '', at timestamp default current_timestamp,
         constraint first foreign key (y, x) references p (b, a) on delete set null
           deferrable initially deferred,
         constraint second foreign key (y, x) references p on update cascade);
       create unique index active on c (y desc, lower(y)) where x > 0`,
    );
    assert.equal(table("p").key.columns, ["b", "a"]);
    const pairs = { columns: ["y", "x"], table: "p", targetColumns: ["b", "a"] };
    assert.equal(table("c").foreignKeys, [
      { name: "first", ...pairs, onDelete: "setNull", onUpdate: "noAction", deferred: true },
      { name: "second", ...pairs, onDelete: "noAction", onUpdate: "cascade", deferred: false },
    ]);
    assert.match(
      table("c")
        .columns.map((column) => column.default)
        .join(),
      /^,''(::text)?,current_timestamp$/i,
    );
    const [{ unique, parts, where }] = table("c").indexes;
    assert.equal(
      [unique, parts[0].column, parts[0].descending, parts[1].expression],
      [true, "y", true, "lower(y)"],
    );
    assert.match(where, /^\(?x > 0\)?$/);
  });
}

test("SQLite: an untidy database is read whole", async () => {
  const { table, tables, views, others, url } = await catalogOf(
    sqlite,
    `create table "a (b" (
       'id' integer primary key autoincrement, -- check (no), really
       [check] collate "nocase" constraint short check (length([check]) < 5 /* ) */) unique,
       twice generated always as (id * 2) virtual);
     create table pair (k text primary key, v any) strict, without rowid;
     create view broken (n) as select 1 from gone;
     create virtual table words using fts5(body);
     create trigger pair after insert on pair begin select 1; end`,
  );
  assert.equal(
    tables.map(({ name, traits }) => [name, traits]),
    [
      ["a (b", []],
      ["pair", ["strict", "without rowid"]],
    ],
  );
  assert.equal(table("a (b").columns, [
    { name: "id", type: "INTEGER", nullable: false, auto: "counter" },
    { name: "check", type: "", nullable: true, collation: "nocase" },
    { name: "twice", type: "", nullable: true, computed: "id * 2" },
  ]);
  assert.equal(table("a (b").checks, [{ name: "short", expression: "length([check]) < 5" }]);
  assert.is(table("a (b").indexes[0].constraint, true);
  assert.equal(views, [{ name: "broken", sql: "select 1 from gone", columns: [] }]);
  assert.equal(others, [
    { kind: "trigger", name: "pair", table: "pair" },
    { kind: "virtual table", name: "words" },
  ]);
  await assertCanBeEmptied(url);
});

test("SQLite: a name after DEFAULT is a string, and a keyword is not", async () => {
  const { table } = await catalogOf(
    sqlite,
    `create table t (a default "it's", b default bare, c default true)`,
  );
  assert.equal(
    table("t").columns.map((column) => column.default),
    ["'it''s'", "'bare'", "true"],
  );
});

test("PostgreSQL: an untidy database is read whole, and other schemas are left out", async () => {
  const { table, tables, enums, others, url } = await catalogOf(
    postgres,
    `create schema other; create table other.kept (id integer primary key);
     create type mood as enum ('b', 'a'); create type point2 as (x integer);
     create domain code as text; create sequence tickets;
     create table t (
       id serial primary key, n bigint generated always as identity, moods mood[], tag code,
       kept integer references other.kept, doc jsonb, unique (tag) include (n));
     comment on column t.tag is 'The tag.';
     create index docs on t using gin (doc);
     create table log (day date) partition by range (day);
     create table log_rest partition of log default;
     create materialized view totals as select count(*) from t;
     create function one() returns integer return 1`,
  );
  assert.equal(
    tables.map(({ name, traits }) => [name, traits]),
    [
      ["log", ["partitioned"]],
      ["t", []],
    ],
  );
  assert.equal(table("t").columns.slice(0, 4), [
    { name: "id", type: "integer", nullable: false, auto: "counter" },
    { name: "n", type: "bigint", nullable: false, auto: "counterOnly" },
    { name: "moods", type: "mood[]", nullable: true },
    { name: "tag", comment: "The tag.", type: "code", nullable: true },
  ]);
  assert.is(table("t").foreignKeys[0].table, "other.kept");
  assert.equal(
    table("t").indexes.map(({ method, constraint, traits }) => [method, constraint, traits]),
    [
      ["gin", undefined, []],
      [undefined, true, ["included columns"]],
    ],
  );
  assert.equal(enums, [{ name: "mood", values: ["b", "a"] }]);
  assert.equal(
    others.map(({ kind, name }) => `${kind} ${name}`),
    [
      "domain code",
      "function one",
      "materialized view totals",
      "partition log_rest",
      "sequence tickets",
      "type point2",
    ],
  );
  await assertCanBeEmptied(url);
  assert.equal(await postgres.sql(url, "select * from other.kept"), []);
});

test.run();
