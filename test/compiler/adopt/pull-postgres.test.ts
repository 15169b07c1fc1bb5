import { test } from "uvu";
import * as assert from "uvu/assert";
import { postgres } from "../../support/backends.js";
import { assertHas, migrate, pulledFrom, withRepositories } from "./support.js";

test("types with no match are kept, and their rows can be read and written", async () => {
  const result = await pulledFrom(
    postgres,
    `create type "Mood" as enum ('so-so', 'fine');
     create domain code as varchar(5) check (value <> '');
     create domain codes as code[];
     create table thing (
       id serial primary key, small smallint default 1, code code, codes codes, mood "Mood" default 'so-so', moods "Mood"[] default '{fine}',
       tags text[] not null default array[]::text[], numbers integer[] default '{1,2}', doc json default '{"a":[1]}', host inet, span interval,
       amount numeric, letter char(2), sorted text collate "C", token uuid default gen_random_uuid(), at timestamptz default now());
     create table part (id bigint generated always as identity primary key, thing_id bigint references thing);
     comment on table thing is 'One line.\nAnother */ line.'; comment on column thing.host is 'Where.';
     insert into thing (code, codes, host, span, amount, letter) values ('a', '{b}', '10.0.0.0/8', '1 day', 0.123456789012, 'xy')`,
  );
  assertHas(
    result,
    "collation: database",
    "/// One line. /// Another */ line. model Thing {",
    'id: bigint @id @auto @native(postgres: "integer")',
    'code: string(5)? @native(postgres: "code")',
    "mood: Mood? = `so-so`",
    "moods: Mood[]? = [fine]",
    "tags: string[] = []",
    "numbers: int[]? = [1, 2]",
    "doc: json? = { a: [1] }",
    'sorted: string? @collate(postgres: "C")',
    "token: uuid? = uuid()",
  );
  const [old, copy] = await withRepositories(result.text, result.url, async (db) => {
    const { id: _, ...row } = await db.thing.findById(1n);
    return [row, await db.thing.insert(row)];
  });
  assert.equal(copy, { id: 2n, ...old });
  assert.equal(
    [old.codes, old.host, old.span, old.amount],
    [["b"], "10.0.0.0/8", "1 day", "0.123456789012"],
  );
});

test("what the schema cannot hold is listed, and outlives a migration", async () => {
  const result = await pulledFrom(
    postgres,
    `create extension citext;
     create sequence ticket;
     create table log (id integer not null default nextval('ticket'), day date not null, who citext, doc jsonb, name text,
       constraint positive check (id > 0), primary key (id, day)) partition by range (day);
     create table log_all partition of log default;
     create table tag (id integer primary key constraint positive check (id > 0), name text, doc jsonb, kind text check (kind in ('a', 'b')),
       code text constraint tag_code unique);
     create index tag_doc on tag using gin (doc jsonb_path_ops);
     create index tag_name on tag (name text_pattern_ops);
     create index tag_cover on tag (id) include (name);
     create materialized view totals as select count(*) from log;
     create function touch() returns trigger language plpgsql as 'begin return new; end';
     create trigger touched before insert on tag for each row execute function touch();
     insert into log (day) values ('2024-01-01')`,
  );
  assertHas(
    result,
    '@index(using: gin, ops: "jsonb_path_ops", name: "tag_doc")',
    '@check(kind in ("a", "b"))',
    '@native(postgres: "citext")',
  );
  const subjects = result.leftOut.map((line) => line.replace(/:.*/, "")).sort();
  assert.equal(subjects, result.unmanaged.toSorted());
  assert.equal(subjects, [
    "check positive of tag",
    "extension citext",
    "function touch",
    "index tag_cover of tag",
    "materialized view totals",
    "partition log_all of log",
    "sequence ticket",
    "trigger touched of tag",
  ]);
  const next = result.text
    .replace(/(model (Log|Tag) \{)/g, "$1 added: int = 1")
    .replace('@unique(name: "tag_code")', "");
  assert.equal(await migrate(result.url, result.text, next), {
    differences: [],
    unmanaged: result.unmanaged,
  });
  assert.equal(await postgres.sql(result.url, "select id, added from log"), [{ id: 1, added: 1 }]);
});

test("what the catalog does not show is remarked on", async () => {
  const result = await pulledFrom(
    postgres,
    `create schema archive; create table archive.old (id integer primary key);
     create table a (id integer primary key, old_id integer references archive.old);
     alter table a add constraint small check (id < 9) not valid;
     create view guarded with (security_barrier) as select id from a`,
  );
  assert.equal(
    result.leftOut.map((line) => line.replace(/:.*/, "")),
    ["schema archive", "foreign key a_old_id_fkey of a", "view guarded"],
  );
  assert.match(result.notes.join(), /small of a .*NOT VALID/);
});

test.run();
