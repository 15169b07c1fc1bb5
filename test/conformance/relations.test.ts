import { deepStrictEqual as equal } from "node:assert/strict";
import { every, gt, none, not, oneOf, some } from "../../runtime/index.js";
import { conformance, person, pluck, rejects } from "../support/conformance.js";

const test = conformance();

async function world(db) {
  const [owls, bats] = await db.guild.insertMany([{ name: "Owls" }, { name: "Bats" }]);
  const ann = await db.player.insert(person("ann", { guildId: owls.id }));
  const [bob, cy] = await db.player.insertMany([
    person("bob", { guildId: owls.id, mentorId: ann.id }),
    person("cy", { mentorId: ann.id }),
  ]);
  const items = await db.item.insertMany(["axe", "bow", "cap"].map((id) => ({ id, name: id })));
  const use = (player, itemId, quantity) => ({ playerId: player.id, itemId, quantity });
  const usages = await db.usage.insertMany([
    use(ann, "axe", 1),
    use(ann, "bow", 5),
    use(ann, "cap", 3),
    use(bob, "bow", 2),
  ]);
  const profile = await db.profile.insert({ playerId: bob.id });
  return { owls, bats, ann, bob, cy, items, usages, profile };
}

test("include follows every kind of relation", async ({ db }) => {
  const { owls, ann, bob, cy, items, usages, profile } = await world(db);
  const all = { guild: true, mentor: true, pupils: true, profile: true, usages: true, items: true };
  equal(await db.player.query().include(all).execute(), [
    {
      ...ann,
      guild: owls,
      mentor: null,
      pupils: [bob, cy],
      profile: null,
      usages: usages.slice(0, 3),
      items,
    },
    {
      ...bob,
      guild: owls,
      mentor: ann,
      pupils: [],
      profile,
      usages: [usages[3]],
      items: [items[1]],
    },
    { ...cy, guild: null, mentor: ann, pupils: [], profile: null, usages: [], items: [] },
  ]);
});

test("an include nests, filters, orders, selects and limits each parent's rows", async ({ db }) => {
  await world(db);
  const rows = await db.player
    .query()
    .select("name")
    .include({
      usages: (q) =>
        q
          .where({ quantity: gt(1) })
          .orderBy("quantity", "desc")
          .limit(1)
          .select("quantity")
          .include({ item: (item) => item.select("name") }),
      items: (q) => q.orderBy("id", "desc").offset(1).select("id"),
      guild: false,
    })
    .execute();
  equal(rows, [
    {
      name: "ann",
      usages: [{ quantity: 5, item: { name: "bow" } }],
      items: [{ id: "bow" }, { id: "axe" }],
    },
    { name: "bob", usages: [{ quantity: 2, item: { name: "bow" } }], items: [] },
    { name: "cy", usages: [], items: [] },
  ]);
});

test("a composite reference pairs its columns", async ({ db }) => {
  const { usages } = await world(db);
  const notes = await db.note.insertMany(
    usages.map(({ playerId, itemId }) => ({ playerId, itemId })),
  );
  const picked = [usages[0], usages[3]];
  equal(await db.usage.load(picked, "notes"), [[notes[0]], [notes[3]]]);
  equal(pluck(await db.note.query().include({ usage: true }).execute(), "usage"), usages);
  equal(
    await db.note
      .query()
      .where({ usage: oneOf(picked) })
      .execute(),
    [notes[0], notes[3]],
  );
});

test("circular relations", async ({ db }) => {
  const { owls, ann } = await world(db);
  await db.guild.update(owls.id, { leaderId: ann.id });
  const guild = await db.guild
    .query()
    .include({ leader: (q) => q.include({ guild: true }) })
    .first();
  equal(guild.leader.guild.name, "Owls");
});

test("load follows a relation from a row or an array", async ({ db }) => {
  const { owls, ann, bob, cy, items, usages } = await world(db);
  equal(await db.usage.load(usages[1], "item"), items[1]);
  equal(await db.player.load([cy, ann], "guild"), [null, owls]);
  equal(await db.player.load([bob, ann], "items", (q) => q.limit(1)), [[items[1]], [items[0]]]);
  equal(await db.player.load([], "items"), []);
  await rejects(db.player.load({ name: "ann" }, "guild"), { code: "query", fields: ["guildId"] });
  await rejects(db.player.load(ann, "nope"), { code: "validation", fields: ["nope"] });
});

test("relation filters", async ({ db }) => {
  const { owls, bats, ann, profile } = await world(db);
  const names = async (filter) => pluck(await db.player.query().where(filter).execute(), "name");
  equal(await names({ guild: owls }), ["ann", "bob"]);
  equal(await names({ guild: null }), ["cy"]);
  equal(await names({ guild: not(owls) }), ["cy"]);
  equal(await names({ guild: oneOf([bats, null]) }), ["cy"]);
  equal(await names({ guild: some({ name: "owls" }) }), ["ann", "bob"]);
  equal(await names({ profile }), ["bob"]);
  equal(await names({ profile: null }), ["ann", "cy"]);
  equal(await names({ usages: some() }), ["ann", "bob"]);
  equal(await names({ usages: none({ quantity: gt(4) }) }), ["bob", "cy"]);
  equal(await names({ usages: every({ quantity: gt(1) }) }), ["bob", "cy"]);
  equal(await names({ items: some({ owners: some({ name: "bob" }) }) }), ["ann", "bob"]);
  equal(await names({ pupils: every({ guildId: owls.id }) }), ["bob", "cy"]);
  equal(await names({ mentor: some({ pupils: some({ mentor: ann }) }) }), ["bob", "cy"]);
  equal(await db.player.query().where({ items: none() }).update({ score: 1 }), 1);
});

test("a bad include fails even with no rows", async ({ db }) => {
  const query = db.player.query();
  await rejects(query.include({ giuld: true }).execute(), {
    code: "validation",
    fields: ["giuld"],
  });
  await rejects(query.include({ guild: () => query }).execute(), { code: "query" });
  await rejects(query.include({ usages: (q) => q.where({ x: 1 }) }).execute(), {
    code: "validation",
  });
});

test("related keys above 2^53 stay apart", async ({ db }) => {
  const ids = [2n ** 53n, 2n ** 53n + 1n];
  await db.shelf.insertMany(ids.map((id) => ({ id })));
  await db.sample.insertMany(ids.map((id) => ({ shelfId: id, bigint: id })));
  const shelves = await db.shelf
    .query()
    .include({ samples: (q) => q.select("bigint") })
    .execute();
  equal(
    shelves,
    ids.map((id) => ({ id, samples: [{ bigint: id }] })),
  );
});

test("a required parent is never missing, though it is deleted between statements", async ({
  db,
}) => {
  await world(db);
  for (let round = 0; round < 20; round++) {
    const { id } = await db.player.insert(person("gone"));
    await db.profile.insert({ playerId: id });
    const [profiles] = await Promise.all([
      db.profile.query().include({ player: true }).execute(),
      db.player.delete(id),
    ]);
    equal(
      profiles.map(({ player }) => player.id),
      pluck(profiles, "playerId"),
    );
  }
});

test.run();
