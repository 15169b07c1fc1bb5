import { deepStrictEqual as equal } from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import * as dsm from "../../runtime/index.js";
import { conformance, pluck, rejects } from "../support/conformance.js";
import { pagedRows } from "../support/paging.js";

const { and, at, between, contains, every, gt, gte, has, hasEvery, hasSome, like, lt } = dsm;
const { missing, ne, none, not, oneOf, or, skip, some, startsWith } = dsm;

/** In ascending order. */
const VALUES = {
  text: ["", "B", "a", "a ", "null", "é\"\\'", "😀"],
  int: [-10, -9, 2, 10],
  long: [2 ** 53 - 2, 2 ** 53 - 1],
  float: [-1e300, 5e-324, 1e-13, 2e-13, 0.3, 0.1 + 0.2, 1.2345678901234568e20],
  big: [-(2n ** 63n), 9n, 2n ** 63n - 2n, 2n ** 63n - 1n],
  price: ["-10.00", "9.50", "12345678901234567890123.01", "12345678901234567890123.02"],
  flag: [false, true],
  size: ["small", "large", "huge"],
  uuid: ["1", "a"].map((digit) => `${digit}0000000-0000-4000-8000-000000000000`),
  bytes: [[], [9], [10], [10, 0]].map((bytes) => Uint8Array.from(bytes)),
  seen: ["0001-01-01", "2020-01-01T00:00:00.001Z", "9999-12-31"].map((text) => new Date(text)),
  fine: ["2020-01-01T00:00:00.000001Z", "2020-01-01T00:00:00.000002Z"],
  day: ["0999-12-31", "2020-01-01"],
  time: ["09:00:00", "09:00:00.5", "10:00:00"],
};

const schema = `database Documents { targets: [sqlite, postgres, mysql] }
enum Size { small, large @value("L"), huge }
type Every {
  text: string?  int: int?  long: long?  float: float?  big: bigint?  price: decimal(25, 2)?
  flag: bool?  size: Size?  uuid: uuid?  bytes: bytes?  seen: datetime?  fine: datetime(6)?
  day: date?  time: time?
}
type Frame { width: int = 1 }
type Look {
  theme: string = "light"
  size: int?
  frame: Frame
  border: Frame?
  tags: string[] = []
  weights: float[]?
  parts: json<Look[]>?
  extra: json?
}
type Heal { amount: int = 1  note: string? }
type Drain { amount: int  note: int? }
type Burn { turns: int }
union Effect { Heal, Drain, Burn }
model Shelf { id: int @id  look: json<Look>?  docs: Doc[] }
model Doc {
  id: int @id
  all: json<Every>?
  look: json<Look>?
  looks: json<Look[]>?
  each: json<Look>[]?
  effect: json<Effect>?
  effects: json<Effect[]>?
  hidden: json<Look>? @secret
  meta: json?
  metas: json[]?
  sealed: json<Look>? @encrypted
  shelfId: int? @references(Shelf)
}`;

const test = conformance({ schema, tables: ["doc", "shelf"] });

/** Stores one row for each value, numbered from 0. The function returns the ids that a filter finds. */
async function fill(db, field, values) {
  await db.doc.insertMany(values.map((value, id) => ({ id, [field]: value })));
  return finder(db, field, values.length);
}

function finder(db, field, count) {
  const ids = async (filter) => pluck(await db.doc.query().where(filter).execute(), "id");
  return async (filter) => {
    const found = await ids({ [field]: filter });
    const others = [...Array(count).keys()].filter((id) => !found.includes(id));
    equal(await ids({ [field]: not(filter) }), others, "not() finds just the other rows");
    return found;
  };
}

const ordered = async (query) => pluck(await pagedRows(query, 2), "id");

test("members of every type compare, order and page as their columns do", async ({ db }) => {
  const rows = Array.from({ length: 8 }, (_, id) =>
    Object.fromEntries(Object.entries(VALUES).map(([name, values]) => [name, values.at(-1 - id)])),
  );
  const find = await fill(db, "all", rows);
  for (const [name, values] of Object.entries(VALUES)) {
    const ids = values.map((_, place) => values.length - 1 - place);
    const absent = [...rows.keys()].slice(values.length);
    for (const [place, value] of values.entries()) {
      equal(await find({ [name]: value }), [ids[place]], name);
    }
    equal(await find({ [name]: gt(values[0]) }), ids.slice(1).reverse(), name);
    equal(await find({ [name]: oneOf([values.at(-1), null]) }), [0, ...absent], name);
    equal(await ordered(db.doc.query().orderBy(`all.${name}`)), [...ids, ...absent], name);
  }
  equal(await find({ text: startsWith("a") }), [3, 4]);
  equal(await find({ text: like("b", { ignoreCase: true }) }), [5]);
  equal(await find({ text: contains("\\") }), [1]);
  equal(await find({ price: between("9.5", "9.501") }), [2]);
});

test("nested documents and lists", async ({ db }) => {
  const find = await fill(db, "look", [
    { theme: "dark", size: 3, tags: ["a", "b"], weights: [1e-13] },
    { theme: "dark", size: 1, border: { width: 4 }, tags: ["b"], extra: { a: 1 } },
    {
      parts: [
        { size: 5, tags: ["x"] },
        { size: 6, parts: [{ theme: "deep" }] },
      ],
      weights: [],
    },
    null,
  ]);
  equal(await find({ theme: "dark", size: gt(2) }), [0]);
  equal(await find(or({ size: 1 }, { theme: ne("dark") })), [1, 2, 3]);
  equal(await find(null), [3]);
  equal(await find({ size: null }), [2, 3]);
  equal(await find({ border: null }), [0, 2, 3]);
  equal(await find({ border: { width: gte(1) }, size: skip }), [1]);
  equal(await find({ tags: has("b") }), [0, 1]);
  equal(await find({ tags: hasEvery(["b", "a"]) }), [0]);
  equal(await find({ tags: hasEvery([]) }), [0, 1, 2]);
  equal(await find({ tags: hasSome([]) }), []);
  equal(await find({ tags: or(["b"], [], ["b", "a"]) }), [1, 2]);
  equal([await find({ weights: has(1e-13) }), await find({ weights: has(2e-13) })], [[0], []]);
  equal(await find({ parts: some({ size: 5, tags: has("x") }) }), [2]);
  equal(await find({ parts: some({ size: 6, tags: has("x") }) }), []);
  equal(await find({ parts: some({ parts: some({ theme: "deep" }) }) }), [2]);
  equal(await find({ parts: every({ size: gt(5) }) }), [0, 1, 3]);
  equal(await find({ parts: none() }), [0, 1, 3]);
  equal([await find({ extra: at("a", 1) }), await find({ extra: null })], [[1], [0, 2, 3]]);
  equal(
    await ordered(db.doc.query().orderBy("look.border.width").orderBy("look.size")),
    [1, 0, 2, 3],
  );
  equal(
    await db.doc
      .query()
      .where({ look: { tags: has("b"), size: lt(2) } })
      .update({ meta: 1 }),
    1,
  );
  equal(
    await db.doc
      .query()
      .where({ look: { parts: some({ size: 5 }) } })
      .delete(),
    1,
  );
});

for (const field of ["looks", "each"]) {
  test(`a field that is a list of documents: ${field}`, async ({ db }) => {
    const find = await fill(db, field, [[{ size: 1 }, { size: 2 }], [{ size: 2 }], [], null]);
    equal(await find(some({ size: 1 })), [0]);
    equal(await find(and(some(), every({ size: 2 }))), [1]);
    equal(await find(oneOf([null])), [3]);
  });
}

test("the members of a union go with their kind", async ({ db }) => {
  const effects = [
    { kind: "Heal", amount: 3, note: "1" },
    { kind: "Drain", amount: 2, note: 1 },
    { kind: "Burn", turns: 2 },
    { kind: "Heal" },
  ];
  await db.doc.insertMany(effects.map((effect, id) => ({ id, effect, effects: [effect] })));
  const find = finder(db, "effect", 4);
  equal(await find({ kind: "Heal", amount: gt(1) }), [0]);
  equal(
    [await find({ amount: gt(1) }), await find({ amount: ne(3) })],
    [
      [0, 1],
      [1, 3],
    ],
  );
  equal(await find({ kind: oneOf(["Burn", "Drain"]) }), [1, 2]);
  equal(
    [await find({ kind: "Heal", note: "1" }), await find({ kind: "Drain", note: 1 })],
    [[0], [1]],
  );
  equal(await finder(db, "effects", 4)(some({ kind: "Burn", turns: 2 })), [2]);
  equal(await ordered(db.doc.query().orderBy("effect.amount")), [3, 1, 0, 2]);
  equal(await ordered(db.doc.query().orderBy("effect.kind")), [0, 3, 1, 2]);
  await rejects(find({ kind: "Burn", amount: 1 }), { fields: ["effect.amount"] });
  await rejects(find({ kind: "Nope", amount: 1 }), { fields: ["effect.kind"] });
});

test("documents that others wrote match as they are read", async ({ db, sql }) => {
  await sql(`insert into doc (id, look, "all") values
    (0, '{}', '{"seen": "2020-01-01T05:45:00+05:45", "int": "7", "price": 1.5, "big": 7}'),
    (1, '{"theme": "dark", "border": {}}', '{"seen": "2019-12-31T23:30:00.0009-0030"}'),
    (2, null, '{"seen": "2020-01-01 00:00:00", "int": 7.0, "price": "1.500"}'),
    (3, '{"frame": {"width": 2}, "tags": ["a"]}', '{"seen": "2020-01-01T00:00:01Z"}')`);
  const [look, all] = [finder(db, "look", 4), finder(db, "all", 4)];
  equal(await look({ theme: "light" }), [0, 3]);
  equal(await look({ frame: { width: 1 } }), [0, 1]);
  equal(await look({ border: { width: 1 } }), [1]);
  equal(await look({ tags: [] }), [0, 1]);
  equal(await ordered(db.doc.query().orderBy("look.theme")), [1, 0, 3, 2]);
  equal(await all({ seen: (await db.doc.findById(1)).all.seen }), [0, 1, 2]);
  equal([await all({ int: 7, price: "1.5" }), await all({ big: 7n })], [[0, 2], [0]]);
  await sql(
    `update doc set "all" = '{"int": "x", "price": {}, "seen": 5, "flag": 1}' where id = 3`,
  );
  const anything = or({ int: ne(null) }, { price: ne(null) }, { seen: ne(null) }, { flag: true });
  equal(await db.doc.query().where({ all: anything }).delete(), 3);
});

test("plain JSON matches only a value of the same kind, and tells missing from null", async ({
  db,
}) => {
  const values = [
    1,
    "1",
    true,
    "true",
    null,
    "null",
    0,
    false,
    "",
    1e-13,
    0.1 + 0.2,
    0.3,
    "A",
    "a",
  ];
  values.push(
    [],
    {},
    [1],
    [[1]],
    [null],
    [1, "a"],
    ["a", 1],
    { 0: 1 },
    { b: 1, c: [{}] },
    { b: 1 },
  );
  const find = await fill(db, "meta", [...values.map((a) => ({ a })), {}, [1], 1, null]);
  const where = (holds) => [...values.keys()].filter((id) => holds(values[id]));
  for (const [id, value] of values.entries()) {
    equal(await find(at("a", value)), [id], JSON.stringify(value));
    const holding = where(
      (a) => Array.isArray(a) && a.some((item) => isDeepStrictEqual(item, value)),
    );
    equal(await find(at("a", has(value))), holding, JSON.stringify(value));
  }
  const past = (...places) => places.map((place) => values.length + place);
  equal(await find(at("a", missing)), past(0, 1, 2, 3));
  equal(await find(at("a", oneOf([1, "a", null, [1]]))), [0, 4, 13, 16]);
  equal(await find(at("a", gt(0.3))), [0, 10]);
  equal(await find(at("a", lt("B"))), [1, 8, 12]);
  equal(await find(at("a", contains("1"))), [1]);
  equal(await find(at(["a", 0], 1)), [16, 19]);
  equal(await find(at("a.0", 1)), [21]);
  equal(await find(at("a", { c: [{}], b: 1 })), [22]);
  equal(await find(at("a.c", some(at("x", missing)))), [22]);
  equal(await find(at("a", some(and(gt(0), lt(2))))), [16, 19, 20]);
  equal([await find(at([], 1)), await find(has(1)), await find(null)], [past(2), past(1), past(3)]);
  const sorted = await ordered(db.doc.query().orderBy("meta.a"));
  equal(sorted.slice(0, 14), [6, 9, 11, 10, 0, 8, 1, 12, 13, 5, 3, 7, 2, 4]);
});

test("any name can be a step", async ({ db, sql, backend }) => {
  const names = [
    "a.b",
    'q"',
    "\\",
    '\\"',
    "'; --",
    "$",
    "*",
    "[0]",
    "",
    " ",
    "é😀",
    "?",
    "$1",
    "\n",
    "A",
    "a",
  ];
  const find = await fill(
    db,
    "meta",
    names.map((name) => ({ [name]: [name] })),
  );
  for (const [id, name] of names.entries()) equal(await find(at([name], has(name))), [id], name);
  const escaped = String.raw`{"\u00e9\/": "\ud83d\ude00\/"}`;
  const literal = backend.target === "mysql" ? escaped.replaceAll("\\", "\\\\") : escaped;
  await sql(`update doc set meta = '${literal}' where id = 0`);
  equal(await find(at(["é/"], "😀/")), [0]);
});

test("a list of plain JSON", async ({ db }) => {
  const find = await fill(db, "metas", [[{ a: 1 }, "x"], ["y"], null]);
  equal(
    [await find(some(at("a", 1))), await find(has("y")), await find(at([1], "x"))],
    [[0], [1], [0]],
  );
});

test("inside the documents of related rows", async ({ db }) => {
  await db.shelf.insertMany([3, 2].map((size, id) => ({ id, look: { size } })));
  await db.doc.insertMany(
    [0, 1, null].map((shelfId, id) => ({ id, shelfId, look: { tags: [`t${id}`] } })),
  );
  equal(await ordered(db.doc.query().orderBy("shelf.look.size")), [1, 0, 2]);
  const tagged = { look: { tags: has("t1") } };
  const shelves = db.shelf.query().with((of) => ({ n: of.count("docs", tagged) }));
  equal(pluck(await shelves.execute(), "n"), [0, 1]);
  equal(pluck(await shelves.where({ docs: some(tagged) }).execute(), "id"), [1]);
});

test("bad filters and orders are refused with their path", async ({ db }) => {
  const query = db.doc.query();
  const circle = {};
  circle.parts = some(circle);
  for (const [filter, field, message] of [
    [{ look: { nope: 1 } }, "look.nope", /not a known field/],
    [{ look: { frame: { width: "1" } } }, "look.frame.width", /must be a number/],
    [{ look: { size: undefined } }, "look.size", /skip/],
    [{ look: { size: { gt: 1 } } }, "look.size", /write gt\(1\)/],
    [{ look: { size: contains("1") } }, "look.size", /not text/],
    [{ all: { day: contains("1") } }, "all.day", /not text/],
    [{ all: { size: "L" } }, "all.size", /one of small/],
    [{ look: "dark" }, "look", /must be an object/],
    [{ look: at("size", 1) }, "look", /its members/],
    [{ look: { tags: has(1) } }, "look.tags", /must be text/],
    [{ looks: has({}) }, "looks", /some\(\)/],
    [{ look: circle }, "look" + ".parts".repeat(11), /deep/],
    [{ look: { path: ["size"], equals: 1 } }, "look", /Write \{ look: \{/],
    [{ meta: { path: ["a"], equals: 1 } }, "meta", /Write \{ meta: at\(/],
    [{ meta: { a: 1 } }, "meta", /at\("a\.b", 1\)/],
    [{ meta: at("a", { b: gt(1) }) }, "meta.a.b", /an operator/],
    [{ meta: at("a", undefined) }, "meta", /skip/],
    [{ meta: at("a", new Date()) }, "meta.a", /JSON value/],
    [{ meta: at("a", gt(true)) }, "meta.a", /number or text/],
    [{ meta: at([-1], 1) }, "meta", /needs a path/],
    [{ id: at("a", 1) }, "id", /not plain JSON/],
    [{ sealed: { size: 1 } }, "sealed", /encrypted/],
  ]) {
    await rejects(query.where(filter).execute(), { code: "validation", fields: [field], message });
  }
  for (const path of ["look.nope", "look.frame", "look.tags", "look.size.x"]) {
    await rejects(query.orderBy(path).execute(), { code: "validation", fields: [path] });
  }
  await rejects(query.orderBy("sealed.size").execute(), { fields: ["sealed"] });
  await rejects(query.orderBy("hidden.size").execute(), { message: /secret/ });
});

test.run();
