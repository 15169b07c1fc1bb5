import { test } from "uvu";
import * as assert from "uvu/assert";
import { among, postgres, sqlite } from "../../support/backends.js";
import { assertHas, databaseOf, ddlOf, driftOf, pulledFrom, withRepositories } from "./support.js";

// MySQL's DDL is another, and has pull-mysql.test.ts.
for (const backend of among([sqlite, postgres])) {
  const it = (name, run) => test(`${name}, on ${backend.name}`, run);

  it("names are idiomatic, and each relation has both sides", async () => {
    const result = await pulledFrom(
      backend,
      `create table people (id integer primary key, mentor_id integer references people);
       create table cards (person_id integer primary key references people on delete cascade);
       create table club (id integer primary key, "Full Name" text not null unique);
       create table memberships (
         person_id integer not null references people, club_id integer not null references club,
         primary key (person_id, club_id));
       create table letters (
         id integer primary key, sender_id integer references people, receiver integer references people);`,
    );
    const relations = (name) =>
      result.schema.models
        .get(name)
        .relations.map((each) => `${each.kind} ${each.name}`)
        .sort();
    assert.equal(
      [...result.schema.models.keys()],
      ["Card", "Club", "Letter", "Membership", "People"],
    );
    assert.equal(relations("People"), [
      "many memberships",
      "many people",
      "many receiverPeopleLetters",
      "many senderLetters",
      "one card",
      "reference mentor",
      "through clubs",
    ]);
    assertHas(
      result,
      '@@table("cards")',
      "fullName: string @unique",
      '@column("Full Name")',
      "@references(People, onDelete: cascade)",
    );
    assert.not.match(result.text, '@@table("club")');
    assert.equal([result.leftOut, result.unmanaged], [[], []]);
  });

  it("the columns of a composite foreign key pair up by their place in it", async () => {
    const result = await pulledFrom(
      backend,
      `create table parent (a integer not null, b text not null, primary key (a, b));
       create table child (id integer primary key, x text, y integer, foreign key (x, y) references parent (b, a));
       insert into parent values (1, 'one'); insert into child values (1, 'one', 1)`,
    );
    assertHas(result, "@@references([x, y], Parent, to: [b, a], index: false)");
    const [child] = await withRepositories(result.text, result.url, (db) =>
      db.child.query().include({ parent: true }).execute(),
    );
    assert.equal(child.parent, { a: 1, b: "one" });
  });

  it("a default is told from the text that looks like one", async () => {
    const result = await pulledFrom(
      backend,
      `create table item (
         id integer primary key, empty text not null default '', words text default 'now()',
         quoted text default 'it''s "\\" */', shout text default (upper('a')), absent text default null,
         below integer default -5, made timestamp not null default current_timestamp)`,
    );
    assertHas(
      result,
      'empty: string = ""',
      'words: string? = "now()"',
      "= -5",
      "absent: string? below:",
    );
    assert.match(result.text, /made: +datetime = sql\("current_timestamp"\)/i);
    const { made, ...row } = await withRepositories(result.text, result.url, (db) =>
      db.item.insert({ id: 1 }),
    );
    assert.equal(row, {
      id: 1,
      empty: "",
      words: "now()",
      quoted: `it's "\\" */`,
      shout: "A",
      absent: null,
      below: -5,
    });
    assert.instance(made, Date);
  });

  it("a partial unique index keeps its condition, and identifies no row", async () => {
    const result = await pulledFrom(
      backend,
      `create table owner (id integer primary key);
       create table coupon (id integer primary key, code text not null, active boolean not null, owner_id integer references owner);
       create unique index live_code on coupon (code) where active;
       create unique index live_owner on coupon (owner_id) where active;
       insert into coupon values (1, 'a', false, null), (2, 'a', false, null)`,
    );
    assertHas(result, '@unique(where: active, name: "live_code")', "coupons: Coupon[]");
    const rows = await withRepositories(result.text, result.url, (db) =>
      db.coupon.query().where({ code: "a" }).execute(),
    );
    assert.is(rows.length, 2);
  });

  it("expressions are portable where that means the same, and a new database gets them all", async () => {
    const result = await pulledFrom(
      backend,
      `create table part (
         id integer primary key, unit_price integer not null check (unit_price >= 0), size text, low integer, high integer,
         code text constraint shaped check (substr(code, length(code)) <> '-' /* why */),
         tail text generated always as (substr(code, low)) stored,
         constraint ordered check (low < high or (low is null and high in (1, 2))));
       create index part_order on part (unit_price desc, substr(size, low));
       create view "Cheap parts" as select id as "ID", unit_price + 1 as "next price" from part where size <> 'a
  b';`,
    );
    assertHas(
      result,
      "@check(unitPrice >= 0)",
      '@@check(low < high or low is null and high in (1, 2), name: "ordered")',
      '@column("next price")',
    );
    assert.match(result.text, /@@index\(\s*\[unitPrice desc, sql\(/);
    assert.match(result.text, "@computed(sql(");
    assert.equal([result.leftOut, result.unmanaged], [[], []]);
    const copy = await databaseOf(backend, ddlOf(result.schema, backend.target));
    assert.equal(await driftOf(copy, result.schema), { differences: [], unmanaged: [] });
  });

  it("awkward names work, and what cannot be managed is listed", async () => {
    const result = await pulledFrom(
      backend,
      `create table "order" ("select" integer primary key, "a b" text, a_b text, "__proto__" text, "1st" text, "%" text, "true" text, "größe" text);
       create table orders (note text);
       create table "transaction" (id integer primary key, "constructor" text, "order" integer references "order");
       create table _prisma_migrations (id text primary key);
       create table odd (id integer primary key, dsm_mine text);
       create table leaf (id integer primary key, odd_id integer references odd);
       insert into "order" values (1, 'a', 'b', 'c', 'd', 'e', 'f', 'g'); insert into orders values ('x')`,
    );
    assert.equal(
      result.leftOut.map((line) => line.replace(/:.*/, "").replace(/key .* of/, "key of")),
      ["table _prisma_migrations", "table odd", "foreign key of leaf"],
    );
    const rows = await withRepositories(result.text, result.url, async (db) => [
      await db.order.findById(1),
      await db.orders.findAll(),
    ]);
    assert.equal(rows, [
      { select: 1, aB: "a", aB2: "b", proto: "c", "1st": "d", column: "e", true: "f", größe: "g" },
      [{ note: "x" }],
    ]);
  });
}

test.run();
