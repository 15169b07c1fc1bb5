import { deepStrictEqual as equal } from "node:assert/strict";
import fc from "fast-check";
import { test } from "uvu";
import { gt, gte, lt, lte, oneOf } from "../../runtime/index.js";
import { decimalDecoder } from "../../runtime/values/codec.js";
import { fromUnits } from "../../runtime/values/decimal.js";
import { backends } from "../support/backends.js";
import { pluck, rejects } from "../support/conformance.js";
import { buildProject } from "../support/project.js";

const REQUIRED = { count: "int", ratio: "float", flag: "bool", extra: "json", at: "datetime" };
const fields = (suffix) =>
  Object.entries(REQUIRED)
    .map(([name, type]) => `${name}: ${type}${suffix}`)
    .join("\n");
const schema = (suffix) => `
  database Shop { targets: [${backends.map(({ target }) => target)}] }
  model Price { id: int @id  amount: decimal(15, 2) }
  model Reading { id: int @id\n${fields(suffix)} }`;

const [loose, strict] = [await buildProject(schema("?")), await buildProject(schema(""))];

for (const backend of backends) {
  test(`${backend.name}: a null in a required field is an error, not a zero`, async () => {
    const { db, url } = await loose.open(backend);
    await db.reading.insert({ id: 1 });
    await db.close();
    await using reader = await strict.generated.connect(url, { checkMigrations: false });
    for (const field of Object.keys(REQUIRED)) {
      const expected = { code: "decode", fields: [field], message: /is null/ };
      await rejects(reader.reading.query().select(field).execute(), expected);
    }
  });

  test(`${backend.name}: a decimal is compared with all of an operand's digits`, async () => {
    await using db = (await strict.open(backend)).db;
    const amounts = ["-10.00", "0.00", "10.00", "9999999999999.99"];
    await db.price.insertMany(amounts.map((amount, id) => ({ id, amount })));
    const ids = async (amount) => pluck(await db.price.query().where({ amount }).execute(), "id");
    const [below, above] = ["9.99999999999999999999", "10.00000000000000000001"];
    equal([await ids(above), await ids(oneOf([below, above]))], [[], []]);
    equal(await ids(gt(below)), [2, 3]);
    equal(await ids(gte(above)), [3]);
    equal(await ids(lt(`-${below}`)), [0]);
    equal(await ids(lte(`-${above}`)), []);
    equal(await ids(gte("9999999999999.9900001")), []);
    equal(await ids(gt("9999999999999.9899999")), [3]);
  });

  test(`${backend.name}: a sum of decimals is that of their digits`, async () => {
    await using db = (await strict.open(backend)).db;
    const units = fc.sample(fc.bigInt(1n - 10n ** 15n, 10n ** 15n - 1n), {
      seed: 10,
      numRuns: 500,
    });
    await db.price.bulkInsert(units.map((count, id) => ({ id, amount: fromUnits(count, 2) })));
    const total = units.reduce((sum, count) => sum + count);
    equal(await db.price.query().sum("amount"), fromUnits(total, 2));
  });
}

test("a stored decimal has one spelling, whether it comes as text or as a number", () => {
  const units = fc.bigInt({ min: 1n - 10n ** 15n, max: 10n ** 15n - 1n });
  const property = fc.property(units, fc.nat(15), (count, scale) => {
    const text = fromUnits(count, scale);
    equal([text, Number(text)].map(decimalDecoder(scale)), [text, text]);
  });
  fc.assert(property, { seed: 10, numRuns: 500 });
  equal([-0.001, "-0.00", "007.50", "+1.5", "1.005", ".25", "-0.05"].map(decimalDecoder(2)), [
    "0.00",
    "0.00",
    "7.50",
    "1.50",
    "1.01",
    "0.25",
    "-0.05",
  ]);
});

test.run();
