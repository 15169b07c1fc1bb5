import { deepStrictEqual as equal } from "node:assert/strict";
import * as op from "../../runtime/index.js";
import { conformance, person, pluck, rejects } from "../support/conformance.js";

const test = conformance();

const matching = async (repository, filter, field = "name") =>
  pluck(await repository.query().where(filter).execute(), field);

test("comparisons, lists and logic", async ({ db }) => {
  await db.player.insertMany(
    [1, 2, 3, 4].map((score) => person(`p${score}`, { score, active: score < 3 })),
  );
  const scores = (filter) => matching(db.player, filter, "score");
  equal(await scores({ score: op.gt(2) }), [3, 4]);
  equal(await scores({ score: op.lte(2), active: true }), [1, 2]);
  equal(await scores({ active: false }), [3, 4]);
  equal(await scores({ score: op.between(2, 3) }), [2, 3]);
  equal(await scores({ score: op.or(op.lt(2), op.gte(4)) }), [1, 4]);
  equal(await scores({ score: op.not(op.oneOf([1, 4])) }), [2, 3]);
  equal(await scores({ score: op.oneOf(new Set([3])) }), [3]);
  equal(
    await scores(op.or({ name: "p1" }, op.and({ active: false }, { score: op.ne(3) }))),
    [1, 4],
  );
  equal(await scores({ score: op.oneOf([]) }), []);
  equal(await scores(op.or()), []);
  equal(await scores({ name: "x".repeat(99) }), []);
});

test("filters that differ only in what folds away do not share a statement", async ({ db }) => {
  await db.player.insertMany([1, 2].map((score) => person(`p${score}`, { score })));
  const always = op.or({ score: 1 }, {});
  equal(await matching(db.player, op.and(always, { score: 2 })), ["p2"]);
  equal(await matching(db.player, op.and({ score: 2 }, always)), ["p2"]);
});

test("not and ne match exactly the other rows, nulls included", async ({ db }) => {
  await db.sample.insertMany([{ int: 1 }, { int: 2 }, { int: null }]);
  const ints = (filter) => matching(db.sample, filter, "int");
  equal(await ints({ int: null }), [null]);
  equal(await ints({ int: op.ne(null) }), [1, 2]);
  equal(await ints({ int: op.ne(1) }), [2, null]);
  equal(await ints(op.not({ int: op.gt(1) })), [1, null]);
  equal(await ints({ int: op.oneOf([2, null]) }), [2, null]);
  equal(await ints({ int: op.not(op.oneOf([2, null])) }), [1]);
});

test("search text is never a pattern", async ({ db }) => {
  const texts = ["a_b", "axb", "50%", "50x", "a\\b", "a*b", "a[b]", "a?b", "A_B", "Été", "a\nb"];
  await db.sample.insertMany(texts.map((text) => ({ text, caseless: text })));
  const found = (condition, field = "text") => matching(db.sample, { [field]: condition }, "text");
  for (const part of ["_", "%", "\\", "*", "[", "]", "?", "a_b", "\n", ""]) {
    equal(
      await found(op.contains(part)),
      texts.filter((text) => text.includes(part)),
    );
  }
  equal(await found(op.startsWith("a_")), ["a_b"]);
  equal(await found(op.endsWith("%")), ["50%"]);
  equal(await found(op.contains("éTÉ", { ignoreCase: true })), ["Été"]);
  await db.sample.insert({ text: "ΟΔΟΣΑ" });
  equal(await found(op.startsWith("ΟΔΟΣ", { ignoreCase: true })), ["ΟΔΟΣΑ"]);
  await db.sample.query().where({ text: "ΟΔΟΣΑ" }).delete();
  equal(await found(op.like("_t_")), ["Été"]);
  equal(await found(op.like("a\\_%")), ["a_b"]);
  equal(await found(op.like("a*%")), ["a*b"]);
  equal(await found(op.like("a\\\\b")), ["a\\b"]);
  equal(await found("a_b", "caseless"), ["a_b", "A_B"]);
  equal(await found(op.oneOf(["A_b"]), "caseless"), ["a_b", "A_B"]);
  equal(await found(op.startsWith("a_"), "caseless"), ["a_b", "A_B"]);
  equal(await found(op.like("A%"), "caseless"), ["A_B"]);
  await rejects(found(op.like("a\\")), { code: "validation", fields: ["text"] });
});

test("undefined, unknown fields and look-alike operators are errors", async ({ db }) => {
  await db.player.insert(person("ann"));
  const filters = [
    [{ guildId: undefined }, "guildId"],
    [{ score: op.gt(undefined) }, "score"],
    [{ score: op.gt(null) }, "score"],
    [{ score: op.oneOf([1, undefined]) }, "score"],
    [{ score: op.oneOf(undefined) }, "score"],
    [op.or({ name: "x" }, { name: op.ne(undefined) }), "name"],
    [{ home: { city: undefined } }, "home.city"],
    [{ nmae: "x" }, "nmae"],
    [{ online: true }, "online"],
    [{ score: { gt: -1 } }, "score"],
    [{ score: JSON.parse(JSON.stringify(op.gt(-1))) }, "score"],
    [{ score: op.contains("1") }, "score"],
    [{ guild: { name: "Owls" } }, "guild"],
    [{ usages: {} }, "usages"],
    [{ usages: op.some({ quantity: undefined }) }, "quantity"],
    [JSON.parse('{ "__proto__": 1 }'), "__proto__"],
  ];
  for (const [filter, field] of filters) {
    await rejects(db.player.query().where(filter).delete(), {
      code: "validation",
      fields: [field],
    });
  }
  for (const filter of [
    undefined,
    null,
    op.and(undefined),
    { usages: op.some(undefined) },
    () => true,
  ]) {
    await rejects(db.player.query().where(filter).delete(), { code: "validation" });
  }
  await rejects(db.player.query().limit(undefined).delete(), { code: "query" });
  equal(await db.player.count(), 1);
});

test("changing every row takes its own call", async ({ db }) => {
  await db.player.insertMany([person("ann"), person("bob")]);
  for (const query of [
    db.player.query(),
    db.player.query().where({}),
    db.player.query().where(op.and()),
  ]) {
    await rejects(query.delete(), { code: "query", message: /deleteAll/ });
    await rejects(query.update({ score: 1 }), { code: "query", message: /updateAll/ });
  }
  equal(await db.player.query().updateAll({ score: 1 }), 2);
  equal(await db.player.query().deleteAll(), 2);
});

test("update and delete honour filters, order and limit", async ({ db }) => {
  await db.player.insertMany([1, 2, 3, 4].map((score) => person(`p${score}`, { score })));
  const some = db.player.query().where({ score: op.gt(1) });
  equal(await some.orderBy("score", "desc").limit(2).update({ active: false }), 2);
  equal(await some.update({}), 3);
  equal(await matching(db.player, { active: false }), ["p3", "p4"]);
  equal(await some.offset(2).delete(), 1);
  equal(await matching(db.player, {}), ["p1", "p2", "p3"]);
});

test.perDialect("long lists and long chains pass every limit", async ({ db }) => {
  await db.player.insertMany([1, 2, 70_000].map((score) => person(`p${score}`, { score })));
  const numbers = Array.from({ length: 70_000 }, (_, n) => n + 2);
  const filter = {
    score: op.oneOf(numbers),
    name: op.oneOf(numbers.map((n) => `p${n}`)),
    active: true,
  };
  equal(await matching(db.player, filter), ["p2", "p70000"]);
  equal(await matching(db.player, op.or(...numbers.slice(0, 3000).map((score) => ({ score })))), [
    "p2",
  ]);
  const pairs = numbers.map((score) => ({ score, name: `p${score}` }));
  equal(await matching(db.player, op.oneOf([...pairs, { score: op.lt(2) }])), [
    "p1",
    "p2",
    "p70000",
  ]);
  equal(await matching(db.player, op.not(op.oneOf(pairs))), ["p1"]);
  let deep = { score: 1 };
  for (let level = 0; level < 5000; level++) deep = op.not(deep);
  await rejects(matching(db.player, deep), { code: "validation", message: /nested/ });
});

test("JSON has one null", async ({ db }) => {
  await db.sample.insertMany([{ json: { a: null } }, { json: null }, { json: false }]);
  equal(await matching(db.sample, { json: null }, "json"), [null]);
  equal(await matching(db.sample, { json: op.ne(null) }, "json"), [{ a: null }, false]);
  await rejects(matching(db.sample, { json: { a: null } }), { code: "validation" });
});

test("lists", async ({ db }) => {
  await db.sample.insertMany([
    { rarities: ["rare", "epic"] },
    { rarities: [] },
    { rarities: ["rare"] },
    {},
  ]);
  const lists = (rarities) => matching(db.sample, { rarities }, "rarities");
  equal(await lists(op.has("epic")), [["rare", "epic"]]);
  equal(await lists(op.hasSome(["rare", "common"])), [["rare", "epic"], ["rare"]]);
  equal(await lists(op.hasEvery(["epic", "rare"])), [["rare", "epic"]]);
  equal((await lists(op.hasEvery([]))).length, 3);
  equal(await lists(op.not(op.has("rare"))), [[], null]);
  equal(await lists([]), [[]]);
});

test("embedded fields", async ({ db }) => {
  const home = (city, pin = null) => ({ home: { street: "Elm", city, pin } });
  await db.player.insertMany([
    person("ann", home("Oslo", { x: 2 })),
    person("bob", home("Rome")),
    person("cy"),
  ]);
  equal(await matching(db.player, { home: { city: "Rome" } }), ["bob"]);
  equal(await matching(db.player, { home: { pin: { x: op.gt(1) } } }), ["ann"]);
  equal(await matching(db.player, { home: null }), ["cy"]);
  equal(await matching(db.player, { home: op.not(null) }), ["ann", "bob"]);
  equal(pluck(await db.player.query().orderBy("home.city", "desc").execute(), "name"), [
    "cy",
    "bob",
    "ann",
  ]);
});

test("a Kysely callback uses column names and the fields' types", async ({ db }) => {
  await db.player.insertMany([person("ann", { active: false }), person("bob", { score: 3 })]);
  equal(await matching(db.player, (eb) => eb("active", "=", false)), ["ann"]);
  equal(await matching(db.player, (eb) => eb("player_name", "in", ["bob"])), ["bob"]);
  const query = db.player.query().where({ score: op.lt(9) });
  const either = (eb) => eb.or([eb("score", ">", 1), eb("last_seen", "<", new Date(0))]);
  equal(pluck(await query.where(either).where({ active: true }).execute(), "name"), ["bob"]);
});

test.run();
