import { deepStrictEqual as equal } from "node:assert/strict";
import { gt } from "../../runtime/index.js";
import { conformance, person, pluck, rejects } from "../support/conformance.js";

const test = conformance();

test("order, nulls, limit, offset, first and exists", async ({ db }) => {
  await db.sample.insertMany([2, null, 1, 2].map((int, n) => ({ int, long: n })));
  const query = db.sample.query();
  const longs = async (each) => pluck(await each.execute(), "long");
  equal(await longs(query.orderBy("int")), [2, 0, 3, 1]);
  equal(await longs(query.orderBy("int", "desc")), [1, 0, 3, 2]);
  equal(
    await longs(query.orderBy("int", "desc", { nulls: "last" }).orderBy("long", "desc")),
    [3, 0, 2, 1],
  );
  equal(await longs(query.offset(1).limit(2)), [1, 2]);
  equal(await longs(query.offset(3)), [3]);
  equal([(await query.offset(1).first()).long, await query.limit(0).first()], [1, null]);
  equal([await query.offset(3).exists(), await query.offset(4).exists()], [true, false]);
  equal([await query.count(), await query.limit(3).offset(2).count()], [4, 2]);
  await rejects(query.orderBy("int", "desc; drop table x").execute(), { code: "query" });
  await rejects(query.orderBy("json").execute(), { code: "validation", fields: ["json"] });
  await rejects(query.limit(-1).execute(), { code: "query" });
});

test("sums and averages are exact", async ({ db }) => {
  const row = {
    int: 2 ** 31 - 1,
    bigint: 2n ** 63n - 1n,
    narrow: "0.1",
    wide: "1234567890123456789012345.1",
  };
  await db.sample.insertMany([row, row, { ...row, narrow: "-0.0001" }, {}]);
  const totals = await db.sample.query().aggregate((of) => ({
    rows: of.count(),
    ints: of.count("int"),
    int: of.sum("int"),
    bigint: of.sum("bigint"),
    narrow: of.sum("narrow"),
    wide: of.sum("wide"),
    mean: of.avg("narrow"),
    meanInt: of.avg("int"),
    none: of.sum("float"),
  }));
  equal(totals, {
    rows: 4,
    ints: 3,
    int: 3 * row.int,
    bigint: 3n * row.bigint,
    narrow: "0.1999",
    wide: "3703703670370370367037035.3000000000",
    mean: "0.06663333",
    meanInt: row.int,
    none: null,
  });
  equal(await db.sample.query().orderBy("narrow").limit(2).sum("narrow"), "0.0999");
  equal(await db.sample.query().where({ int: 0 }).avg("int"), null);
  await rejects(db.sample.query().sum("text"), { code: "validation", fields: ["text"] });
});

test("a sum of longs past 2^53 is an error", async ({ db }) => {
  await db.sample.insertMany([{ long: 2 ** 53 - 1 }, { long: 2 }]);
  await rejects(db.sample.query().sum("long"), { code: "decode", fields: ["long"] });
});

test("groups come in the order of their values", async ({ db }) => {
  const rarities = ["epic", "common", "rare", "epic", null];
  await db.sample.insertMany(rarities.map((rarity, int) => ({ rarity, int })));
  const query = db.sample.query().where({ int: gt(-1) });
  equal(await query.groupBy(["rarity"], (of) => ({ n: of.count(), top: of.max("int") })), [
    { rarity: "common", n: 1, top: 1 },
    { rarity: "rare", n: 1, top: 2 },
    { rarity: "epic", n: 2, top: 3 },
    { rarity: null, n: 1, top: 4 },
  ]);
});

test("select gives just the fields asked for", async ({ db }) => {
  await db.player.insert(person("ann", { home: { street: "Elm", city: "Oslo" } }));
  const home = { street: "Elm", city: "Oslo", zip: null, pin: null };
  equal(await db.player.query().select("home", "active").execute(), [{ home, active: true }]);
  equal(await db.player.query().select(["name"]).first(), { name: "ann" });
  await rejects(db.player.query().select("nope").execute(), { code: "validation" });
});

test.run();
