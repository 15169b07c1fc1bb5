import { deepStrictEqual } from "node:assert/strict";
import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { test as plainTest } from "uvu";
import * as assert from "uvu/assert";
import { describeTables } from "../../../../compiler/emit/forms/describe-tables.js";
import { Dataset } from "../../../../compiler/tools/transfer/dataset.js";
import { exportRows } from "../../../../compiler/tools/transfer/export.js";
import { FORMATS } from "../../../../compiler/tools/transfer/formats.js";
import { importFile } from "../../../../compiler/tools/transfer/import/index.js";
import { sampleRow } from "../../../support/arbitraries.js";
import { among, postgres, sqlite } from "../../../support/backends.js";
import { collect, conformance, person } from "../../../support/conformance.js";
import { buildProject } from "../../../support/project.js";
import { listed, load, path, tableOf } from "./support.js";

const test = conformance();
const once = { on: among([sqlite]) };
async function dump(context, model, format) {
  const table = tableOf(context, model);
  const rows = table.repository.query().withDeleted().stream();
  return (await collect(exportRows(table, rows, { format }))).join("");
}

async function assertRoundTrip(context, model) {
  const all = tableOf(context, model).repository.query().withDeleted();
  const before = await all.execute();
  for (const format of FORMATS) {
    const text = await dump(context, model, format);
    await all.where((eb) => eb.and([])).hardDelete();
    assert.equal((await load(context, model, text, { format })).problems, []);
    deepStrictEqual(await all.execute(), before);
  }
}

test("export and then import gives the same rows, for every type and format", async (context) => {
  await context.db.sample.insertMany(fc.sample(sampleRow, { seed: 5, numRuns: 120 }));
  await assertRoundTrip(context, "Sample");
});

test("so it does for groups, computed and kept fields, scalars, secrets and cycles", async (context) => {
  const { db, generated } = context;
  const home = { street: "", city: " Leeds ", pin: { x: -1 } };
  await db.player.insertMany([person("a", { id: 1, home }), person("b", { id: 2, mentorId: 1 })]);
  await db.player.update(1, { mentorId: 2 });
  await db.item.insert({ id: "\\N", name: "-", price: "1.50", stock: 3 });
  await db.event.insertMany([{ kind: "" }, { kind: "", amount: 1 }]);
  const { id } = await db.project.insert({ slug: "p", budget: generated.moneyConverter.decode(5) });
  await db.project.delete(id);
  await db.secret.insert({ token: "t", since: new Date(0) });
  for (const model of ["Player", "Item", "Event", "Project", "Secret"])
    await assertRoundTrip(context, model);
});

test("a row may come long before the row that it refers to", async (context) => {
  const lines = Array.from(
    { length: 1100 },
    (_, at) => `${at + 1},p,p${at}@a.example,${at < 3 ? at + 2 : at === 3 ? 1100 : ""}`,
  );
  const report = await load(context, "Player", ["id,name,email,mentorId", ...lines].join("\n"));
  assert.equal([report.rows, report.problems], [1100, []]);
  assert.is((await context.db.player.findById(4)).mentorId, 1100);
});

test(
  "a chain of rows in any order costs a few writes for each",
  async (context) => {
    const ids = Array.from({ length: 200 }, (_, at) => at + 1);
    const shuffled = ids.map((id) => ((id * 77) % 200) + 1);
    const lines = shuffled.map((id) => `${id},p,p${id}@a.example,${id > 1 ? id - 1 : ""}`);
    writeFileSync(path, ["id,name,email,mentorId", ...lines].join("\n"));
    const table = tableOf(context, "Player");
    let writes = 0;
    table.repository = { bulkInsert: (rows) => (writes++, context.db.player.bulkInsert(rows)) };
    assert.equal((await importFile(table, path)).problems, []);
    assert.equal([await context.db.player.count(), writes], [200, 202]);
  },
  once,
);

test(
  "exported text cannot run as a formula",
  async (context) => {
    const texts = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1", "'=1", "'quoted", "a=1"];
    await context.db.event.insertMany(texts.map((kind) => ({ kind, amount: -1 })));
    const cells = ["'=1+1", "'+1", "'-1", "'@SUM(A1)", `"'\t=1"`, "' =1", "''=1", "'quoted", "a=1"];
    assert.is(
      await dump(context, "Event", "csv"),
      `kind,amount\r\n${cells.map((cell) => `${cell},-1\r\n`).join("")}`,
    );
    await assertRoundTrip(context, "Event");
  },
  once,
);

test("an import stores nothing where a row is bad, and lists each by line and field", async (context) => {
  await context.db.player.insert(person("old"));
  const report = await load(
    context,
    "Player",
    [
      "name,email,score,guildId,home.city",
      '"two\r\nlines",ok@a.example,1,,',
      "a,old@example.com,1,,",
      "",
      ",nonsense,-1,,",
      "b,b@a.example,many,,Leeds",
      "c,c@a.example,1,99,",
      "d,d@a.example,1,,,extra",
      "e,ok@a.example,1,,",
    ].join("\r\n"),
  );
  assert.equal(listed(report), [
    "4 email: is already used by another row",
    "6 email: must be an email address",
    "6 score: must be at least 0",
    "6 name: is required",
    '7 score: "many" must be a whole number',
    "7 home.street: is required",
    "8 guildId: refers to a row that does not exist",
    "9 : Cell 6 has no heading. Text that holds the delimiter needs quotes.",
    "10 email: is already used by another row",
  ]);
  assert.equal([report.rows, report.badRows, await context.db.player.count()], [7, 6, 1]);
  assert.equal(listed(await load(context, "Item", "id,name,price\na,b,-1")), [
    "2 price: must meet the rule price >= 0",
  ]);
});

test("update changes the given fields of stored rows, and a dry run changes nothing", async (context) => {
  await context.db.item.insert({ id: "a", name: "Axe", stock: 5 });
  const stored = async () =>
    (await context.db.item.findAll()).map(({ name, stock }) => [name, stock]);
  const csv = "id,name\na,Adze\nb,Bow";
  assert.is((await load(context, "Item", csv, { update: true, dryRun: true })).badRows, 0);
  assert.equal(await stored(), [["Axe", 5]]);
  await load(context, "Item", csv, { update: true });
  assert.equal(await stored(), [
    ["Adze", 5],
    ["Bow", 0],
  ]);
});

for (const backend of among([sqlite, postgres])) {
  plainTest(`${backend.name}: a broken deferred reference is named by its line`, async () => {
    const { open, schema } = await buildProject(`database D { targets: [sqlite, postgres] }
      model Node { id: int @id  nextId: int? @references(Node, deferred: true) }`);
    await using db = (await open(backend)).db;
    const table = new Dataset(db, describeTables(schema)).table("Node");
    writeFileSync(path, "id,nextId\n1,3\n2,9\n3,\n3,9");
    for (const dryRun of [true, false]) {
      const report = await importFile(table, path, { dryRun });
      assert.equal(listed(report), [
        "3 nextId: refers to a row that does not exist",
        "5 id: is already used by another row",
      ]);
      assert.equal([report.badRows, await db.node.count()], [2, 0]);
    }
    writeFileSync(path, "id,nextId\n1,2\n2,1");
    assert.equal([(await importFile(table, path)).badRows, await db.node.count()], [0, 2]);
  });
}

test.run();
