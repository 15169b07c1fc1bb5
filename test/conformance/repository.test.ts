import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { conformance, person, pluck, rejects } from "../support/conformance.js";

const test = conformance();

test("insert gives the stored row, with its defaults", async ({ db }) => {
  const before = Date.now();
  const { id, lastSeen, ...player } = await db.player.insert(person("ann", { online: true }));
  const defaults = { score: 0, active: true, home: null, guildId: null, mentorId: null };
  equal(player, { ...person("ann"), ...defaults });
  ok(lastSeen.getTime() >= before && lastSeen.getTime() <= Date.now());
  equal(await db.player.findById(id), { id, lastSeen, ...player });
  equal(await db.player.findById(id + 1), null);
});

test("update changes the given fields, and delete says whether it found a row", async ({ db }) => {
  const player = await db.player.insert(person("ann"));
  const updated = await db.player.update(player.id, { score: 7, name: undefined });
  equal(updated, { ...player, score: 7 });
  equal(await db.player.update(player.id, {}), updated);
  equal(await db.player.update(player.id + 1, { score: 1 }), null);
  equal([await db.player.delete(player.id), await db.player.delete(player.id)], [true, false]);
  equal(await db.player.findAll(), []);
});

test("findAll is in key order, also after an update", async ({ db }) => {
  await db.item.insertMany(["b", "a", "B", "é"].map((id) => ({ id, name: id })));
  await db.item.update("B", { stock: 1 });
  equal(pluck(await db.item.findAll(), "id"), ["B", "a", "b", "é"]);
});

test("a composite key is an object, or the row itself", async ({ db }) => {
  const { id: playerId } = await db.player.insert(person("ann"));
  await db.item.insert({ id: "axe", name: "Axe" });
  const usage = await db.usage.insert({ playerId, itemId: "axe" });
  equal(await db.usage.findById({ itemId: "axe", playerId }), usage);
  equal((await db.usage.update(usage, { quantity: 3 })).quantity, 3);
  await rejects(db.usage.delete({ playerId }), { code: "validation", fields: ["itemId"] });
  await rejects(db.usage.findById(playerId), { code: "validation", message: /playerId, itemId/ });
  equal(await db.usage.delete(usage), true);
});

test("embedded fields nest, take defaults, merge on update and may be null", async ({
  db,
  sql,
}) => {
  const home = { street: "Elm", city: "Oslo", pin: { x: 1.5 } };
  const { id, ...player } = await db.player.insert(person("ann", { home }));
  equal(player.home, { street: "Elm", city: "Oslo", zip: null, pin: { x: 1.5, y: 0 } });
  equal(await sql("select home_city, home_pin_x from player"), [
    { home_city: "Oslo", home_pin_x: 1.5 },
  ]);
  const moved = await db.player.update(id, { home: { city: "Bergen", pin: null } });
  equal(moved.home, { street: "Elm", city: "Bergen", zip: null, pin: null });
  equal((await db.player.update(id, { home: null })).home, null);
  await rejects(db.player.update(id, { home: { city: "Half" } }), {
    code: "check",
    model: "Player",
  });
});

test("computed fields follow their row, and only a whole row may carry one", async ({ db }) => {
  const item = await db.item.insert({ id: "axe", name: "Axe", price: "0.1", stock: 3 });
  equal([item.price, item.worth], ["0.10", "0.30"]);
  equal((await db.item.update("axe", { ...item, stock: 7 })).worth, "0.70");
  await rejects(db.item.update("axe", { worth: "1" }), { code: "validation", fields: ["worth"] });
});

test("uuid(7) ids rise, and sql() defaults come from the database", async ({ db }) => {
  const { id: playerId } = await db.player.insert(person("ann"));
  await db.item.insert({ id: "axe", name: "Axe" });
  await db.usage.insert({ playerId, itemId: "axe" });
  const rows = Array.from({ length: 50 }, (_, n) => ({
    playerId,
    itemId: "axe",
    text: n % 3 ? undefined : "x",
  }));
  const notes = await db.note.insertMany(rows);
  equal(
    pluck(notes, "text"),
    rows.map(({ text }) => text ?? "blank"),
  );
  equal(await db.note.findAll(), notes);
  ok(notes.every(({ id }) => /^.{14}7.{4}[89ab]/.test(id)));
});

test("generated ids pass given ones, and are never used twice", async ({ db }) => {
  const first = await db.ticket.insert({});
  await db.ticket.insert({ id: first.id + 2n ** 60n });
  const [next] = await db.ticket.insertMany([{}, {}]);
  equal(next.id, first.id + 2n ** 60n + 1n);
  await db.ticket.query().deleteAll();
  equal((await db.ticket.insert({})).id, next.id + 2n);
});

test("a single has one row, which starts from its defaults", async ({ db, sql }) => {
  const [settings, again] = await Promise.all([db.settings.get(), db.settings.get()]);
  equal([settings.volume, settings.theme, again], [0.8, null, settings]);
  equal(await db.settings.set({ theme: "dark" }), { ...settings, theme: "dark" });
  await rejects(db.settings.set({ volume: 2 }), { code: "validation", fields: ["volume"] });
  equal((await sql("select theme from settings")).length, 1);
});

test("set on a new single keeps the other defaults", async ({ db }) => {
  await Promise.all([db.settings.set({ theme: "dark" }), db.settings.set({ volume: 0.5 })]);
  const { theme, volume } = await db.settings.get();
  equal([theme, volume], ["dark", 0.5]);
});

test("a keyless model inserts and queries", async ({ db }) => {
  await db.event.insertMany([{ kind: "a" }, { kind: "a" }, { kind: "b", amount: 2 }]);
  equal(await db.event.query().where({ kind: "a" }).count(), 2);
  equal(db.event.findById, undefined);
});

test("upsert sets only the fields that it is given, and keeps the key", async ({ db }) => {
  const ann = await db.player.upsert(person("ann", { score: 5 }), { on: ["email"] });
  const again = await db.player.upsert(
    { ...person("ann"), name: "Ann", id: ann.id + 9 },
    { on: ["email"] },
  );
  equal(again, { ...ann, name: "Ann" });
  equal(await db.player.upsert({ ...again, score: 6 }), { ...again, score: 6 });
  equal((await db.player.upsert(person("ann"))).id, ann.id);
  await rejects(db.player.upsert(person("ann"), { on: ["name"] }), {
    code: "query",
    fields: ["name"],
  });
  equal(await db.player.count(), 1);
});

test("an upsert of nothing but the key gives the stored row", async ({ db }) => {
  equal(
    [await db.shelf.upsert({ id: 1n }), await db.shelf.upsert({ id: 1n })],
    [{ id: 1n }, { id: 1n }],
  );
});

test("upsertMany applies repeated keys in order", async ({ db }) => {
  const rows = [1, 2, 3, 4, 5].map((stock) => ({
    id: stock % 2 ? "odd" : "even",
    name: "n",
    stock,
  }));
  equal(pluck(await db.item.upsertMany(rows), "stock"), [1, 2, 3, 4, 5]);
  equal(pluck(await db.item.findAll(), "stock"), [4, 5]);
  const guilds = await db.guild.upsertMany([{ name: "Owls" }, { name: "OWLS" }], { on: ["name"] });
  equal(guilds[1], { ...guilds[0], name: "OWLS" });
});

test("replace resets the other fields, and never deletes children", async ({ db }) => {
  const ann = await db.player.insert(person("ann", { score: 5 }));
  await db.profile.insert({ playerId: ann.id });
  const replaced = await db.player.insert(
    { ...person("new"), id: ann.id },
    { onConflict: "replace" },
  );
  equal([replaced.id, replaced.name, replaced.score], [ann.id, "new", 0]);
  const [byEmail] = await db.player.insertMany([person("new", { score: 2 })], {
    onConflict: "replace",
  });
  equal([byEmail.id, byEmail.score], [ann.id, 2]);
  equal(await db.profile.count(), 1);
});

test("ignore passes over taken values, and over nothing else", async ({ db }) => {
  await db.player.insert(person("ann"));
  equal(await db.player.insert(person("ann"), { onConflict: "ignore" }), null);
  const rows = ["bob", "ann", "cy", "bob"].map((name) => person(name));
  equal(pluck(await db.player.insertMany(rows, { onConflict: "ignore" }), "name"), ["bob", "cy"]);
  const free = { id: "axe", name: "Axe", price: "-1" };
  await rejects(db.item.insert(free, { onConflict: "ignore" }), { code: "check" });
});

for (const [onConflict, kept] of [
  ["abort", ["early", "late"]],
  ["fail", ["early", "ann", "late"]],
]) {
  test(`${onConflict} leaves the transaction open`, async ({ db }) => {
    await db.transaction(async () => {
      await db.player.insert(person("early"));
      const rows = ["ann", "early", "bob"].map((name) => person(name));
      await rejects(db.player.insertMany(rows, { onConflict }), { code: "unique" });
      await db.player.insert(person("late"));
    });
    equal(pluck(await db.player.findAll(), "name"), kept);
  });
}

test("rollback ends the whole transaction, even where its error is caught", async ({ db }) => {
  const work = db.transaction(async () => {
    await db.player.insert(person("ann"));
    const clash = db.transaction(() => db.player.insert(person("ann"), { onConflict: "rollback" }));
    await rejects(clash, { code: "unique" });
    await rejects(db.player.insert(person("bob")), { code: "transaction" });
  });
  await rejects(work, { code: "transaction" });
  equal(await db.player.count(), 0);
});

test("insertMany has no limit on its size, and keeps the order", async ({ db }) => {
  const rows = Array.from({ length: 9001 }, (_, n) => person(`p${n}`));
  equal(pluck(await db.player.insertMany(rows), "name"), pluck(rows, "name"));
  equal(await db.player.insertMany([]), []);
});

test.run();
