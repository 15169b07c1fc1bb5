import { deepStrictEqual as equal } from "node:assert/strict";
import { and, gt, gte, lt, ne, none, not, oneOf, or, skip, some } from "../../runtime/index.js";
import { collect, conformance, person, pluck, rejects } from "../support/conformance.js";
import { watch } from "../support/live.js";
import { pagedRows } from "../support/paging.js";

const test = conformance();

const names = async (query) => pluck(await query.execute(), "name");

/** Ann has three items, Bob one and Cy none. Dee and Cy are Ann's pupils. */
async function fill(db) {
  await db.guild.insertMany([
    { id: 1, name: "owls" },
    { id: 2, name: "Rats" },
    { id: 3, name: "Bats" },
  ]);
  await db.player.insertMany([
    person("ann", { id: 1, guildId: 2, score: 5 }),
    person("bob", { id: 2, guildId: 1, score: 7 }),
    person("cy", { id: 3, mentorId: 1 }),
    person("dee", { id: 4, guildId: 2, mentorId: 1, score: 2 }),
  ]);
  await db.item.insertMany([
    { id: "axe", name: "axe", price: "0.10", rarity: "epic" },
    { id: "bow", name: "bow", price: "0.20", rarity: "rare" },
    { id: "cap", name: "cap", price: "10.00" },
  ]);
  const usages = ["1 axe", "1 bow", "1 cap", "2 axe", "4 axe", "4 bow"].map((each) =>
    each.split(" "),
  );
  await db.usage.insertMany(usages.map(([id, itemId]) => ({ playerId: Number(id), itemId })));
  await db.note.insert({ playerId: 1, itemId: "bow" });
}

test("each kind of total, in one statement", async ({ db }) => {
  await fill(db);
  const rows = await db.player
    .query()
    .select("name")
    .with((of) => ({
      n: of.count("items"),
      sum: of.sum("items.price"),
      mean: of.avg("items.price"),
      best: of.max("items.rarity"),
      first: of.min("items.name"),
      dear: of.exists("items", { price: gt("1") }),
    }))
    .with((of) => ({ guilded: of.count("pupils.guildId"), notes: of.count("usages.notes") }))
    .execute();
  equal(Object.keys(rows[0]), "name n sum mean best first dear guilded notes".split(" "));
  equal(rows.map(Object.values), [
    ["ann", 3, "10.30", "3.433333", "epic", "axe", true, 1, 1],
    ["bob", 1, "0.10", "0.100000", "epic", "axe", false, 0, 0],
    ["cy", 0, null, null, null, null, false, 0, 0],
    ["dee", 2, "0.30", "0.150000", "epic", "axe", false, 0, 0],
  ]);
});

test("a row that is reached in two ways counts once", async ({ db }) => {
  await fill(db);
  const guilds = db.guild.query().with((of) => ({ n: of.count("members.items") }));
  equal(pluck(await guilds.execute(), "n"), [1, 3, 0]);
  const players = db.player.query().with((of) => ({ mates: of.count("guild.members") }));
  equal(pluck(await players.execute(), "mates"), [2, 1, 0, 2]);
});

test("totals filter, order and page, and one shape takes other values", async ({ db }) => {
  await fill(db);
  const upTo = (price) =>
    db.player.query().with((of) => ({
      n: of.count("items", { price: lt(price) }),
      sum: of.sum("items.price"),
      has: of.exists("pupils"),
    }));
  equal(await names(upTo("1").where({ n: 2 })), ["ann", "dee"]);
  equal(await names(upTo("0.2").where({ n: 2 })), []);
  const query = upTo("100");
  equal(await names(query.where({ sum: "0.3" })), ["dee"]);
  equal(await names(query.where({ sum: oneOf(["0.3", "10.3", null]) })), ["ann", "cy", "dee"]);
  equal(await names(query.where(or({ has: true }, { sum: null }))), ["ann", "cy"]);
  equal(await names(query.where({ sum: not(gt("0.1")) })), ["bob", "cy"]);
  equal(await names(query.where(or(...Array.from({ length: 101 }, (_, n) => ({ n: n + 3 }))))), [
    "ann",
  ]);
  equal(await query.where({ n: gte(2) }).count(), 2);
  equal(await query.orderBy("n", "desc").limit(2).sum("score"), 7);
  for (const [ordered, expected] of [
    [query.orderBy("n", "desc"), "ann dee bob cy"],
    [query.orderBy("sum"), "bob dee ann cy"],
    [query.select("name").orderBy("sum", "desc", { nulls: "last" }), "ann dee bob cy"],
    [query.orderBy("has").orderBy("sum", "desc"), "cy dee bob ann"],
  ]) {
    equal(pluck(await pagedRows(ordered, 1), "name").join(" "), expected);
  }
  equal(await collect(query.stream({ batchSize: 3, exact: true })), await query.execute());
  const { next } = await query.orderBy("n").page({ size: 1 });
  const other = db.player.query().with((of) => ({ n: of.max("items.name") }));
  await rejects(other.orderBy("n").page({ size: 1, after: next }), { code: "query" });
});

test("totals inside includes, with a limit for each parent", async ({ db }) => {
  await fill(db);
  const byOwners = (q) => q.select("id").with((of) => ({ n: of.count("owners") }));
  const rows = await db.player
    .query()
    .include({
      items: (q) =>
        byOwners(q)
          .where({ n: gt(1) })
          .orderBy("n")
          .limit(1),
      guild: (q) => q.select("id").with((of) => ({ top: of.max("members.score") })),
    })
    .execute();
  const [axe, bow] = [
    { id: "axe", n: 3 },
    { id: "bow", n: 2 },
  ];
  equal(pluck(rows, "items"), [[bow], [axe], [], [bow]]);
  equal(pluck(rows, "guild"), [{ id: 2, top: 5 }, { id: 1, top: 7 }, null, { id: 2, top: 5 }]);
  equal(await db.player.load(rows[3], "items", (q) => byOwners(q).orderBy("n")), [bow, axe]);
});

test("a total may take the name of its list", async ({ db }) => {
  await fill(db);
  const query = db.player.query().with((of) => ({ items: of.count("items") }));
  equal(await names(query.where({ items: and(lt(3), some({ id: "bow" })) })), ["dee"]);
  equal(pluck(await query.where({ items: none() }).execute(), "items"), [0]);
  await rejects(query.include({ items: true }).execute(), { fields: ["items"] });
});

test("writes and locks take totals", async ({ db }) => {
  await fill(db);
  const query = db.player.query().with((of) => ({ n: of.count("pupils"), m: of.count("items") }));
  equal(await query.where({ n: gt(0) }).update({ score: 50 }), 1);
  equal(await query.orderBy("m").limit(1).delete(), 1);
  const locked = await db.transaction(() => query.where({ score: 50 }).forUpdate().execute());
  equal(pluck(locked, "n"), [1]);
});

const SAMPLES = {
  int: [2 ** 31 - 1, 2 ** 31 - 2, -7, 1],
  long: [2 ** 51, 3, 2 ** 51 + 1, 4],
  bigint: [3n, 3n, 1n, 2n].map((less) => 2n ** 63n - less),
  float: [0.5, 1.25, -3e100, 2],
  narrow: ["0.1", "0.2", "-99999999999.9999", "0.0002"],
  wide: ["1234567890123456789012345.1", "0.0000000001", "1234567890123456789012345.2", "0"],
  text: ["b", "B", "a ", "é"],
  caseless: ["b", "C", "a", "D"],
  bool: [true, true, false, false],
  rarity: ["epic", "rare", "rare", "common"],
  uuid: ["b", "c", "a", "f"].map((digit) => `${digit}0000000-0000-4000-8000-000000000000`),
  bytes: [[2], [2, 0], [1, 255], [255]].map((bytes) => Uint8Array.from(bytes)),
  datetime: [5, 1e12, 4, 1e12 + 1].map((time) => new Date(time)),
  sqlText: [5000, 1e12, 4, 1e12 + 100].map((time) => new Date(time)),
  seconds: [5000, 1e12, 4000, 1e12 + 1000].map((time) => new Date(time)),
  date: ["2020-01-02", "2020-10-01", "0999-01-01", "2021-01-01"],
  time: ["10:00:00", "10:00:00.5", "09:00:00", "23:00:00"],
};

test("totals of every type equal those of the related rows' own query", async ({ db }) => {
  await db.shelf.insertMany([{ id: 1n }, { id: 2n }, { id: 3n }]);
  await db.sample.insertMany(
    [1n, 1n, 2n, 2n, 1n].map((shelfId, at) => ({
      shelfId,
      ...Object.fromEntries(Object.entries(SAMPLES).map(([field, values]) => [field, values[at]])),
    })),
  );
  for (const field of Object.keys(SAMPLES)) {
    const isNumber = ["int", "long", "bigint", "float", "narrow", "wide"].includes(field);
    for (const kind of isNumber ? ["min", "max", "sum", "avg"] : ["min", "max"]) {
      const query = db.shelf.query().with((of) => ({ total: of[kind](`samples.${field}`) }));
      const expected = [];
      for (const id of [1n, 2n, 3n]) {
        expected.push({ id, total: await db.sample.query().where({ shelfId: id })[kind](field) });
      }
      const subject = `${kind} of ${field}`;
      equal(await query.execute(), expected, subject);
      const [low, high] = await pagedRows(query.orderBy("total"), 1);
      // The averages of these integers are one float.
      if (subject === "avg of bigint") continue;
      equal(await query.where({ total: low.total }).execute(), [low], subject);
      equal(await query.where({ total: oneOf([high.total]) }).execute(), [high], subject);
      equal(await query.where({ total: gt(low.total) }).execute(), [high], subject);
    }
  }
  const shelves = db.shelf.query().with((of) => ({
    name: of.max("samples.caseless"),
    sum: of.sum("samples.bigint"),
    rarity: of.min("samples.rarity"),
  }));
  equal(pluck(await shelves.where({ name: "d" }).execute(), "id"), [2n]);
  equal(pluck(await shelves.orderBy("sum", "desc").execute(), "id"), [3n, 2n, 1n]);
  equal(pluck(await shelves.orderBy("rarity").execute(), "id"), [2n, 1n, 3n]);
});

test("soft-deleted rows and links are in no total, and order nothing", async ({ db }) => {
  const [{ id }, other] = await db.project.insertMany([{ slug: "a" }, { slug: "b" }]);
  const tasks = await db.task.insertMany(["x", "y"].map((title) => ({ title, projectId: id })));
  await db.task.insert({ title: "z", projectId: other.id });
  await db.label.insertMany([{ id: "p" }, { id: "q" }, { id: "r" }]);
  await db.tagging.insertMany(["p", "q", "r"].map((labelId) => ({ projectId: id, labelId })));
  await db.task.delete(tasks[0].id);
  await db.tagging.delete({ projectId: id, labelId: "p" });
  await db.kysely
    .updateTable("label")
    .set({ deleted_at: new Date() })
    .where("id", "=", "q")
    .execute();
  const query = db.project.query().with((of) => ({ t: of.count("tasks"), l: of.count("labels") }));
  const { t, l } = await query.withDeleted().first();
  equal([t, l], [1, 1]);
  await db.project.delete(id);
  const ordered = db.task.query().withDeleted().orderBy("project.slug");
  equal(pluck(await ordered.execute(), "title"), ["z", "x", "y"]);
});

test("ordering through relations to one row", async ({ db }) => {
  await fill(db);
  await db.profile.insertMany([
    { playerId: 4, motto: "a" },
    { playerId: 2, motto: "b" },
  ]);
  const query = db.player.query();
  for (const [ordered, expected] of [
    // The names of guilds are `nocase`.
    [query.orderBy("guild.name"), "bob ann dee cy"],
    [query.select("name").orderBy("guild.name", "desc").orderBy("score"), "cy dee ann bob"],
    [query.orderBy("profile.motto", "desc", { nulls: "last" }), "bob dee ann cy"],
    [query.orderBy("mentor.guild.name"), "cy dee ann bob"],
    [query.orderBy("mentor.home.city").orderBy("name", "desc"), "dee cy bob ann"],
  ]) {
    equal(pluck(await pagedRows(ordered, 1), "name").join(" "), expected);
  }
  const rarest = (q) => q.orderBy("item.rarity", "desc").offset(1);
  equal(pluck(await db.player.load({ id: 1 }, "usages", rarest), "itemId"), ["bow", "cap"]);
  equal(await db.note.query().orderBy("usage.item.price").page({ size: 1 }), {
    items: await db.note.findAll(),
    next: null,
    previous: null,
  });
});

test("a live query follows the tables of its totals and its order", async ({ db }) => {
  await fill(db);
  const query = db.player.query().select("name").orderBy("guild.name").limit(1);
  using seen = await watch(db, query.with((of) => ({ sum: of.sum("items.price") })).observe());
  for (const change of [
    () => db.item.update("axe", { price: "1" }),
    () => db.usage.insert({ playerId: 2, itemId: "bow" }),
    () => db.guild.update(1, { name: "zebras" }),
  ]) {
    await change();
    await db.flush();
  }
  equal(pluck(seen.values.flat(), "sum"), ["0.10", "1.00", "1.20", "11.20"]);
});

test("bad totals and orders are refused with their path", async ({ db }) => {
  const query = db.player.query();
  const total = (make) => query.with((of) => ({ n: make(of) }));
  for (const [wrong, field, message] of [
    [total((of) => of.count("nope")), "nope", /known relation/],
    [total((of) => of.sum("score")), "score", /known relation/],
    [total((of) => of.sum("items")), "items", /needs a field/],
    [total((of) => of.sum("items.name")), "items.name", /not a number/],
    [total((of) => of.max("items.tags")), "items.tags", /no order/],
    [total((of) => of.min("items.nope")), "items.nope", /not a single column/],
    [total((of) => of.exists("items.name")), "items.name", /known relation/],
    [total((of) => of.count("items", { price: undefined })), "price", /skip/],
    [total((of) => of.count("mentor.".repeat(11) + "id")), "mentor.".repeat(11) + "id", /deep/],
    [query.with((of) => ({ score: of.count("items") })), "score", /another name/],
    [query.with((of) => ({ guild: of.count("items") })), "guild", /another name/],
    [query.with((of) => ({ n: of.count("items") })).where({ n: "1" }), "n", /number/],
    [query.orderBy("items.name"), "items.name", /many rows.*of\.count\("items"\)/],
    [query.orderBy("guild.nope"), "guild.nope", /not a known field/],
    [query.orderBy("mentor.guild"), "mentor.guild", /not a known field/],
  ]) {
    await rejects(wrong.execute(), { code: "validation", fields: [field], message });
  }
  await rejects(total(() => 1).execute(), { code: "query", message: /n is not a total/ });
  await rejects(total((of) => of.count()).execute(), {
    code: "query",
    message: /starts with a relation/,
  });
  await rejects(query.with({ n: "items" }).execute(), { code: "query", message: /function/ });
  equal(await total((of) => of.count("items", { price: ne(skip) })).execute(), []);
});

test("Prisma's spellings get a message with ours", async ({ db }) => {
  const query = db.player.query();
  const counting = { message: /with\(\(of\) => \(\{ n: of\.count\("\w+"\)/ };
  await rejects(query.include({ _count: true }).execute(), counting);
  await rejects(query.select("_count").execute(), counting);
  await rejects(query.where({ _count: { items: 1 } }).execute(), counting);
  await rejects(query.orderBy({ items: { _count: "desc" } }).execute(), {
    message: /count\("items"/,
  });
  await rejects(query.orderBy({ guild: { name: "asc" } }).execute(), {
    code: "query",
    message: /orderBy\("guild\.name", "asc"\)/,
  });
  await rejects(query.orderBy([{ score: { sort: "desc" } }]).execute(), {
    message: /orderBy\("score", "desc"\)/,
  });
});

test.run();
