// What a program cannot see of a stored document must still be there after it writes that document.
import { deepStrictEqual as equal, match } from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describeTables } from "../../compiler/emit/forms/describe-tables.js";
import { Dataset } from "../../compiler/tools/transfer/dataset.js";
import { exportRows } from "../../compiler/tools/transfer/export.js";
import { FORMATS } from "../../compiler/tools/transfer/formats.js";
import { importFile } from "../../compiler/tools/transfer/import/index.js";
import { backends } from "../support/backends.js";
import { check } from "../support/compiler.js";
import { collect, conformance, rejects } from "../support/conformance.js";
import { scratchFolder } from "../support/scratch.js";

const schema = `
  database Documents { targets: [sqlite, postgres, mysql] }
  type Item { name: string  count: int = 1 }
  type Window { width: int }
  type Prefs { theme: string  window: json<Window>?  items: json<Item[]>?  seen: datetime? }
  model Doc { id: int @id  name: string? @unique  data: json?  prefs: json<Prefs>?  plain: json?  many: json[]? }`;

const tables = describeTables(check([{ path: "schema.dsm", text: schema }]).schema);
const suite = conformance({ schema, tables: ["doc"] });
const test = (name, body) => suite(name, (given) => body(withDocuments(given)), { on: backends });

const REF = "7088992364139642881";
const THIRD = "0.33333333333333333333";
const DATA = `{"n":1,"ref":${REF},"parts":[${THIRD},2]}`;
const PREFS = '{"beta":true,"theme":"dark","window":{"top":5,"width":3}}';

function withDocuments({ db, sql, backend }) {
  return {
    db,
    sql,
    backend,
    table: new Dataset(db, tables, {}).table("Doc"),
    store: (id, column, text) => sql(`insert into doc (id, ${column}) values (${id}, '${text}')`),
    /** With each long number as text, which JSON.parse leaves alone. */
    async stored(id, column) {
      const [{ text }] = await sql(`select concat(${column}) as text from doc where id = ${id}`);
      return JSON.parse(text.replace(/(?<![\w:."-])\d[\d.]{15,}|(?<=":)\d[\d.]{15,}/g, '"#$&"'));
    },
  };
}

const overTheWire = (value) => JSON.parse(JSON.stringify(value));
const WRITES = {
  update: (db, row) => db.doc.update(row.id, row),
  "a query's update": (db, { id, ...row }) => db.doc.query().where({ id }).update(row),
  "a limited update": (db, { id, ...row }) => db.doc.query().where({ id }).limit(1).update(row),
  upsert: (db, row) => db.doc.upsert(row),
  upsertMany: (db, row) => db.doc.upsertMany([{ ...row, id: 9 }, row]),
  bulkUpsert: (db, row) => db.doc.bulkUpsert([row, { ...row, id: 9 }]),
};

for (const [name, write] of Object.entries(WRITES)) {
  test(`${name} keeps the digits of a long number`, async ({ db, store, stored }) => {
    await store(1, "data", DATA);
    const row = overTheWire(await db.doc.findById(1));
    equal(row.data.ref, Number(REF));
    await write(db, { ...row, data: { ...row.data, n: 2, parts: [5, ...row.data.parts] } });
    equal(await stored(1, "data"), { n: 2, ref: `#${REF}`, parts: [5, `#${THIRD}`, 2] });
  });

  test(`${name} keeps the members that a type lacks`, async ({ db, store, stored }) => {
    await store(1, "prefs", PREFS);
    const row = await db.doc.findById(1);
    equal(row.prefs, { theme: "dark", window: { width: 3 }, items: null, seen: null });
    await write(db, { ...row, prefs: { theme: "light", window: { width: 4 } } });
    equal(await stored(1, "prefs"), { beta: true, theme: "light", window: { top: 5, width: 4 } });
  });
}

test("a copy of a row has all of its documents", async ({ db, store, stored }) => {
  await store(1, "data", DATA);
  await store(2, "prefs", PREFS);
  const [first, second] = await db.doc.findAll();
  first.data.n = 2;
  await db.doc.insert({ id: 3, data: first.data, prefs: second.prefs });
  await db.kysely
    .insertInto("doc")
    .values({ id: 4, data: first.data, prefs: second.prefs })
    .execute();
  for (const id of [3, 4]) {
    equal(await stored(id, "data"), { n: 2, ref: `#${REF}`, parts: [`#${THIRD}`, 2] });
    equal(await stored(id, "prefs"), JSON.parse(PREFS));
  }
});

test("what a program changes or removes is changed or removed", async ({ db, store, stored }) => {
  await store(1, "data", DATA);
  await db.doc.update(1, { data: { ref: 2 ** 60 } });
  equal(await stored(1, "data"), { ref: `#${2 ** 60}` });
  await store(2, "prefs", PREFS);
  await db.doc.update(2, { prefs: { theme: "dark", window: null } });
  equal(await stored(2, "prefs"), { beta: true, theme: "dark", window: null });
  await db.doc.insert({ id: 2, prefs: { theme: "plain" } }, { onConflict: "replace" });
  equal(await stored(2, "prefs"), { theme: "plain", window: null, items: null, seen: null });
});

test("a datetime in a document keeps its microseconds", async ({ db, store, stored }) => {
  const seen = "2026-01-31T13:05:00.123456Z";
  await store(1, "prefs", JSON.stringify({ theme: "dark", seen }));
  const { prefs } = structuredClone(await db.doc.findById(1));
  await db.doc.update(1, { prefs: { ...prefs, theme: "light" } });
  equal(await stored(1, "prefs"), { theme: "light", seen });
});

test("a list's items keep their own members, or the update is refused", async ({
  db,
  store,
  stored,
}) => {
  const [axe, bow, cap] = ["axe", "bow", "cap"].map((name) => ({ name, count: 1 }));
  const tagged = (item) => ({ ...item, tag: item.name });
  await store(1, "prefs", JSON.stringify({ theme: "", items: [axe, bow].map(tagged) }));
  const write = (items) => db.doc.update(1, { prefs: { theme: "", items } });
  await write([bow, cap, axe]);
  equal((await stored(1, "prefs")).items, [tagged(bow), cap, tagged(axe)]);
  await write([{ ...bow, count: 2 }, cap]);
  const items = [tagged({ ...bow, count: 2 }), cap];
  equal((await stored(1, "prefs")).items, items);
  await rejects(write([cap, { ...bow, count: 3 }]), {
    code: "validation",
    model: "Doc",
    fields: ["prefs"],
    message: /separate updates/,
  });
  equal((await stored(1, "prefs")).items, items);
  await write([cap, { ...bow, count: 2 }]);
  await write([cap, { ...bow, count: 3 }]);
  equal((await stored(1, "prefs")).items, [cap, tagged({ ...bow, count: 3 })]);
});

test("a number keeps its decimal places", async ({ db, store, sql }) => {
  await store(1, "data", '{"n":1,"price":1.10,"tiny":1e-7}');
  const { data } = overTheWire(await db.doc.findById(1));
  await db.doc.update(1, { data: { ...data, n: 2 } });
  const [{ text }] = await sql("select concat(data) as text from doc");
  match(text, /"price": ?1\.10\b/);
});

test("a new list item takes nothing from the one that it replaces", async ({
  db,
  store,
  stored,
}) => {
  const items = ["axe", "bow"].map((name) => ({ name, count: 1, tag: name }));
  await store(1, "prefs", JSON.stringify({ theme: "", items }));
  await db.doc.update(1, { prefs: { theme: "", items: [{ name: "axe" }, { name: "cap" }] } });
  equal((await stored(1, "prefs")).items, [items[0], { name: "cap", count: 1 }]);
});

test("a long number keeps its digits when it moves, unless it has a twin", async ({
  db,
  store,
  stored,
}) => {
  await store(1, "data", `{"todo":[${REF}],"done":[]}`);
  await db.doc.update(1, { data: { todo: [], done: [Number(REF)] } });
  equal(await stored(1, "data"), { todo: [], done: [`#${REF}`] });
  await store(2, "data", `[${REF},${BigInt(REF) + 1n},5]`);
  const { data } = await db.doc.findById(2);
  await rejects(db.doc.update(2, { data: data.slice(1) }), {
    code: "validation",
    fields: ["data"],
  });
  await db.doc.update(2, { data: [...data, 6] });
  equal(await stored(2, "data"), [`#${REF}`, `#${BigInt(REF) + 1n}`, 5, 6]);
});

test("a list of documents keeps its digits", async ({ db, store, sql, backend }) => {
  await store(1, "many", backend.target === "postgres" ? `{"[${REF}]",5}` : `[[${REF}],5]`);
  const { many } = structuredClone(await db.doc.findById(1));
  equal((await db.doc.update(1, { many: many.toReversed() })).many, [5, [Number(REF)]]);
  match((await sql("select concat(many) as text from doc"))[0].text, new RegExp(REF));
});

test("JSON's null stays what it is", async ({ db, store, sql }) => {
  await store(1, "data", "null");
  for (const write of Object.values(WRITES)) await write(db, await db.doc.findById(1));
  equal(
    (await sql("select id from doc where data is not null")).map(({ id }) => id),
    [1],
  );
  await db.doc.update(1, { data: 1 });
  await db.doc.update(1, { data: null });
  equal(await sql("select id from doc where data is not null"), []);
});

test("a document that cannot be read can be replaced", async ({ db, store }) => {
  await store(1, "prefs", '{"theme":[]}');
  await rejects(db.doc.findById(1), { code: "decode" });
  equal((await db.doc.update(1, { prefs: { theme: "dark" } })).prefs.theme, "dark");
});

test("a long number that is the whole value can be read, but not written back", async ({
  db,
  store,
  stored,
}) => {
  await store(1, "data", REF);
  const row = await db.doc.findById(1);
  equal(row.data, Number(REF));
  await rejects(db.doc.update(1, row), { code: "validation", model: "Doc", fields: ["data"] });
  equal(await stored(1, "data"), `#${REF}`);
});

for (const format of FORMATS) {
  test(`${format} files hold whole documents`, async ({ db, store, stored, table }) => {
    const file = join(scratchFolder(), "rows");
    const moved = async (options) => {
      const rows = await db.doc.findAll();
      writeFileSync(file, (await collect(exportRows(table, rows, { format }))).join(""));
      await db.doc.query().deleteAll();
      return (await importFile(table, file, { format, ...options })).problems.map(
        ({ field, message }) => `${field}: ${message}`,
      );
    };
    await store(1, "data", DATA);
    equal(await moved(), []);
    equal(await stored(1, "data"), { n: 1, ref: `#${REF}`, parts: [`#${THIRD}`, 2] });
    await store(2, "prefs", PREFS);
    equal(await moved(), ["prefs: beta is not a known field"]);
    equal((await importFile(table, file, { format, ignoreUnknown: true })).problems, []);
    equal(await stored(2, "prefs"), {
      theme: "dark",
      window: { width: 3 },
      items: null,
      seen: null,
    });
    await store(3, "data", REF);
    await rejects(moved, { code: "decode", model: "Doc", fields: ["data"] });
  });
}

suite(
  "plain JSON with short numbers is written in one statement",
  async ({ connect }) => {
    const log = [];
    await using db = await connect({ log: ({ sql }) => log.push(sql) });
    await db.doc.insert({ id: 1 });
    log.length = 0;
    await db.doc.update(1, { plain: { price: 1.25, at: 1769864700250 } });
    equal(
      log.filter((sql) => /limit 2/.test(sql)),
      [],
    );
    match(log.join(), /update/);
  },
  { on: backends },
);

suite.run();
