// Values that are read with less than is stored, and are then sought, inserted or exported.
import { deepStrictEqual as equal, rejects } from "node:assert/strict";
import { test } from "uvu";
import { gt, ne, oneOf, or } from "../../runtime/index.js";
import { databaseOf } from "../compiler/adopt/support.js";
import { among, mysql, postgres, sqlite } from "../support/backends.js";
import { buildProject } from "../support/project.js";
import { adopt } from "./adopt.js";

function adopted(backend, name, ddl, work) {
  if (among([backend]).length === 0) return;
  test(`${backend.name}: ${name}`, async () => {
    const url = await databaseOf(backend, ddl);
    const project = await adopt(backend.target, url);
    const run = (text) => backend.sql(url, text);
    const stored = async (value) =>
      (await run(`select ${value} as v from item order by id`)).map(({ v }) => v);
    async function exportAndImport(file) {
      await project.command("data", "export", "Item", file);
      await run("delete from item");
      await project.command("data", "import", "Item", file);
    }
    await work({ ...project, run, stored, exportAndImport }).finally(() => project.db.close());
  });
}

const refused = { code: "validation", model: "Item", fields: ["v"] };
const ids = (rows) => rows.map(({ id }) => id);

adopted(
  sqlite,
  "text that is not UTF-8 is not sought or inserted as it is read",
  `create table item (id integer primary key, v text);
  insert into item values (1, cast(x'c328' as text)), (2, 'a' || char(65533))`,
  async ({ db, log }) => {
    const [{ v: broken }, { v: whole }] = await db.item.findAll();
    const many = Array.from({ length: 200 }, (_, at) => ({ v: `x${at}` }));
    const filters = [broken, ne(broken), gt(broken), oneOf(["x", broken])].map((v) => ({ v }));
    for (const filter of [...filters, or(...many, { v: broken })]) {
      await rejects(db.item.query().where(filter).delete(), refused);
    }
    await rejects(db.item.insert({ v: broken }), refused);
    await rejects(db.item.bulkInsert([{ v: whole }, { v: broken }]), refused);
    await db.item.insert({ v: whole });
    equal(
      ids(
        await db.item
          .query()
          .where({ v: oneOf(["x", whole]) })
          .execute(),
      ),
      [2, 3],
    );

    log.length = 0;
    await db.item.insert({ v: "plain" });
    await db.item.query().where({ v: "plain" }).count();
    equal(log.length, 2);
  },
);

adopted(
  sqlite,
  "text that was read from a number is refused, even once its row is gone",
  "create table item (id integer primary key, v); insert into item values (1, 7), (2, 'word')",
  async ({ db }) => {
    const row = await db.item.findById(1);
    await rejects(db.item.query().where({ v: row.v }).count(), refused);
    await db.item.delete(1);
    await rejects(db.item.insert(row), refused);
    equal((await db.item.insert({ v: "8" })).v, "8");
  },
);

adopted(
  sqlite,
  "a whole number in a column with no type is inserted as it was stored",
  `create table item (id integer primary key, v);
  insert into item values (1, 1.5), (2, 2), (3, 3.0), (4, 7), (5, 7.0)`,
  async ({ db, stored, command }) => {
    const rows = await db.item.findAll();
    await db.item.insertMany(rows.slice(0, 3).map(({ v }) => ({ v })));
    equal((await stored("quote(v)")).slice(5), ["1.5", "2", "3.0"]);
    await rejects(db.item.insert({ v: rows[3].v }), refused);
    equal(await db.item.query().where({ v: 7 }).count(), 2);
    await rejects(command("data", "export", "Item", "rows.csv"), /Item\.v .*--inexact/s);
  },
);

for (const collation of ["binary", "nocase"]) {
  adopted(
    sqlite,
    `a number and its text are two keys of a ${collation} column with no type`,
    `create table tag (code collate ${collation} primary key, id integer);
    create table item (id integer primary key, code collate ${collation} references tag);
    insert into tag values (7.0, 1), ('7', 2), ('word', 3);
    insert into item values (1, 7), (2, '7'), (3, 7.0), (4, 'word')`,
    async ({ db, modelOf }) => {
      const tags = await db.tag.query().orderBy("id").include({ items: true }).execute();
      equal(
        tags.map(({ items }) => ids(items).sort()),
        [[1, 3], [2], [4]],
      );
      const [{ name }] = modelOf({ name: "item" }).relations;
      const items = await db.item
        .query()
        .orderBy("id")
        .include({ [name]: true })
        .execute();
      equal(ids(items.map((item) => item[name])), [1, 2, 1, 3]);
    },
  );
}

adopted(
  sqlite,
  "a time that ends in .000 is found as its instant, and comes back from a file",
  `create table item (id integer primary key, v datetime);
  insert into item values (1, '2024-01-01 10:00:00.000'), (2, '2024-01-01 10:00:00')`,
  async ({ db, stored, exportAndImport }) => {
    const { v } = await db.item.findById(2);
    equal(await db.item.query().where({ v }).count(), 2);
    equal(
      await db.item
        .query()
        .where({ v: gt(v) })
        .count(),
      0,
    );
    for (const file of ["rows.csv", "rows.json"]) {
      await exportAndImport(file);
      equal(await stored("v"), ["2024-01-01 10:00:00.000", "2024-01-01 10:00:00"]);
    }
  },
);

adopted(
  sqlite,
  "a time of day is found with zeros after its fraction",
  `create table item (id integer primary key, v time);
  insert into item values (1, '12:30:00.500'), (2, '12:30:00.5001'), (3, '12:30:00')`,
  async ({ db }) => {
    const { v } = await db.item.findById(1);
    const found = async (filter) => ids(await db.item.query().where({ v: filter }).execute());
    equal(await Promise.all([v, oneOf([v, v]), ne(v), gt(v)].map(found)), [[1], [1], [2, 3], [2]]);
  },
);

adopted(
  sqlite,
  "rows are imported in any order under a foreign key that the schema lacks",
  `create table item (id text collate nocase not null primary key, v text references item);
  insert into item values ('a', 'b'), ('b', 'c'), ('c', null)`,
  async ({ stored, exportAndImport }) => {
    await exportAndImport("rows.csv");
    equal(await stored("v"), ["b", "c", null]);
  },
);

adopted(
  postgres,
  "a numeric with no scale is inserted with the zeros that it was stored with",
  `create table item (id integer primary key, v numeric);
  insert into item values (1, 1.000), (2, 2.5), (3, 2.50)`,
  async ({ db, stored }) => {
    const [one, two] = await db.item.query().orderBy("id").execute();
    await db.item.insert({ ...one, id: 4 });
    await rejects(db.item.insert({ ...two, id: 5 }), refused);
    await db.item.insert({ id: 5, v: "2.5" });
    equal(await stored("v::text"), ["1.000", "2.5", "2.50", "1.000", "2.5"]);
  },
);

for (const [backend, text] of [
  [sqlite, "v"],
  [postgres, "v::text"],
  [mysql, "concat(v, '')"],
]) {
  adopted(
    backend,
    "a key that a document has twice stays so until it is changed",
    `create table item (id integer primary key, v json);
    insert into item values (1, '{"1": 1, "1": 2, "b": [{"c": 3, "c": 4}]}')`,
    async ({ db, stored, exportAndImport }) => {
      const whole = '{"1": 1,"1": 2,"b": [{"c": 3,"c": 4}]}';
      const texts = () => stored(`concat('=', ${text})`);
      const row = await db.item.findById(1);
      equal(row.v, { 1: 2, b: [{ c: 4 }] });
      await db.item.insert({ ...row, id: 2 });
      await db.item.upsert(structuredClone(row));
      for (const file of ["rows.csv", "rows.json"]) await exportAndImport(file);
      equal(await texts(), [`=${whole}`, `=${whole}`]);
      await db.item.update(1, { v: { ...row.v, 1: 5 } });
      await db.item.update(2, { v: { d: 6 } });
      equal(await texts(), ['={"1": 5,"b": [{"c": 3,"c": 4}]}', '={"d":6}']);
    },
  );
}

adopted(
  mysql,
  "a limited write refuses a key with bytes that its character set lacks",
  `set sql_mode = '';
  create table item (v varchar(9) charset ascii, id integer, n integer, primary key (v, id));
  insert into item values (x'e9', 1, 0), ('a', 2, 0)`,
  async ({ db, stored }) => {
    const only = (id) => db.item.query().where({ id }).limit(1);
    await rejects(only(1).delete(), { ...refused, code: "decode" });
    await rejects(only(1).update({ n: 1 }), { ...refused, code: "decode" });
    equal([await only(2).update({ n: 2 }), await stored("n")], [1, [0, 2]]);
  },
);

for (const backend of among([sqlite])) {
  test("sqlite: a soft delete does not cascade from a key that is read as another", async () => {
    const { generated } = await buildProject(`database D { targets: [sqlite] }
      model Item { v: string @id @native(sqlite: "blob")  n: int  @@softDelete }
      model Part { id: int @id  v: string @native(sqlite: "blob") @references(Item, onDelete: cascade)  @@softDelete }`);
    const url = await backend.createUrl();
    await using db = await generated.connect(url, { recreate: true });
    await backend.sql(
      url,
      `insert into item (v, n) values (7, 1), (cast(x'c328' as text), 2), ('a', 3);
      insert into part (id, v) select n, v from item`,
    );
    const remove = (n) => db.item.query().where({ n }).delete();
    for (const n of [1, 2]) await rejects(remove(n), { ...refused, code: "decode" });
    equal([await remove(3), await db.item.count(), await db.part.count()], [1, 2, 2]);
  });
}

test.run();
