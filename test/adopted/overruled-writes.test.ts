// Tables that skip a write, or that fill a column by themselves.
import { deepStrictEqual as equal, ok, rejects } from "node:assert/strict";
import { test } from "uvu";
import { postgres, sqlite } from "../support/backends.js";
import { adopted } from "./support.js";

const skipped = { code: "database", message: /returned no Item .* trigger, rule/ };

adopted(
  postgres,
  "a trigger that stores a row in a child table",
  `create table item (id serial primary key, data jsonb not null);
    create schema parts; create table parts.item () inherits (item);
    create function route() returns trigger language plpgsql as
      $$ begin insert into parts.item values (new.*); return null; end $$;
    create trigger route before insert on item for each row execute function route()`,
  async (db, plain) => {
    const [first, ...rest] = [7, 9, 8].map((id) => ({ id, data: { long: id, a: 1 } }));
    equal(await db.item.insert(first), first);
    equal(await db.item.insertMany(rest), rest);
    await rejects(db.item.insertMany([{ data: 1 }, { data: 2 }]), skipped);
    equal(await plain("select count(*)::int from parts.item"), [[3]]);
    await rejects(db.item.insert({ data: 3 }), skipped);
    equal(await db.item.insert({ data: 4 }, { onConflict: "ignore" }), null);
    equal(await plain("select count(*)::int from parts.item"), [[5]]);
  },
);

const SKIPPING = [
  [
    postgres,
    `create function skip() returns trigger language plpgsql as $$ begin return null; end $$;
      create trigger skip before insert or update on item for each row when (new.qty < 0) execute function skip();
      create trigger z before update on item for each row execute function suppress_redundant_updates_trigger()`,
  ],
  [
    sqlite,
    `create trigger a before insert on item when new.qty < 0 begin select raise(ignore); end;
      create trigger b before update on item when new.qty < 0 or new.qty = old.qty begin select raise(ignore); end`,
  ],
];
for (const [backend, triggers] of SKIPPING) {
  const ddl = `create table item (id integer primary key, qty integer not null); ${triggers}`;
  adopted(backend, "a trigger that skips a write", ddl, async (db, plain) => {
    const [row, other, bad] = [1, 2, -1].map((qty) => ({ id: qty, qty }));
    await db.item.insert(row);
    await rejects(db.item.insert(bad), skipped);
    await rejects(db.item.insertMany([other, bad]), skipped);
    await rejects(db.item.upsert({ id: 1, qty: -1 }), skipped);
    await rejects(db.item.update(1, { qty: -1 }), skipped);
    equal(await db.item.update(5, { qty: -1 }), null);
    equal(await db.item.query().where({ id: 1 }).update({ qty: -1 }), 0);
    equal(await plain("select * from item"), [[1, 1]]);
    equal(await db.item.update(1, row), row);
    equal(await db.item.upsert(row), row);
    equal(await db.item.upsertMany([other, row]), [other, row]);
    equal(await db.item.bulkInsert([bad, { id: 3, qty: 3 }]), 1);
    const many = Array.from({ length: 40 }, (_, at) => ({ id: 10 + at, qty: at - 10 }));
    equal(await db.item.bulkInsert(many), 30);
  });
}

adopted(
  sqlite,
  "a table that ignores a clash by itself",
  "create table item (id integer primary key, name text not null unique on conflict ignore)",
  async (db) => {
    await db.item.insertMany([{ name: "a" }, { name: "b" }]);
    await rejects(db.item.insert({ name: "a" }), skipped);
    await rejects(db.item.update(2, { name: "a" }), skipped);
    equal(await db.item.insert({ name: "a" }, { onConflict: "ignore" }), null);
  },
);

adopted(
  postgres,
  "identity and generated columns come back unchanged",
  `create table item (id bigint generated always as identity primary key, qty integer not null,
    twice integer generated always as (qty * 2) stored)`,
  async (db) => {
    const row = await db.item.insert({ qty: 1 });
    const withQty = (qty) => ({ id: 1n, qty, twice: qty * 2 });
    equal(await db.item.update(1n, { ...row, qty: 2 }), withQty(2));
    equal(await db.item.update(1n, { id: 1n }), withQty(2));
    equal(await db.item.upsert({ ...row, qty: 3 }), withQty(3));
    equal(await db.item.upsertMany([{ ...row, qty: 4 }]), [withQty(4)]);
    equal(await db.item.insert(row, { onConflict: "replace" }), row);
    equal(await db.item.query().where({ id: 1n }).update(row), 1);
    await rejects(db.item.query().updateAll({ id: 5n }), /only be updated to DEFAULT/);
    await rejects(db.item.update(1n, { id: 5n }), /only be updated to DEFAULT/);
    ok((await db.item.insert({ qty: 1 })).id > 1n);
  },
);

adopted(
  postgres,
  "an identity outside the key comes back unchanged",
  "create table item (code text primary key, seq integer generated always as identity, qty integer)",
  async (db) => {
    const row = { ...(await db.item.insert({ code: "a" })), qty: 2 };
    equal(await db.item.update("a", row), { code: "a", seq: 1, qty: 2 });
    equal(await db.item.upsert(row), row);
    await rejects(db.item.update("a", { seq: 2 }), /only be updated to DEFAULT/);
  },
);

test.run();
