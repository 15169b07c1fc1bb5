import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { collect, person, pluck, rejects } from "../support/conformance.js";
import { shop } from "./support/shop.js";

const test = shop();

test("an insert encrypts, stamps and fills in defaults", async ({ db, sql }) => {
  const given = person("dee", { secret: "plain", home: { street: "Oak" }, seen: new Date(7) });
  const row = await db.withActor("admin", () => db.player.join(given));
  equal(row, await db.player.findById(row.id));
  equal(
    [row.secret, row.home.city, row.seen, row.score, row.version],
    ["plain", "Riga", new Date(7), 0, 1],
  );
  equal([row.createdBy, row.updatedBy, row.updatedAt], ["admin", "admin", row.createdAt]);
  const [stored] = await sql(`select secret, seen from player where id = ${row.id}`);
  ok(!stored.secret.includes("plain"));
  equal(Number(stored.seen), 7);
  equal((await db.player.join(person("eve"))).home, null);
});

test("a parameter must keep the rules of its field", async ({ db, ann }) => {
  await rejects(db.player.join({ name: "x", email: "nowhere" }), {
    code: "validation",
    model: "Player",
    fields: ["email"],
  });
  await rejects(db.player.join(person("far_too_long")), { code: "validation", fields: ["name"] });
  await rejects(db.player.join(person("ann")), { code: "unique", fields: ["email"] });
  await rejects(db.queries.moveTo({ id: ann.id, guildId: -1 }), {
    code: "foreignKey",
    fields: ["guildId"],
  });
  equal(await db.player.count(), 3);
});

test("an update moves the version and the audit fields on", async ({ db, ann }) => {
  equal(await db.withActor("judge", () => db.player.reward({ id: ann.id, points: 5 })), 35);
  const after = await db.player.findById(ann.id);
  equal([after.version, after.updatedBy, after.createdAt], [2, "judge", ann.createdAt]);
  equal(await db.player.reward({ id: -1, points: 5 }), null);
});

test("a value that the database works out must keep the rules too", async ({ db, ann }) => {
  await rejects(db.player.reward({ id: ann.id, points: -31 }), {
    code: "validation",
    fields: ["score"],
  });
  await rejects(db.player.reward({ id: ann.id, points: 2147483647 }), { code: "validation" });
  equal(await db.player.findById(ann.id), ann);
});

test("several statements are one transaction", async ({ db, ann, cy }) => {
  const scores = async (points) =>
    pluck(await db.queries.transfer({ giver: cy.id, taker: ann.id, points }), "score");
  equal(await scores(4), [34, 20, 6]);
  await rejects(scores(7), { code: "validation" });
  equal(await scores(0), [34, 20, 6]);
  equal(
    (await collect(db.queries.transfer.stream({ giver: cy.id, taker: ann.id, points: 1 }))).length,
    3,
  );
});

test("a write that gives `one` too many rows is undone", async ({ db }) => {
  await rejects(db.queries.renameAll({ name: "x" }), { code: "query" });
  equal(await db.player.query().where({ name: "x" }).count(), 0);
});

test("a query joins the transaction around it", async ({ db, ann }) => {
  const work = await db.begin();
  await work.player.reward({ id: ann.id, points: 1 });
  await work.rollback();
  equal((await db.player.findById(ann.id)).score, 30);
});

test("on conflict", async ({ db, cy }) => {
  for (const price of ["0.10", "0.20"])
    equal(await db.queries.stock({ id: "a", name: "A", price }), 1);
  equal((await db.item.findById("a")).price, "0.30");
  await rejects(db.queries.stock({ id: "a", name: "A", price: "99999999.99" }), {
    code: "validation",
  });
  await db.item.delete("a");
  equal(await db.queries.stock({ id: "a", name: "A", price: "1" }), 0);

  await db.queries.enrol({ name: "cyrus", email: cy.email });
  equal((await db.player.findById(cy.id)).name, "cyrus");
  await db.player.delete(cy.id);
  await db.queries.enrol({ name: "again", email: cy.email });
  equal((await db.player.byEmail({ email: cy.email })).home, {
    street: "High St",
    city: "Riga",
    note: null,
  });
});

test("a conflict is announced only where it changes a row", async ({ db, red }) => {
  const counts = [];
  const stop = db.onChange(({ count }) => counts.push(count), { tables: ["guild", "item"] });
  for (let twice = 0; twice < 2; twice++) {
    await db.queries.found({ id: red.id + 200, name: "new" });
    await db.queries.stock({ id: "a", name: "A", price: "1" });
  }
  await db.flush();
  stop();
  equal(counts, [2, 1, 1]);
});

test("generated ids go on after those that a query gave", async ({ db, red }) => {
  const id = red.id + 100;
  equal(
    [await db.queries.found({ id, name: "new" }), await db.queries.found({ id, name: "new" })],
    [4, 4],
  );
  ok((await db.guild.insert({ name: "next" })).id > id + 1);
});

test("insert from a select, and update from a join", async ({ db }) => {
  equal(await db.queries.souvenirs({ rarity: "epic" }), 3);
  const { rarity, price } = await db.item.findById("of-ann");
  equal([rarity, price], ["epic", "30.00"]);
  equal(await db.queries.nameAfterGuild(), 2);
  equal(
    (await db.player.findAll()).map(({ name, home }) => [name, home]),
    [
      ["red", null],
      ["red", null],
      ["cy", null],
    ],
  );
});

test("delete marks rows and their children, and `with deleted` removes them", async ({
  db,
  red,
}) => {
  equal([await db.guild.disband({ name: "red" }), await db.guild.disband({ name: "red" })], [1, 0]);
  equal(pluck(await db.player.findAll(), "name"), ["cy"]);
  await db.guild.restore(red.id);
  equal(await db.player.count(), 3);
  await db.guild.disband({ name: "red" });
  equal(pluck(await db.queries.purge(), "name").sort(), ["ann", "bob"]);
  equal(await db.queries.everyPlayer(), [{ name: "cy" }]);
});

test("a single has its row before anything has stored it", async ({ db }) => {
  equal(await db.queries.setVolume({ volume: 0.5 }), 0.4);
  await db.queries.setVolume({ volume: 1e308 });
  await rejects(db.queries.setVolume({ volume: 1e308 }), { code: "validation" });
});

test("native statements give the last one's count", async ({ db }) => {
  equal(await db.queries.zero({ name: "bob" }), 1);
  equal(pluck(await db.player.findAll(), "score"), [0, 1, 0]);
});

test.run();
