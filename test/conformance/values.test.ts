import { deepStrictEqual as equal, notEqual } from "node:assert/strict";
import fc from "fast-check";
import { gte, has, hasEvery, hasSome, not, oneOf } from "../../runtime/index.js";
import { listValues, orderedValues, sampleRow } from "../support/arbitraries.js";
import { collect, conformance, pluck } from "../support/conformance.js";

const test = conformance();
const seed = 20261;

const toColumns = (row) =>
  Object.fromEntries(
    Object.entries(row).map(([name, value]) => [
      name.replace(/[A-Z]/, (c) => `_${c.toLowerCase()}`),
      value,
    ]),
  );

test("every value comes back exactly, on every path", async ({ db, backend }) => {
  await db.shelf.insert({ id: 1n });
  const property = fc.asyncProperty(sampleRow, sampleRow, async (first, second) => {
    const inserted = await db.sample.insert({ ...first, shelfId: 1n });
    const { id } = inserted;
    equal(inserted, { ...first, id, shelfId: 1n });
    equal(await db.sample.findById(id), inserted);
    equal((await db.shelf.query().include({ samples: true }).first()).samples, [inserted]);
    equal(
      (
        await db.shelf
          .query()
          .include({ samples: (q) => q.limit(1) })
          .first()
      ).samples,
      [inserted],
    );
    equal(await db.kysely.selectFrom("sample").selectAll().execute(), [toColumns(inserted)]);

    const changed = { ...inserted, ...second };
    const update = db.kysely.updateTable("sample").set(toColumns(second));
    if (backend.lacks?.includes("returning")) await update.execute();
    else equal(await update.returningAll().execute(), [toColumns(changed)]);
    equal(await db.sample.findAll(), [changed]);
    equal(await db.sample.update(id, first), inserted);
    await db.sample.delete(id);
  });
  await fc.assert(property, { seed, numRuns: 100 });
});

test("bulk writes and streams keep every value too", async ({ db }) => {
  const rows = fc.sample(sampleRow, { seed, numRuns: 200 });
  await db.sample.bulkInsert(rows);
  await db.sample.insertMany(rows);
  const bare = (stored) => stored.map(({ id, shelfId, ...row }) => row);
  equal(bare(await collect(db.sample.query().stream({ batchSize: 64 }))), [...rows, ...rows]);
  equal(bare(await db.transaction(() => collect(db.sample.query().stream()))), [...rows, ...rows]);
});

function compare(field, a, b) {
  if (field === "rarity") [a, b] = [a, b].map((name) => ["common", "rare", "epic"].indexOf(name));
  else if (field === "narrow" || field === "wide")
    [a, b] = [a, b].map((text) => BigInt(text.replace(".", "")));
  else if (typeof a === "string" || a instanceof Uint8Array)
    return Buffer.compare(Buffer.from(a), Buffer.from(b));
  return a < b ? -1 : a > b ? 1 : 0;
}

for (const [field, arbitrary] of Object.entries(orderedValues)) {
  // A native type brings its own collation.
  if (field === "native") continue;
  test(`${field} sorts, compares and pages as its type does`, async ({ db }) => {
    const values = fc.sample(arbitrary, { seed, numRuns: 40 });
    await db.sample.insertMany(
      [...values, null, values[0], null].map((value) => ({ [field]: value })),
    );
    const sorted = [...values, values[0]].sort((a, b) => compare(field, a, b));
    const query = db.sample.query().orderBy(field).select(field);
    const found = async (filter) => pluck(await query.where(filter).execute(), field);
    equal(await found({}), [...sorted, null, null]);
    equal([await query.min(field), await query.max(field)], [sorted[0], sorted.at(-1)]);
    equal(await found({ [field]: oneOf(values) }), sorted);
    const chain = [...values, ...values, ...values].map((value) => ({ [field]: value }));
    equal(await found(oneOf(chain)), sorted);
    for (const value of values.slice(0, 5)) {
      equal(
        await found({ [field]: value }),
        sorted.filter((each) => compare(field, each, value) === 0),
      );
      equal(
        await found({ [field]: gte(value) }),
        sorted.filter((each) => compare(field, each, value) >= 0),
      );
    }
    const pages = await collect(query.pages({ size: 6 }));
    equal(
      pluck(
        pages.flatMap(({ items }) => items),
        field,
      ),
      [...sorted, null, null],
    );
  });
}

test("a list of any type is found by its items and by itself", async ({ db }) => {
  for (const [field, arbitrary] of Object.entries(listValues)) {
    for (const items of fc.sample(arbitrary, { seed, numRuns: 8 })) {
      const { id } = await db.sample.insert({ [field]: items });
      for (const condition of [items, ...items.map(has)]) {
        equal(
          await db.sample
            .query()
            .where({ id, [field]: condition })
            .count(),
          1,
          field,
        );
      }
    }
  }
});

test("values are brought to one spelling", async ({ db }) => {
  const { uuid, narrow, wide, time, float, bytes, stats } = await db.sample.insert({
    uuid: "ABCDEF00-0000-4000-8000-000000000000",
    narrow: "+007.50000",
    wide: "-.0",
    time: "13:05",
    float: -0,
    bytes: Buffer.from("xaby").subarray(1, 3),
    stats: { rarity: "epic" },
  });
  equal([uuid, narrow, wide], ["abcdef00-0000-4000-8000-000000000000", "7.5000", "0.0000000000"]);
  equal([time, float, bytes], ["13:05:00", 0, Uint8Array.of(97, 98)]);
  equal([stats.level, stats.labels, stats.seen], [1, [], null]);
});

test("a list tells floats apart, however close they are", async ({ db }) => {
  const lists = [[1e-13], [2e-13, 1], [], null, [1, 1e-13, 2e-13]];
  await db.sample.insertMany(lists.map((floats, int) => ({ floats, int })));
  const found = async (floats) => pluck(await db.sample.query().where({ floats }).execute(), "int");
  equal(await found(has(2e-13)), [1, 4]);
  equal(await found(hasSome([1e-13, 3e-13])), [0, 4]);
  equal(await found(hasEvery([2e-13, 1, 1])), [1, 4]);
  equal(await found(not(hasEvery([]))), [3]);
  equal(await found(not(hasSome([1]))), [0, 2, 3]);
});

test("instants and dates are stored right outside UTC", async ({ db, sql, backend }) => {
  notEqual(new Date().getTimezoneOffset(), 0, "run this suite with TZ set, as test/run.ts does");
  const instant = new Date("2026-01-31T23:30:00.123Z");
  await db.sample.insert({
    datetime: instant,
    sqlText: instant,
    millis: instant,
    date: "2026-01-31",
    rarity: "epic",
  });
  const epoch = (column) =>
    ({
      sqlite: `unixepoch(${column}, 'subsec')`,
      postgres: `extract(epoch from ${column})`,
      mysql: `timestampdiff(microsecond, '1970-01-01', ${column}) / 1e6`,
    })[backend.target];
  const [row] = await sql(`select ${epoch("datetime")} as a, ${epoch("sql_text")} as b, millis,
    cast("date" as varchar(10)) as day, cast(rarity as varchar(10)) as rarity from sample`);
  equal([row.a * 1000, row.b * 1000, row.millis].map(Math.round), Array(3).fill(instant.getTime()));
  equal([row.day, row.rarity], ["2026-01-31", "EPIC"]);
});

test.run();
