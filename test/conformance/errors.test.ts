import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { UniqueError } from "../../runtime/index.js";
import { backendsWith } from "../support/backends.js";
import { conformance, person, rejects } from "../support/conformance.js";

const test = conformance();

const cyclic = {};
cyclic.self = cyclic;

const WRONG_VALUES = {
  text: [5, {}, "nul\0", "half\ud800", ["a"]],
  short: ["sixsix", "😀😀😀😀😀😀"],
  int: ["1", 1.5, 2 ** 31, -(2 ** 31) - 1, NaN, 1n],
  long: [2 ** 53, 0.5, Infinity],
  bigint: [1, 2n ** 63n, -(2n ** 63n) - 1n],
  float: [NaN, Infinity, "1"],
  bool: [1, "true"],
  uuid: ["nope", "00000000000000000000000000000000"],
  bytes: ["text", [1], new Uint16Array(1)],
  narrow: [1.5, "1.00001", "100000000000", "1e3", "", ".", "1,5"],
  wide: ["NaN", "1".repeat(29)],
  datetime: [new Date(NaN), "2026-01-31T00:00:00Z", 0, new Date("+010000-01-01T00:00:00Z")],
  seconds: [new Date(1500)],
  date: ["2026-02-29", "2026-13-01", "0000-01-01", "31/01/2026", new Date()],
  time: ["24:00:00", "1:05", "13:05:60", "13:05:00Z"],
  rarity: ["EPIC", "toString", 0],
  json: [NaN, { at: new Date() }, [undefined], 1n, { "\0": 1 }, cyclic, new Map(), () => 1],
  stats: [{}, { rarity: "rare", extra: 1 }, { rarity: "rare", children: [{ rarity: 1 }] }, []],
  ints: [[null], [1.5], 1, new Array(2)],
};

test("a wrong value is refused with its model and field, and nothing is written", async ({
  db,
}) => {
  const sample = await db.sample.insert({});
  for (const [field, values] of Object.entries(WRONG_VALUES)) {
    for (const value of values) {
      const expected = { code: "validation", model: "Sample", fields: [field] };
      await rejects(db.sample.insert({ [field]: value }), expected);
      await rejects(db.sample.update(sample.id, { [field]: value }), expected);
      await rejects(db.sample.insertMany([{}, { [field]: value }]), { ...expected, row: 1 });
    }
  }
  equal(await db.sample.findAll(), [sample]);
});

test("one error lists every problem of a row", async ({ db }) => {
  const row = { nmae: "x", email: "nope", score: -1, active: null, home: { street: "Elm" } };
  const { issues } = await rejects(db.player.insert(row), {
    code: "validation",
    fields: ["nmae", "email", "score", "active", "name", "home.city"],
  });
  equal(issues[2], { path: ["score"], message: "must be at least 0" });
  for (const notRow of [null, undefined, [], "ann", Promise.resolve({})]) {
    await rejects(db.player.insert(notRow), { code: "validation", message: /must be an object/ });
  }
});

test("a key of the wrong type is an error, not a miss", async ({ db }) => {
  for (const key of ["1", undefined, null, 1.5, { gt: 0 }]) {
    await rejects(db.player.findById(key), { code: "validation", fields: ["id"] });
    await rejects(db.player.delete(key), { code: "validation", fields: ["id"] });
  }
});

test("unique errors name their fields", async ({ db }) => {
  const ann = await db.player.insert(person("ann"));
  const error = await rejects(db.player.insert(person("ann")), {
    code: "unique",
    model: "Player",
    fields: ["email"],
  });
  ok(error instanceof UniqueError && error.cause instanceof Error && error.name === "UniqueError");
  await rejects(db.player.insert(person("bob", { id: ann.id })), {
    code: "unique",
    fields: ["id"],
  });
  await db.guild.insert({ name: "Owls" });
  await rejects(db.guild.insert({ name: "oWLS" }), { code: "unique", fields: ["name"] });
  await db.item.insertMany([
    { id: "a", name: "Axe", stock: 101 },
    { id: "b", name: "AXE" },
  ]);
  await rejects(db.item.update("b", { stock: 101 }), {
    code: "unique",
    model: "Item",
    fields: ["name"],
  });
  await db.usage.insert({ playerId: ann.id, itemId: "a" });
  await rejects(db.usage.insert({ playerId: ann.id, itemId: "a" }), {
    code: "unique",
    fields: ["playerId", "itemId"],
  });
});

test("foreign key errors name the reference that is broken", async ({ db }) => {
  const { id } = await db.player.insert(person("ann"));
  await db.item.insert({ id: "axe", name: "Axe" });
  const broken = (model, ...fields) => ({ code: "foreignKey", model, fields });
  await rejects(db.usage.insert({ playerId: id, itemId: "bow" }), broken("Usage", "itemId"));
  await rejects(db.player.update(id, { mentorId: -1 }), broken("Player", "mentorId"));
  await rejects(
    db.note.insert({ playerId: id, itemId: "axe" }),
    broken("Note", "playerId", "itemId"),
  );
  const rows = Array.from({ length: 40 }, (_, n) =>
    person(`p${n}`, { mentorId: id, guildId: n === 33 ? -1 : null }),
  );
  await rejects(db.player.insertMany(rows), broken("Player", "guildId"));
  await rejects(db.player.bulkInsert(rows), broken("Player", "guildId"));
  await db.usage.insert({ playerId: id, itemId: "axe" });
  await rejects(db.item.delete("axe"), { ...broken("Item"), message: /other rows refer to it/ });
});

const deferring = conformance({
  schema: `
    model Player { id: int @id  guildId: int? @references(Guild, onDelete: setNull) }
    model Guild { id: int @id @auto  name: string  leaderId: int? @references(Player, deferred: true) }
    model Event { id: int @id @auto  kind: string }`,
  tables: ["event", "guild", "player"],
});
const deferred = (name, body) => deferring(name, body, { on: backendsWith("deferredReferences") });

deferred(
  "a deferred reference is checked at commit, and later writes are kept",
  async ({ db, sql }) => {
    await db.transaction(async () => {
      const guild = await db.guild.insert({ name: "Owls", leaderId: 900_000 });
      await db.player.insert({ id: 900_000, guildId: guild.id });
    });
    const expected = { code: "foreignKey", model: "Guild", fields: ["leaderId"] };
    await rejects(
      db.transaction(() => db.guild.insert({ name: "Bats", leaderId: -1 })),
      expected,
    );
    await rejects(db.guild.insert({ name: "Bats", leaderId: -1 }), expected);
    await db.guild.insert({ name: "Cats" });
    equal(await sql("select name from guild order by id"), [{ name: "Owls" }, { name: "Cats" }]);
  },
);

deferred(
  "work that outlives a transaction waits for its commit, and fails with it",
  async ({ db }) => {
    // One straggler for each turn of the microtask queue between the callback's end and the answer.
    const stragglers = [];
    const work = db.transaction(async () => {
      await db.guild.insert({ name: "doomed", leaderId: -1 });
      let turn = Promise.resolve();
      for (let delay = 0; delay < 40; delay++) {
        turn = turn.then();
        stragglers.push(turn.then(() => db.event.insert({ kind: "half" })).catch(() => {}));
      }
    });
    await rejects(work, { code: "foreignKey" });
    await Promise.all(stragglers);
    equal(await db.event.count(), 0);
  },
);

test("referential actions run", async ({ db }) => {
  const guild = await db.guild.insert({ name: "Owls" });
  const ann = await db.player.insert(person("ann", { guildId: guild.id }));
  await db.profile.insert({ playerId: ann.id });
  await db.guild.delete(guild.id);
  equal((await db.player.findById(ann.id)).guildId, null);
  await db.player.delete(ann.id);
  equal(await db.profile.count(), 0);
});

test("check and not-null errors name their fields", async ({ db }) => {
  const expected = { model: "Item", fields: ["price"] };
  await rejects(db.item.insert({ id: "a", name: "A", price: "-0.01" }), {
    code: "check",
    ...expected,
  });
  const nameless = db.kysely.insertInto("player").values({ email: "a@example.com" });
  await rejects(nameless.execute(), { code: "notNull", model: "Player", fields: ["name"] });
});

test("a long past 2^53 is an error when it is read, never a rounded number", async ({
  db,
  sql,
}) => {
  await sql('insert into sample ("long") values (9007199254740993)');
  const expected = { code: "decode", model: "Sample", fields: ["long"] };
  await rejects(db.sample.findAll(), expected);
  await rejects(db.sample.query().select("long").execute(), expected);
  await rejects(db.kysely.selectFrom("sample").select("long").execute(), expected);
});

test("a closed database says so", async ({ connect }) => {
  const db = await connect();
  await Promise.all([db.close(), db.close()]);
  await rejects(db.player.findAll(), { code: "connection", message: /closed/ });
  await rejects(db.begin(), { code: "connection" });
});

test.run();
