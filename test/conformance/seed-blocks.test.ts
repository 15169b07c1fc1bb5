import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { test } from "uvu";
import { backendsWith, everyBackend } from "../support/backends.js";
import { encryption, pluck, rejects } from "../support/conformance.js";
import { buildProject, fixtureFiles } from "../support/project.js";
import { typecheck } from "../support/typecheck.js";

const MODELS = `
database Seeds { targets: [sqlite, postgres, mysql] }
scalar Money: long from "./money.js"
enum Rarity { common, epic @value("EPIC") }
type Place { city: string
  code: uuid = uuid()
  zip: string? }
model Item {
  id: int @id @auto
  name: string @unique
  rarity: Rarity = common
  price: Money?
  weight: decimal(6, 2)?
  serial: bigint?
  tags: string[] = []
  extra: json?
  origin: Place?
  secret: string? @encrypted
  token: uuid?
  madeAt: datetime?
  \`__proto__\`: string?
  @@softDelete
  @@audit
}
model seeds { kind: string
  at: datetime?
  @@keyless }
single Settings { volume: float = 1
  theme: string? }
`;

const FIRST = `
/// With */ in its comment.
seed items {
  Item { id: 7, name: "sword", rarity: epic, price: 950, weight: 1.5, serial: 9007199254740993,
    tags: ["a", "b"], extra: { deep: [1] }, origin: { city: "Oslo", code: uuid() }, secret: "s",
    token: uuid(), madeAt: now(), \`__proto__\`: "\${own}" }
  Item { name: "shield", origin: null, rarity: sql("'EPIC'"), weight: sql("1 + 1") }
  Item { name: "gone" }
  seeds { kind: "twice", at: now() }
  seeds { kind: "twice", at: now() }
  Settings { volume: 0.5 }
}
seed \`for tests\`(env: [test], after: [items], order: -1) { seeds { kind: "test" } }`;

const SECOND = `
seed items(version: 2) {
  Item { id: 7, name: "blade", token: uuid() }
  Item { name: "shield", price: 1 }
  Item { name: "gone", price: 2 }
  Item { name: "bow" }
  seeds { kind: "twice", at: now() }
  seeds { kind: "new" }
  Settings { theme: "dark" }
}`;

let first, second;
const build = (seeds) =>
  buildProject({
    "schema.dsm": MODELS + seeds,
    "money.ts": fixtureFiles("conformance")["money.ts"],
  });

test.before(async () => ([first, second] = await Promise.all([FIRST, SECOND].map(build))));

test("the generated seeds pass the type checker", async () => {
  equal(await typecheck(first.folder), "");
});

for (const backend of everyBackend) {
  test(`${backend.name}: stores every kind of value`, async () => {
    await using db = (await first.open(backend, { encryption })).db;
    equal((await db.seed({ env: "test" })).ran, ["items", "for tests"]);
    const [sword, shield] = await db.item.findAll();
    const { rarity, weight, serial, tags, extra, secret, origin } = sword;
    equal(
      [rarity, weight, serial, tags, extra, secret, origin.city, sword["__proto__"]],
      ["epic", "1.50", 9007199254740993n, ["a", "b"], { deep: [1] }, "s", "Oslo", "${own}"],
    );
    equal(sword.price.amount, 950);
    ok(sword.madeAt instanceof Date && sword.token.length === 36);
    equal([shield.id, shield.origin, shield.rarity, shield.weight], [8, null, "epic", "2.00"]);
    equal([await db.seeds.count(), (await db.settings.get()).volume], [3, 0.5]);
    equal((await db.item.insert({ name: "later" })).id, 10);
  });

  test(`${backend.name}: a first run never overwrites a row`, async () => {
    await using db = (await first.open(backend, { encryption })).db;
    await db.item.insert({ id: 100, name: "shield" });
    const message = /seeder items failed.*Row 2 \(Item\): Item.name must be unique/;
    await rejects(db.seed(), { code: "seed", model: "Item", fields: ["name"], message });
    equal(pluck(await db.item.findAll(), "id"), [100]);
  });
}

for (const backend of backendsWith("secondConnection")) {
  test(`${backend.name}: a new version updates its rows and adds what is missing`, async () => {
    const opened = await first.open(backend, { encryption });
    await opened.db.seed({ env: "development" });
    await opened.db.item.delete(9);
    const before = await opened.db.item.findById(7);
    await opened.db.close();

    await using db = await second.generated.connect(opened.url, {
      encryption,
      checkMigrations: false,
    });
    equal((await db.seed()).ran, ["items"]);
    const items = await db.item.findAll();
    equal(pluck(items, "name"), ["blade", "shield", "bow"]);
    equal([items[0].token, items[0].secret, items[1].price.amount], [before.token, "s", 1]);
    equal(pluck(await db.seeds.findAll(), "kind").sort(), ["new", "twice", "twice"]);
    equal(await db.settings.get(), { volume: 0.5, theme: "dark" });
  });
}

test.run();
