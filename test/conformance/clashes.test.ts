import { deepStrictEqual as equal, ok } from "node:assert/strict";
import fc from "fast-check";
import { oneOf, some } from "../../runtime/index.js";
import { conformance, pluck, rejects } from "../support/conformance.js";

const every = conformance({
  schema: `
    database Clashes { targets: [sqlite, postgres, mysql] }
    model Account {
      id: int @id
      email: string(20)? @unique @collate(nocase)
      handle: string(20)? @unique
      points: int = sql("3 + 4")
      revision: int @version
      @@softDelete
    }
    model Pair {
      id: int @id @auto
      a: int
      b: int
      note: string?
      total: int @computed(a + b) @unique
    }
    model Stamp { code: string(9) = sql("lower('MADE')") @id  note: string? }
    model Entry {
      text: string @collate(nocase)
      size: int = sql("1 + 1")
      twice: int @computed(size * 2)
      @@keyless
    }
    model Node { id: int @id  parentId: int? @references(Node)  mark: int = 0  children: Node[] }`,
  tables: ["account", "pair", "stamp", "entry", "node"],
});
const test = every.perDialect;

const small = (values) => fc.constantFrom(...values);
const account = fc.record(
  {
    id: fc.integer({ min: 1, max: 6 }),
    email: small([null, "a", "A", "b", "c", "d"]),
    handle: small([null, "x", "X", "y", "z", "w"]),
    points: small([1, 2]),
  },
  { requiredKeys: ["id", "email"] },
);
const step = fc.record({
  rows: fc.array(account, { minLength: 1, maxLength: 5 }),
  onConflict: small(["ignore", "replace", "merge"]),
  on: small([["id"], ["email"], ["handle"]]),
  inBulk: fc.boolean(),
  deleted: fc.integer({ min: 1, max: 18 }),
});

/** What the documentation says that a step does. Gives nothing where it must fail. */
function expectedAfter(table, { rows, onConflict, on: [field] }) {
  const next = structuredClone(table);
  const valueOf = (row, name) => (name === "email" ? row.email?.toLowerCase() : row[name]);
  const clash = (a, b, name) =>
    valueOf(a, name) != null &&
    valueOf(a, name) === valueOf(b, name) &&
    (name === "id" || !(a.gone || b.gone));
  const stored = [];
  for (const given of rows) {
    const fresh = { handle: null, points: 7, ...given, revision: 1, gone: false };
    let row = next.find((each) => clash(each, fresh, field));
    if (row && onConflict === "ignore") continue;
    if (row) {
      const { id, revision } = row;
      Object.assign(row, onConflict === "merge" ? given : fresh, {
        id,
        revision: revision + 1,
        gone: false,
      });
    } else next.push((row = fresh));
    const rivals = next.filter((each) => each !== row);
    if (rivals.some((each) => ["id", "email", "handle"].some((name) => clash(each, row, name)))) {
      return undefined;
    }
    stored.push({ ...row });
  }
  return { table: next.sort((a, b) => a.id - b.id), stored };
}

const plain = ({ deletedAt, ...row }) => ({ ...row, gone: deletedAt !== null });

test("a clash counts only in the named fields, whatever else is unique", async ({ db }) => {
  let table = [];
  const outcomes = new Set();
  for (const [at, each] of fc.sample(step, { seed: 8, numRuns: 150 }).entries()) {
    const { rows, onConflict, on, inBulk, deleted } = each;
    const call = db.account[inBulk ? "bulkInsert" : "insertMany"](rows, { onConflict, on });
    const expected = expectedAfter(table, each);
    outcomes.add(expected?.stored.length);
    if (!expected) await rejects(call, { code: "unique" });
    else if (inBulk) equal(await call, expected.stored.length);
    else equal((await call).map(plain), expected.stored);
    equal((await db.account.withDeleted().findAll()).map(plain), expected?.table ?? table);
    await db.account.delete(deleted);
    if (at % 4 === 3) await db.account.hardDelete((deleted % 6) + 1);
    table = (await db.account.withDeleted().findAll()).map(plain);
  }
  // The steps have included failures, and calls that stored nothing or several rows.
  ok(
    [undefined, 0, 1, 2, 3].every((count) => outcomes.has(count)),
    String([...outcomes]),
  );
});

test("a stale row in a group of upserts stores none of them", async ({ db }) => {
  await db.account.insertMany([{ id: 1 }, { id: 2 }]);
  const rows = (revision) => [
    { id: 1, revision: 1, points: 0 },
    { id: 2, revision, points: 0 },
  ];
  await rejects(db.account.upsertMany(rows(5)), { code: "conflict" });
  equal(pluck(await db.account.upsertMany(rows(1)), "revision"), [2, 2]);
});

test("upserts of the same new rows at the same time all succeed", async ({ db }) => {
  const upsert = (n) => db.account.upsert({ id: n % 3, points: n });
  const ignore = () => db.account.insert({ id: 9 }, { onConflict: "ignore" });
  await Promise.all(Array.from({ length: 30 }, (_, n) => upsert(n)));
  equal((await Promise.all(Array.from({ length: 10 }, ignore))).filter(Boolean).length, 1);
  equal(pluck(await db.account.findAll(), "revision"), [10, 10, 10, 1]);
});

test("a computed field may be what an upsert goes by", async ({ db }) => {
  const on = ["total"];
  const { id } = await db.pair.upsert({ a: 1, b: 2, note: "kept" }, { on });
  equal(await db.pair.upsert({ a: 3, b: 0 }, { on }), { id, a: 3, b: 0, note: "kept", total: 3 });
  equal(await db.pair.insert({ a: 2, b: 1 }, { onConflict: "ignore", on }), null);
  await rejects(db.pair.upsert({ id, a: 5, b: 5 }, { on }), { code: "unique", fields: ["id"] });
});

test("a row is given back where the database makes its key, or it has none", async ({ db }) => {
  equal(await db.stamp.insert({}), { code: "made", note: null });
  equal(await db.stamp.upsert({ note: "again" }), { code: "made", note: "again" });
  equal(await db.stamp.insertMany([{}, {}], { onConflict: "ignore" }), []);
  equal(await db.entry.insertMany([{ text: "a" }, { text: "A" }, { text: "a", size: 5 }]), [
    { text: "a", size: 2, twice: 4 },
    { text: "A", size: 2, twice: 4 },
    { text: "a", size: 5, twice: 10 },
  ]);
});

test("a write may look into its own table, and delete rows that refer to each other", async ({
  db,
}) => {
  await db.node.insertMany([{ id: 1 }, { id: 2, parentId: 1 }, { id: 3, parentId: 2 }]);
  await db.node.update(1, { parentId: 3 });
  equal(
    await db.node
      .query()
      .where({ children: some({ mark: 0 }) })
      .update({ mark: 1 }),
    3,
  );
  const before = await db.node.findAll();
  await rejects(
    db.node
      .query()
      .where({ id: oneOf([1, 2]) })
      .delete(),
    { code: "foreignKey" },
  );
  equal(await db.node.findAll(), before);
  equal(await db.node.query().deleteAll(), 3);
});

every.run();
