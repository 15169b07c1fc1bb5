import { deepStrictEqual as equal } from "node:assert/strict";
import { collect, pluck, rejects } from "../support/conformance.js";
import { shop } from "./support/shop.js";

const test = shop();

test("rows, with a default for a parameter and null through an outer join", async ({ db }) => {
  equal(await db.queries.topPlayers({ minScore: 10 }), [
    { name: "ann", guildName: "red" },
    { name: "bob", guildName: "red" },
    { name: "cy", guildName: null },
  ]);
  equal(pluck(await db.queries.topPlayers({ minScore: 0, count: 1 }), "name"), ["ann"]);
});

test("`one` gives the model's own row or null, and refuses a second row", async ({ db, bob }) => {
  const seen = await db.player.update(bob.id, { seen: new Date(1234) });
  equal(await db.player.byEmail({ email: bob.email }), seen);
  equal(await db.player.byEmail({ email: "' or 1 = 1 --" }), null);
  await rejects(db.player.anyone(), { code: "query", message: /Player.anyone .* found 3/ });
});

test("`value`, `map` and `group` keep custom scalars", async ({ db, red }) => {
  equal(await db.queries.playerCount(), 3);
  equal(await db.queries.purseOf({ name: "ann" }), { cents: 500 });
  equal(await db.queries.purseOf({ name: "nobody" }), null);
  equal(await db.queries.richerThan({ purse: { cents: 1 } }), new Map([["ann", { cents: 500 }]]));
  equal(
    await db.queries.namesByGuild(),
    new Map([
      [red.id, ["ann", "bob"]],
      [null, ["cy"]],
    ]),
  );
});

test("`map` refuses to drop a row whose key is taken", async ({ db, cy }) => {
  equal((await db.queries.playersByScore()).get(10), { score: 10, name: "cy" });
  await db.player.update(cy.id, { score: 20 });
  await rejects(db.queries.playersByScore(), { code: "query", fields: ["score"] });
});

test("optional parameters may be null or left out", async ({ db }) => {
  equal((await db.queries.findPlayers()).length, 3);
  equal((await db.queries.findPlayers({ name: null, count: 2 })).length, 2);
  equal(await db.queries.findPlayers({ name: "cy" }), [{ name: "cy" }]);
});

test("a wrong argument is refused by name", async ({ db }) => {
  const refused = (given, field) =>
    rejects(db.queries.topPlayers(given), { code: "validation", fields: [field] });
  await refused({}, "minScore");
  await refused({ minScore: "1" }, "minScore");
  await refused({ minScore: 1, count: -1 }, "count");
  await refused({ minScore: 1, cuont: 1 }, "cuont");
});

test("lists of any length and type", async ({ db }) => {
  await db.item.insertMany([
    { id: "a", name: "A", rarity: "epic", price: "0.10", tags: ["x", 'y"'] },
    { id: "b", name: "B", rarity: "rare", price: "19.99", tags: ["x"] },
    { id: "c", name: "C" },
  ]);
  const ids = async (given) => pluck(await db.queries.itemsIn(given), "id");
  const many = Array.from({ length: 70_000 }, (_, index) => `n${index}`);
  equal(await ids({ ids: [] }), []);
  equal(await ids({ ids: [...many, "c", "b", "a"] }), ["a", "b", "c"]);
  equal(await ids({ ids: ["a", "b", "c"], rarities: ["epic", "common"] }), ["a", "c"]);
  equal(await ids({ ids: ["a", "b", "c"], prices: ["0.1", "19.99"] }), ["a", "b"]);
  equal(await db.queries.tagged({ tag: 'y"' }), [{ id: "a" }]);
});

test("a pattern from a parameter", async ({ db }) => {
  await db.item.insertMany([
    { id: "a", name: "Épée 50%" },
    { id: "b", name: "épée [50]" },
  ]);
  const ids = async (pattern) => pluck(await db.queries.itemsLike({ pattern }), "id");
  equal(await ids("ÉPÉE%"), ["a", "b"]);
  equal(await ids("%50!%"), ["a"]);
  equal(await ids("%[50]"), ["b"]);
});

test("embedded values in results and parameters", async ({ db, ann }) => {
  await db.player.delete(ann.id);
  equal(await db.queries.homes(), [
    { name: "red", home: { street: "Elm", city: "Riga", note: null } },
    { name: "void", home: null },
  ]);
  equal(await db.queries.livingAt({ home: { street: "Elm" } }), [{ name: "bob" }]);
  equal(await db.queries.livingAt({ home: { street: "Elm", note: "" } }), []);
});

test("soft-deleted rows are left out of every side of a join", async ({ db, ann, bob, cy }) => {
  await db.player.delete(ann.id);
  await db.guild.query().where({ name: "void" }).delete();
  equal(await db.queries.pairs(), [
    { guild: "red", player: "bob" },
    { guild: null, player: "cy" },
  ]);
  await db.player.delete(bob.id);
  await db.player.delete(cy.id);
  equal(await db.queries.pairs(), [{ guild: "red", player: null }]);
  equal(pluck(await db.queries.everyPlayer(), "name"), ["ann", "bob", "cy"]);
});

test("a subquery for one value refuses a second row", async ({ db, red, ann }) => {
  await rejects(db.queries.scoreOfGuild({ guildId: red.id }), {
    code: "database",
    message: /more than (one|1) row/,
  });
  await db.player.delete(ann.id);
  equal(await db.queries.scoreOfGuild({ guildId: red.id }), 20);
  equal(await db.queries.scoreOfGuild({ guildId: -1 }), null);
});

test("a recursive total of decimals is exact, and streams", async ({ db }) => {
  const rows = await collect(db.queries.countUp.stream({ last: 2500 }, { batchSize: 100 }));
  equal(
    [rows.length, rows[2], rows.at(-1)],
    [2500, { n: 3, total: "0.30" }, { n: 2500, total: "250.00" }],
  );
  await db.transaction(async (tx) => {
    for await (const { n } of tx.queries.countUp.stream({ last: 50 })) {
      await tx.guild.insert({ name: `g${n}` });
      if (n === 2) break;
    }
  });
  equal(await db.guild.count(), 4);
});

test("native rows are matched to the declared row by name", async ({ db }) => {
  const expected = [
    { name: "BOB", playerScore: 20 },
    { name: "ANN", playerScore: 30 },
  ];
  equal(await db.queries.loudNames({ least: 20 }), expected);
  equal(await collect(db.queries.loudNames.stream({ least: 20 })), expected);
  await rejects(db.queries.misdeclared(), { code: "query", message: /\(name\).*\(a, b\)/ });
});

test("views are typed repositories that only read", async ({ db, ann, bob }) => {
  equal(await db.guildScore.query().orderBy("total").execute(), [
    { name: "red", total: 50, members: 2 },
    { name: "void", total: null, members: 0 },
  ]);
  await db.player.delete(ann.id);
  equal(await db.leader.findAll(), [{ name: "red", total: 20 }]);
  equal(pluck(await db.shout.query().orderBy("loud").execute(), "loud"), ["RED", "VOID"]);
  const { name, secret, home, purse, seen } = await db.player.update(bob.id, { seen: new Date(5) });
  equal(await db.dossier.query().where({ seen }).execute(), [{ name, secret, home, purse, seen }]);
  equal(db.guildScore.insert, undefined);
  await rejects(db.guildScore.query().deleteAll(), { code: "readOnly" });
});

test("any SQL tool can read a view", async ({ sql }) => {
  equal(pluck(await sql("select name from leader"), "name"), ["red"]);
});

test.run();
