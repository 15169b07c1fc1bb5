import { deepStrictEqual as equal, match } from "node:assert/strict";
import { test } from "uvu";
import { dialects } from "../../../../compiler/dialects/index.js";
import { copyRows } from "../../../../compiler/tools/copy/index.js";
import { withSession } from "../../../../runtime/migration-runner/session.js";
import { projectFiles } from "../../../runtime/files/projects.js";
import { plannedHistory, prepare, withDriver } from "../../../runtime/migrations/support.js";
import { among, assets, json, mysql, postgres, sqlite } from "../../../support/backends.js";
import * as chinook from "../../../support/chinook.js";
import { dsmc } from "../../../support/command-in-process.js";
import { dsmcOk } from "../../../support/command.js";
import { encryption, person, pluck } from "../../../support/conformance.js";
import { buildProject, fixtureFiles } from "../../../support/project.js";
import { scratchFolder } from "../../../support/scratch.js";

/** Copies along `route`, and gives the last database's URL. */
async function copyAlong(folder, from, route, rows) {
  for (const backend of route) {
    const to = await backend.createUrl();
    const { stdout } = await dsmcOk(folder, "data", "copy", "--from", from, "--to", to, "--json");
    equal(JSON.parse(stdout).rows, rows);
    from = to;
  }
  return from;
}

(chinook.hasChinook ? test : test.skip)("Chinook is the same after every backend", async () => {
  const { folder, open, generated } = await buildProject(fixtureFiles("chinook"));
  const original = chinook.openOriginalChinook();
  const first = await open(sqlite);
  await chinook.loadChinook(first.db, original);
  await first.db.close();
  const url = await copyAlong(
    folder,
    first.url,
    [json, ...among([mysql]), assets, postgres],
    15_607,
  );
  await using db = await generated.connect(url, { recreate: true });
  for (const model of chinook.chinookModels) {
    equal(await db[chinook.lowerFirst(model)].findAll(), chinook.chinookRows(original, model));
  }
});

test("keeps values, cycles, counters, deleted rows, ciphertext and seeds", async () => {
  const { folder, open, generated } = await buildProject(fixtureFiles("conformance"));
  const { db: first, url: from } = await open(json, { encryption });
  await first.player.insertMany([person("ann"), person("bob"), person("gone")]);
  await first.guild.insert({ name: "Owls", leaderId: 1 });
  await first.player.update(1, { guildId: 1, mentorId: 2 });
  await first.player.delete(3);
  await first.item.insert({ id: "a", name: "a", price: "1.50", stock: 2, rarity: "epic" });
  await first.project.insert({ slug: "p" });
  await first.task.insert({ title: "t", projectId: 1 });
  await first.project.delete(1);
  await first.secret.insert({ token: "hunter2" });
  await first.settings.set({ theme: "dark" });
  const instant = new Date("1999-12-31T23:59:59Z");
  await first.sample.insert({
    ...{ text: "a\t\\N\n", bigint: 2n ** 63n - 1n, float: 0.1, bool: false, narrow: "0.0001" },
    ...{ bytes: Uint8Array.of(0, 255), wide: "1234567890123456789012345678.0000000001" },
    ...{
      datetime: instant,
      sqlText: instant,
      millis: instant,
      seconds: instant,
      time: "01:02:03.5",
    },
    ...{ json: { a: [null] }, stats: { rarity: "epic", big: 2n ** 60n }, texts: ['"', ""] },
    ...{
      rarities: ["epic"],
      datetimes: [instant],
      blobs: [Uint8Array.of(1)],
      bigints: [2n ** 60n],
    },
  });
  const seeders = [{ name: "events", run: (db) => db.event.insert({ kind: "seeded" }) }];
  await first.seed({ seeders });
  const read = (db) =>
    Promise.all([
      ...["player", "guild", "item", "secret", "sample", "event"].map((name) => db[name].findAll()),
      ...[db.project.withDeleted().findAll(), db.settings.get()],
    ]);
  const expected = await read(first);
  const ciphertext = await json.sql(from, "select token from secret");

  const url = await copyAlong(folder, from, [postgres, ...among([mysql]), assets, sqlite], 10);
  await first.close();
  await using db = await generated.connect(url, { encryption, recreate: true });
  equal(
    [await read(db), await sqlite.sql(url, "select token from secret")],
    [expected, ciphertext],
  );
  equal((await db.player.insert(person("next"))).id, 4);
  equal(await db.task.count(), 0);
  await db.project.restore(1);
  equal(pluck(await db.task.findAll(), "title"), ["t"]);
  equal((await db.seed({ seeders })).ran, []);
});

test("copies into an adopted SQLite database, which has no counters", async () => {
  const [from, to] = [await sqlite.createUrl(), await sqlite.createUrl()];
  for (const url of [from, to]) await sqlite.sql(url, "create table tag (id integer primary key)");
  await sqlite.sql(from, "insert into tag values (7)");
  const tables = [{ name: "tag", columns: [{ name: "id", type: { type: "int" } }], auto: "id" }];
  const on = (url, work) => withDriver(url, (driver) => withSession(driver, {}, work));
  await on(from, (source) =>
    on(to, (target) => copyRows(source, target, tables, () => {}, dialects)),
  );
  equal(await sqlite.sql(to, "select id from tag"), [{ id: 7 }]);
});

async function followsMigrations(backend) {
  const schema = `database Nodes { targets: [sqlite, postgres, mysql] }
    model Node { id: int @id  parentId: int? @references(Node) }`;
  const later = schema.replace("(Node)", "(Node)  note: string?");
  const history = plannedHistory(schema, later);
  const folder = scratchFolder(projectFiles(later, history.bundle().migrations));
  const [from, to] = [await sqlite.createUrl(), await backend.createUrl()];
  const copy = (...more) => dsmc(folder, "data", "copy", "--from", from, "--to", to, ...more);
  const ids = async () => pluck(await backend.sql(to, "select id from node order by id"), "id");
  await prepare(from, history.bundle(1));
  await sqlite.sql(from, "insert into node values (1, 2), (2, 1); create table mine (a)");

  const done = await copy();
  match(done.stdout, /node: 2 rows\nCopied 2 rows/);
  match(done.stderr, /table mine/);
  equal(await backend.sql(to, "select name from dsm_migrations"), [{ name: "1_version" }]);
  if (backend === postgres) {
    equal(await postgres.sql(to, "select 1 from pg_constraint where condeferrable"), []);
  }
  match((await copy()).stderr, /has rows already, in node.*--replace/);
  await sqlite.sql(
    from,
    "-- Unchecked:\npragma foreign_keys = off; insert into node values (3, 9)",
  );
  match((await copy("--replace")).stderr, /\(`?parent_id`?\)=\(9\)[^]*No row was copied/);
  equal(await ids(), [1, 2]);
  await sqlite.sql(from, "update node set parent_id = null");
  equal([(await copy("--replace")).status, await ids()], [0, [1, 2, 3]]);
}

for (const backend of among([postgres, mysql])) {
  test(`${backend.name}: follows the source's migrations, and changes nothing where it cannot finish`, () =>
    followsMigrations(backend));
}

test.run();
