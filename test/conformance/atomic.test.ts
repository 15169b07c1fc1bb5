// increment, decrement, multiply, push and pull, and an upsert's own update.
import { deepStrictEqual as equal, ok } from "node:assert/strict";
import {
  create,
  decrement,
  gt,
  increment,
  link,
  multiply,
  ne,
  pull,
  push,
  updateLinked,
} from "../../runtime/index.js";
import { conformance, encryption, person, pluck, rejects } from "../support/conformance.js";
import { fixtureFiles } from "../support/project.js";

const MORE = `
  type Tally { count: int = 5  label: string? }
  type Line { text: string  done: bool = false }
  model Counter {
    id: int @id @auto
    name: string @unique
    hits: int = 0 @max(1000)
    amount: decimal(30, 2) = 0 @min(0)
    hidden: decimal(10, 2)? @encrypted
    place: int? @unique
    tags: string(5)[] = [] @max(100)
    lines: json<Line[]>?
    tally: Tally?
    revision: int @version
    @@softDelete
    @@audit(by: true)
  }
  model Login { id: int @id  token: string @unique @secret  tries: int = 0 @secret }
  single Visits { total: int = 0  paid: decimal(10, 2) = 0 }`;

const test = conformance({
  schema: { ...fixtureFiles("conformance"), "more.dsm": MORE },
  tables: ["counter", "visits", "login", "item", "sample", "task", "project", "guild", "player"],
});

const invalid = (field, message) => ({ code: "validation", fields: [field], message });
const times = (count, call) => Promise.all(Array.from({ length: count }, (_, at) => call(at)));

/** Each way to write, which have different statements. All must give one answer. */
function waysToUpdate(db) {
  const two = async (row) => (await db.sample.insertMany([row, row]))[0].id;
  return [
    async (row, patch) => db.sample.update((await db.sample.insert(row)).id, patch),
    async (row, patch) => db.sample.updateBy({ id: (await db.sample.insert(row)).id }, patch),
    async (row, patch) => {
      const id = await two(row);
      const both = db.sample.query().where({ id: gt(id - 1) });
      equal(await both.update(patch), 2);
      return both.first();
    },
  ];
}

const DAY = new Date("2026-01-02T03:04:05.678Z");

const RESULTS = [
  ["int", 5, increment(2), 7],
  ["int", 5, decrement(7), -2],
  ["int", -1, decrement(-(2 ** 31)), 2 ** 31 - 1],
  ["int", 1 - 2 ** 31, decrement(1), -(2 ** 31)],
  ["int", 10, multiply(1.1), 11],
  ["int", -5, multiply(0.5, { round: true }), -3],
  ["int", -5, multiply(0), 0],
  ["long", 2 ** 53 - 2, increment(1), 2 ** 53 - 1],
  ["bigint", 2n ** 63n - 3n, increment(2n), 2n ** 63n - 1n],
  ["bigint", 0n, increment(2n ** 62n + 1n), 2n ** 62n + 1n],
  ["bigint", 3037000499n, multiply(3037000499n), 9223372030926249001n],
  ["float", 0.1, increment(0.2), 0.1 + 0.2],
  ["float", 1e-7, multiply(3), 1e-7 * 3],
  ["narrow", "0.1", increment("0.2"), "0.3000"],
  ["narrow", "99999999999.9998", increment("0.0001"), "99999999999.9999"],
  ["narrow", "9.99", multiply("1.1"), "10.9890"],
  ["narrow", "0.0005", multiply("-0.1", { round: true }), "-0.0001"],
  ["wide", `${"9".repeat(27)}.5`, decrement("0.0000000001"), `${"9".repeat(27)}.4999999999`],
  ["wide", "1.0000000001", multiply(3), "3.0000000003"],
  ["texts", ["a"], push("a", 'b"\\,{'), ["a", "a", 'b"\\,{']],
  ["texts", ["a"], push(["b", "c"]), ["a", "b", "c"]],
  ["texts", ["a", "A", "b", "a"], pull("a", "z"), ["A", "b"]],
  ["texts", null, push("a"), ["a"]],
  ["texts", null, pull("a"), null],
  ["bigints", [2n ** 60n, 2n ** 60n + 1n], pull(2n ** 60n), [2n ** 60n + 1n]],
  ["narrows", ["1.5", "2"], pull("1.50"), ["2.0000"]],
  ["datetimes", [DAY, new Date(0)], pull(new Date(0)), [DAY]],
  ["blobs", [Uint8Array.of(1), Uint8Array.of(2)], pull(Uint8Array.of(1)), [Uint8Array.of(2)]],
  ["rarities", ["rare"], push("epic"), ["rare", "epic"]],
  ["bools", [true, false], pull(true, false), []],
];

test("each operator gives the exact result", async ({ db }) => {
  for (const update of waysToUpdate(db)) {
    for (const [field, stored, operator, expected] of RESULTS) {
      equal((await update({ [field]: stored }, { [field]: operator }))[field], expected, field);
    }
  }
});

const REFUSALS = [
  ["int", 2 ** 31 - 1, increment(1), /to 2147483647 \(after increment/],
  ["int", 5, multiply(0.5), /not be a whole number.*round: true/],
  ["int", null, increment(1), /is null/],
  ["int", 1, increment(0.5), /whole number \(in increment/],
  ["int", 1, increment("1"), /must be a number/],
  ["int", 1, increment(undefined), /not undefined/],
  ["int", 1, multiply(NaN), /not NaN/],
  ["int", 1, push(1), /not a list/],
  ["long", 2 ** 53 - 1, increment(1), /9007199254740991/],
  ["bigint", -(2n ** 63n), decrement(1n), /64 bits/],
  ["bigint", 2n ** 62n, multiply(2), /64 bits/],
  ["bigint", 1n, increment(1), /must be a bigint/],
  ["float", 1e308, multiply(10), /Infinity/],
  ["narrow", "99999999999.9999", increment("0.0001"), /digits before/],
  ["narrow", "0.0001", multiply("0.5"), /more than 4 decimals/],
  ["narrow", "1", increment("0.00001"), /at most 4 decimals/],
  ["narrow", "1", increment(0.1), /decimal as text/],
  ["text", "1", increment("1"), /not a plain number/],
  ["ints", [1], increment(1), /not a plain number/],
  ["ints", [1], push("2"), /must be a number/],
  ["json", [1], push(2), /not a list/],
  ["json", {}, { n: increment(1) }, /json\.n must be a JSON value, not a write operator/],
  ["int", 1, { increment: 1 }, /write increment\(x\), not \{ increment: x \}/],
  ["int", 1, JSON.parse(JSON.stringify(increment(1))), /must be a number/],
  ["ints", [1], { push: 2 }, /write push\(x\)/],
  ["text", "a", { set: "b" }, /the value itself/],
];

test("what cannot be exact is refused, and nothing is written", async ({ db }) => {
  for (const update of waysToUpdate(db)) {
    for (const [field, stored, operator, message] of REFUSALS) {
      const patch = { [field]: operator, bool: true };
      await rejects(update({ [field]: stored }, patch), invalid(field, message));
    }
  }
  equal(await db.sample.query().where({ bool: true }).count(), 0);
});

test("operators are refused where there is no stored value to change", async ({
  db,
  generated,
}) => {
  const hits = increment(1);
  await rejects(db.counter.insert({ name: "a", hits }), invalid("hits", /for an update/));
  await rejects(db.counter.upsert({ name: "a", hits }), invalid("hits", /`update`/));
  await rejects(db.counter.bulkUpsert([{ name: "a" }], { update: { hits } }), { code: "query" });
  await rejects(() => generated.counterValidators.update.parse({ hits }), invalid("hits"));
  await rejects(db.counter.update(1, { revision: hits }), invalid("revision", /by itself/));
  await rejects(db.counter.update(1, { id: hits }), invalid("id", /by itself/));
  await rejects(db.counter.update(1, { tally: { set: {} } }), invalid("tally", /itself/));
  await rejects(db.counter.query().where({ hits }).count(), invalid("hits"));
  equal(await db.counter.update(1, { hits }), null);
  equal(await db.counter.count(), 0);
});

test("one row's broken rule undoes all, and the transaction goes on", async ({ db }) => {
  await db.counter.insertMany([1, 1000].map((hits) => ({ name: `c${hits}`, hits })));
  await db.item.insertMany(["5", "1"].map((price) => ({ id: price, name: price, price })));
  const before = [await db.counter.findAll(), await db.item.findAll()];
  await db.transaction(async () => {
    const all = db.counter.query();
    await rejects(all.updateAll({ hits: increment(1) }), invalid("hits", /at most 1000/));
    await rejects(db.counter.updateBy({ name: "c1000" }, { hits: increment(1) }), invalid("hits"));
    await rejects(all.updateAll({ amount: decrement("0.01") }), invalid("amount", /at least 0/));
    await rejects(all.updateAll({ tags: push("too long") }), invalid("tags", /5 characters/));
    await rejects(all.updateAll({ tags: push(Array(101).fill("a")) }), invalid("tags", /100/));
    await rejects(db.item.query().updateAll({ price: decrement("2") }), { code: "check" });
    equal([await db.counter.findAll(), await db.item.findAll()], before);
  });
});

test("versions, audit fields, soft deletion, encryption and live queries apply", async ({ db }) => {
  const { id } = await db.counter.insert({ name: "a", hidden: "0.10" });
  const totals = [];
  const live = db.observe(() => db.counter.query().sum("hits"));
  const stop = live.subscribe((total) => totals.push(total));
  await db.flush();
  const patch = { hits: increment(2), hidden: increment("0.20"), revision: 1 };
  const row = await db.withActor("ann", () => db.counter.update(id, patch));
  equal([row.hits, row.hidden, row.revision, row.updatedBy], [2, "0.30", 2, "ann"]);
  await db.flush();
  await rejects(db.counter.update(id, patch), { code: "conflict" });
  await rejects(db.counter.update(id, { hits: increment(1), revision: 1 }), { code: "conflict" });
  equal((await db.counter.update(id, { hits: increment(1) })).revision, 3);
  await db.flush();
  equal(totals, [0, 2, 3]);
  stop();
  await db.counter.delete(id);
  equal(await db.counter.update(id, { hits: increment(1) }), null);
  equal(await db.counter.query().updateAll({ hits: increment(1) }), 0);
  equal((await db.counter.withDeleted().update(id, { hits: increment(1) })).hits, 4);
});

test("they reach embedded fields, lists of documents and singles", async ({ db }) => {
  const [a, b] = await db.counter.insertMany([{ name: "a", tally: {} }, { name: "b" }]);
  const patch = { tally: { count: increment(1), label: "x" } };
  equal((await db.counter.update(a.id, patch)).tally, { count: 6, label: "x" });
  await rejects(db.counter.update(b.id, patch), invalid("tally.count", /is null/));
  await db.counter.query().updateAll({ lines: push({ text: "x" }, { text: "y", done: true }) });
  const { lines } = await db.counter.update(a.id, { lines: pull({ text: "x" }) });
  equal(lines, [{ text: "y", done: true }]);
  await db.visits.set({ total: increment(2) });
  equal(await db.visits.set({ total: multiply(3), paid: increment("1") }), {
    total: 6,
    paid: "1.00",
  });
});

test("a secret finds its row and changes, and is returned only when asked for", async ({ db }) => {
  await db.login.insert({ id: 1, token: "t" });
  const tries = increment(1);
  equal(await db.login.findBy({ token: "t" }), { id: 1 });
  equal(await db.login.updateBy({ token: "t" }, { tries }), { id: 1 });
  equal(await db.login.upsert({ id: 2, token: "t" }, { on: ["token"], update: { tries } }), {
    id: 1,
  });
  const revealed = db.login.query().reveal("tries");
  equal(await revealed.updateAll({ tries }, { returning: true }), [{ id: 1, tries: 3 }]);
  const seen = [];
  const stop = db.onWrite("login", ({ rows }) => seen.push(...rows));
  equal([await db.login.deleteBy({ token: "t" }), ...seen], [{ id: 1 }, { id: 1 }]);
  stop();
});

test("unique values make room for each other", async ({ db }) => {
  await db.counter.insertMany([2, 1, 3, null].map((place, at) => ({ name: `c${at}`, place })));
  const placed = db.counter.query().where({ place: ne(null) });
  const move = async (place) => pluck(await placed.update({ place }, { returning: true }), "place");
  equal(await move(increment(1)), [3, 2, 4]);
  equal(await move(decrement(1)), [2, 1, 3]);
  await rejects(move(multiply(0)), { code: "unique", fields: ["place"] });
  equal(
    await placed
      .orderBy("place", "desc")
      .limit(2)
      .update({ place: multiply(2) }),
    2,
  );
  equal(pluck(await db.counter.findAll(), "place"), [4, 1, 6, null]);
});

test.perDialect("each of many rows gets its own result", async ({ db }) => {
  const rows = Array.from({ length: 1100 }, (_, n) => ({
    name: `c${n}`,
    hits: n >> 1,
    amount: `${n >> 1}`,
  }));
  await db.counter.insertMany(rows);
  equal(await db.counter.query().updateAll({ hits: increment(1), amount: multiply("0.5") }), 1100);
  equal(
    (await db.counter.findAll()).map(({ hits, amount, revision }) => [hits, amount, revision]),
    rows.map(({ hits }) => [hits + 1, (hits / 2).toFixed(2), 2]),
  );
});

test("an upsert's update applies in place of the row's fields", async ({ db }) => {
  const update = { hits: increment(1) };
  const first = await db.counter.upsert({ name: "a", hits: 10 }, { update });
  const second = await db.counter.upsert({ name: "a", amount: "5" }, { on: ["name"], update });
  equal([first.hits, second.hits, second.amount, second.id], [10, 11, "0.00", first.id]);
  equal(await db.counter.upsert({ name: "a", hits: 0 }, { update: {} }), second);
  await rejects(db.counter.upsert({ name: "a", revision: 1 }, { update }), { code: "conflict" });
  await rejects(db.counter.upsert({ name: "a", hits: -0.5 }, { update }), invalid("hits"));
  await rejects(db.counter.upsert({ name: "z" }, { update: { hits: "1" } }), invalid("hits"));
  await rejects(db.counter.upsert({ id: 0, name: "a" }, { update }), { code: "unique" });

  const names = ["b", "a", "b"].map((name) => ({ name }));
  equal(pluck(await db.counter.upsertMany(names, { update }), "hits"), [0, 12, 1]);
  const tooMuch = { update: { hits: increment(995) } };
  await rejects(db.counter.upsertMany(names, tooMuch), invalid("hits"));
  equal(pluck(await db.counter.findAll(), "hits"), [12, 1]);
});

test("by key it brings a marked row back, and by a unique set it makes another", async ({ db }) => {
  const update = { hits: increment(1) };
  const { id } = await db.counter.insert({ name: "a" });
  await db.counter.delete(id);
  const back = await db.counter.upsert({ id, name: "b" }, { update });
  equal([back.name, back.hits, back.deletedAt], ["a", 1, null]);
  await db.counter.delete(id);
  ok((await db.counter.upsert({ name: "a" }, { update })).id !== id);
});

test("they go with nested writes, in updateBy and on both sides of an upsert", async ({ db }) => {
  const guild = await db.guild.insert({ name: "Owls" });
  const ann = person("ann", { pupils: create([person("bob")]) });
  const update = { score: increment(1), pupils: updateLinked({}, { score: increment(5) }) };
  for (const score of [0, 1]) equal((await db.player.upsert(ann, { update })).score, score);
  const row = await db.player.updateBy({ email: ann.email }, { ...update, guild: link(guild) });
  equal([row.guildId, pluck(await db.player.findAll(), "score")], [guild.id, [2, 10]]);
  await rejects(db.player.updateBy({ id: row.id, score: 0 }, update), { code: "notFound" });

  const { id } = await db.project.insert({ slug: "a" });
  await db.project.delete(id);
  const tasks = create([{ title: "t" }]);
  const back = await db.project.upsert({ id, slug: "a" }, { update: { slug: "b", tasks } });
  equal([back.slug, back.deletedAt, await db.task.count()], ["b", null, 1]);
});

test("calls at once lose nothing", async ({ db }) => {
  const { id } = await db.player.insert(person("ann"));
  const rows = await times(20, () => db.player.update(id, { score: increment(1) }));
  equal(new Set(pluck(rows, "score")).size, 20);
  const taken = await times(30, () => db.player.update(id, { score: decrement(1) }).catch(() => 0));
  equal([taken.filter(Boolean).length, (await db.player.findById(id)).score], [20, 0]);
});

test.secondConnection("nor do those of two connections", async ({ db, connect }) => {
  await using other = await connect({ encryption });
  const { id } = await db.counter.insert({ name: "a", hidden: "0" });
  await db.counter.insert({ name: "b", hidden: "0" });
  const [hits, cent] = [increment(1), increment("0.01")];
  await times(20, (at) => {
    const { counter } = at % 2 ? db : other;
    return Promise.all([
      counter.update(id, { hits }),
      counter.update(id, { amount: cent, tags: push(`t${at}`) }),
      counter.query().updateAll({ hits, hidden: cent }),
    ]);
  });
  const row = await db.counter.findById(id);
  equal([row.hits, row.amount, row.hidden, new Set(row.tags).size], [40, "0.20", "0.20", 20]);
});

test.secondConnection(
  "nor upserts of a new row, in transactions or not",
  async ({ db, connect }) => {
    await using other = await connect({ encryption });
    for (let round = 0; round < 10; round++) {
      const row = { name: `c${round}`, hits: 1 };
      const upsert = (tx) => tx.counter.upsert(row, { update: { hits: increment(1) } });
      const rows = await times(8, (at) => {
        const each = at % 2 ? db : other;
        return round % 2 ? upsert(each) : each.transaction(upsert);
      });
      equal(pluck(rows, "hits").sort(), [1, 2, 3, 4, 5, 6, 7, 8]);
    }
  },
);

test.run();
