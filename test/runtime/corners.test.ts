import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { sql } from "kysely";
import { test as uvuTest } from "uvu";
import * as op from "../../runtime/index.js";
import { backends, memory } from "../support/backends.js";
import { collect, pluck, rejects } from "../support/conformance.js";
import { buildProject, fixtureFiles } from "../support/project.js";

const project = await buildProject(fixtureFiles("corners"));
const opened = new Map();
const statements = [];

/** Children first. */
const TABLES = "yearly spot excluded job draft use word version file folder theme".split(" ");

function test(name, body, on = [...backends, memory]) {
  for (const backend of on) {
    uvuTest(`${backend.name}: ${name}`, async () => {
      const log = (entry) => statements.push(entry.sql);
      if (!opened.has(backend)) opened.set(backend, (await project.open(backend, { log })).db);
      const db = opened.get(backend);
      for (const table of TABLES) await db.kysely.deleteFrom(table).execute();
      await body(db);
    });
  }
}

uvuTest.after(() => Promise.all([...opened.values()].map((db) => db.close())));

const range = (length, make) => Array.from({ length }, (_, at) => make(at));
const idsWhere = async (db, filter) => pluck(await db.spot.query().where(filter).execute(), "id");

test("fields whose names are numbers keep their own values", async (db) => {
  const row = { id: 1, name: "5", 2024: 24, 2023: 23, quarter: { note: "6", 1: 7 } };
  equal(await db.yearly.insert(row), row);
  equal(await db.yearly.findAll(), [row]);
  equal(await db.queries.years(), [row]);
  equal(await db.latest.findAll(), [{ name: "5", 2024: 24 }]);
});

const freshPin = { x: 1, y: 7, z: 2, note: "new", label: "new" };

test("an embedded field gets its defaults from whichever write makes it present", async (db) => {
  await db.spot.insertMany(range(4, (id) => ({ id })));
  await db.spot.update(0, { pin: { x: 1 } });
  await db.spot.upsert({ id: 1, pin: { x: 1 } });
  await db.spot
    .query()
    .where({ id: 2 })
    .update({ pin: { x: 1 } });
  await db.spot.insert({ id: 3, pin: { x: 1 } }, { onConflict: "replace" });
  await db.spot.insert({ id: 4, pin: { x: 1 } });
  await db.spot.bulkInsert(range(20, (at) => ({ id: 5 + at, pin: { x: 1 } })));
  equal(
    pluck(await db.spot.findAll(), "pin"),
    range(25, () => freshPin),
  );
});

test("an embedded field that is there keeps what a patch leaves out", async (db) => {
  const pin = { y: 8, z: 9, note: null };
  await db.spot.insertMany([{ id: 1, pin: { ...pin, x: 1 } }, { id: 2 }]);
  equal((await db.spot.update(1, { pin: { x: 2 } })).pin, { ...pin, x: 2, label: "none" });
  equal((await db.spot.upsert({ id: 1, pin: { x: 3 } })).pin, { ...pin, x: 3, label: "none" });
  equal((await db.spot.update(2, { pin: { x: undefined, note: null } })).pin, null);
  equal(await idsWhere(db, { pin: null }), [2]);
});

test("a column of whole seconds compares with any instant", async (db) => {
  await db.spot.insertMany([4, 5].map((id) => ({ id, seen: new Date(id * 1000) })));
  const half = new Date(4500);
  const later = { ">": op.gt, ">=": op.gte };
  for (const [sign, operator] of Object.entries({ ...later, "<": op.lt, "<=": op.lte })) {
    const [mine, other] = sign in later ? [[5], [4]] : [[4], [5]];
    const query = db.kysely.selectFrom("spot").select("id");
    equal(await idsWhere(db, { seen: operator(half) }), mine);
    equal(pluck(await query.where("seen", sign, half).execute(), "id"), mine);
    equal(await idsWhere(db, (eb) => eb(eb.val(half), sign, eb.ref("seen"))), other);
  }
  equal(await idsWhere(db, (eb) => eb.between("seen", half, new Date(5500))), [5]);
  equal(await idsWhere(db, { seen: op.gte(new Date(4000)) }), [4, 5]);
  await rejects(idsWhere(db, { seen: half }), { code: "validation", fields: ["seen"] });
});

test("a long chain neither rounds nor refuses values that no row could hold", async (db) => {
  await db.spot.insert({ id: 1, code: "abc", price: "1.01" });
  const chain = (more) => op.or(...range(101, (id) => ({ id, ...more })));
  for (const more of [{ code: "abcd" }, { code: "abc " }, { price: "1.005" }, { price: "1000" }]) {
    equal(await idsWhere(db, chain(more)), []);
  }
  equal(await idsWhere(db, chain({ code: "abc", price: "1.010" })), [1]);
});

test("no part of a filter is passed over", async (db) => {
  await db.spot.insertMany([{ id: 1 }, { id: 2 }]);
  equal(await idsWhere(db, op.oneOf([op.or({ id: 1 })])), [1]);
  equal(await idsWhere(db, { pin: op.oneOf([op.not(null)]) }), []);
  for (const part of [sql`1 = 0`, db.spot.query()]) {
    await rejects(
      db.spot
        .query()
        .where(op.and({ id: 1 }, part))
        .delete(),
      { code: "validation" },
    );
  }
  for (const method of ["findAll", "count", "query"]) {
    await rejects(() => db.spot[method]({ where: { id: 1 } }), { code: "query" });
  }
  for (const method of ["first", "exists", "delete", "deleteAll", "hardDelete", "restore"]) {
    const query = db.draft.query().limit(5);
    await rejects(query[method]({ id: 1 }), { code: "query", message: /takes no argument/ });
  }
  equal(await db.spot.count(), 2);
});

test("calls in the manner of other libraries are told how it is done here", async (db) => {
  const query = db.spot.query();
  const byName = { code: "query", message: /given by its name/ };
  await rejects(query.select({ id: true }).execute(), byName);
  await rejects(query.orderBy({ id: "desc" }).execute(), byName);
  await rejects(idsWhere(db, { id: { gt: 1 } }), { code: "validation", message: /write gt\(1\)/ });
  await rejects(db.transaction([]), { code: "query", message: /takes a function/ });
  await rejects(query.groupBy(["level"]), { code: "query", message: /takes a function/ });
  await rejects(query.page(), { code: "query", message: /size/ });
});

test("a list of JSON values cannot hold null", async (db) => {
  await rejects(db.spot.insert({ id: 1, extras: [null] }), {
    code: "validation",
    fields: ["extras"],
  });
  equal((await db.spot.insert({ id: 1, extras: [[null], 0] })).extras, [[null], 0]);
});

test("a table called excluded can be upserted", async (db) => {
  await db.excluded.insert({ id: 1, count: 1 });
  equal(await db.excluded.upsert({ id: 1, count: 2 }), { id: 1, count: 2 });
});

test("two writes with a limit never take the same row", async (db) => {
  await db.job.insertMany([{}, {}]);
  const take = (worker) => db.job.query().where({ worker: null }).limit(1).update({ worker });
  await using first = await db.begin();
  await first.job.query().where({ worker: null }).limit(1).update({ worker: 1 });
  const second = take(2);
  // Long enough for the second to have chosen its row, where the database lets it start.
  await new Promise((resolve) => setTimeout(resolve, 200));
  await first.commit();
  equal(await second, 1);
  equal(pluck(await db.job.findAll(), "worker"), [1, 2]);
});

test(
  "row locks hold for totals and writes too",
  async (db) => {
    await db.job.insertMany([{ worker: 1 }, { worker: 2 }, { worker: 3 }]);
    const free = (handle) => handle.job.query().forUpdate({ skipLocked: true });
    await rejects(free(db).count(), { code: "query" });
    await rejects(free(db).exists(), { code: "query" });
    await using holder = await db.begin();
    equal(await free(holder).where({ worker: 1 }).count(), 1);
    ok(await free(holder).where({ worker: 2 }).exists());
    equal(await free(db).updateAll({ worker: null }), 1);
    equal(pluck(await db.job.findAll(), "worker"), [1, 2, null]);
  },
  backends.filter(({ target }) => target !== "sqlite"),
);

test(
  "a row that is written back with its id takes one statement",
  async (db) => {
    const job = await db.job.insert({});
    statements.length = 0;
    equal(await db.job.update(job.id, { ...job, worker: 1 }), { id: job.id, worker: 1 });
    equal(statements.length, 1);
  },
  [...backends, memory].filter(({ lacks }) => !lacks?.includes("returning")),
);

test("an actor may be an integer", async (db) => {
  equal((await db.withActor(0, () => db.draft.insert({ id: 1 }))).createdBy, 0);
});

test("onlyDeleted() keeps a live row from every kind of delete", async (db) => {
  await db.draft.insert({ id: 1 });
  equal(await db.draft.onlyDeleted().hardDelete(1), false);
  await rejects(db.draft.onlyDeleted().delete(1), { code: "query" });
  ok(await db.draft.delete(1));
  ok(await db.draft.onlyDeleted().hardDelete(1));
});

test("an include pairs nocase keys just as the database does", async (db) => {
  const texts = ["sira", "sıra", "ss", "ß", "あ"];
  await db.word.insertMany(texts.map((text) => ({ text })));
  for (const [id, text] of [...texts, "SIRA", "Ss", "ア"].entries()) {
    // Only PostgreSQL holds the two kana equal.
    await db.use
      .insert({ id, text })
      .catch((error) => equal([text, error.code], ["ア", "foreignKey"]));
  }
  for (const { text, uses } of await db.word.query().include({ uses: true }).execute()) {
    equal(uses, await db.use.query().where({ text }).execute());
  }
  for (const { text, word } of await db.use.query().include({ word: true }).execute()) {
    equal(word, await db.word.findById(text));
  }
  equal(await db.word.bulkUpsert([{ text: "new" }, { text: "NEW" }]), 2);
});

test("documents take their members' defaults and converters, in defaults and seeds", async (db) => {
  await db.seed();
  await db.folder.insert({ path: ["c"] });
  await db.folder.insert({ path: ["d"], terms: { price: { cents: 6 } } });
  const terms = pluck(await db.folder.findAll(), "terms");
  ok(terms.every(({ since }) => since instanceof Date));
  equal(
    terms.map(({ price, steps, fee }) => pluck([price, ...steps, fee.amount], "cents")),
    [
      [9, 2, 4],
      [5, 1, 3],
      [6, 1, 3],
    ],
  );
});

test("an include takes one statement for each relation, however many rows", async (db) => {
  const idOf = (at) => new Uint8Array([at, 0xff]);
  await db.folder.insertMany(range(30, (at) => ({ path: ["home", String(at + 10)] })));
  await db.file.insertMany(
    range(30, (at) => ({ id: idOf(at), place: { folderPath: ["home", String(at + 10)] } })),
  );
  await db.version.insertMany(range(90, (at) => ({ fileId: idOf(at % 30), at: new Date(at) })));
  const query = db.folder.query().include({
    files: (files) =>
      files.include({ versions: (q) => q.orderBy("at", "desc").limit(2), placeFolder: true }),
  });
  const reads = async (work) => {
    statements.length = 0;
    return [await work(), statements.length];
  };
  const [folders, count] = await reads(() => query.execute());
  equal(count, 4);
  folders.forEach(({ path, files: [file] }, at) => {
    equal(file.placeFolder.path, path);
    equal(pluck(file.versions, "at"), [new Date(at + 60), new Date(at + 30)]);
  });
  equal(await reads(() => collect(query.stream())), [folders, 4]);
  equal(await reads(async () => (await query.page({ size: 30 })).items), [folders, 4]);
  equal((await reads(() => db.folder.load(folders, "files")))[1], 1);
  const pages = await collect(db.version.query().pages({ size: 7 }));
  equal(pluck(pages, "items").flat(), await db.version.findAll());
});

test("a single that was never stored gives its defaults where nothing may be written", async (db) => {
  const theme = await db.transaction(() => db.theme.get(), { readOnly: true });
  equal(theme, { size: 12, tags: ["plain"], dark: true });
});

test("a repository is made when it is first read, and then kept", async (db) => {
  await db.transaction((tx) => {
    ok(!Object.hasOwn(tx, "spot"));
    ok(tx.spot === tx.spot);
  });
});

test("a single may have no field", async (db) => {
  equal([await db.nothing.get(), await db.nothing.set({})], [{}, {}]);
});

test("Kysely reads a join whose tables share a column's name", async (db) => {
  await db.folder.insert({ path: ["a"] });
  await db.file.insert({ id: new Uint8Array([1]) });
  await db.job.insert({ id: 9 });
  const [row] = await db.kysely.selectFrom("file").crossJoin("job").selectAll().execute();
  equal(row, { id: 9, place_folder_path: null, worker: null });
});

test("Kysely's totals and cases know enums and long decimals", async (db) => {
  await db.spot.insertMany([
    { id: 1, wide: "9.00", level: "low" },
    { id: 2, wide: "1234567890123456789012.34", level: "high" },
  ]);
  const spots = db.kysely.selectFrom("spot");
  const totals = spots.select(({ fn }) => [
    fn.max("wide").as("most"),
    fn.sum("wide").as("sum"),
    fn.max("level").as("level"),
    fn.max("level").filterWhere("id", "=", 1).as("first"),
  ]);
  equal(await totals.having(({ fn }) => fn.sum("wide"), ">", "10").execute(), [
    {
      most: "1234567890123456789012.34",
      sum: "1234567890123456789021.34",
      level: "high",
      first: "low",
    },
  ]);
  const swapped = spots.select((eb) =>
    eb
      .case("level")
      .when("high")
      .then("low")
      .when("low")
      .then("high")
      .else(eb.ref("level"))
      .end()
      .as("level"),
  );
  equal(pluck(await swapped.orderBy("id").execute(), "level"), ["high", "low"]);
});

uvuTest.run();
