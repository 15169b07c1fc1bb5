// Values that arrive after `pull`, and that their fields do not show whole.
import { deepStrictEqual as equal, match, rejects } from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { databaseOf } from "../compiler/adopt/support.js";
import { among, mysql, postgres, sqlite } from "../support/backends.js";
import { dsmc, dsmcOk } from "../support/command-in-process.js";
import { scratchFolder } from "../support/scratch.js";
import { adopt } from "./adopt.js";

/** A column's type, a usual value, an odd one, and whether a file can carry the odd one. */
const CASES = new Map([
  [
    sqlite,
    [
      ["boolean", "1", "2"],
      ["decimal(10,2)", "1.5", "1.239"],
      ["", "'word'", "7"],
      ["", "7", "8", "kept"],
      ["text", "'word'", "cast(x'c328' as text)"],
      ["text", "'word'", "char(65533)", "kept"],
      ["numeric", "1.5", "9007199254740993"],
      ["time", "'12:00:00'", "'12:00:00.500'"],
      ["datetime", "'2026-01-31 13:05:00'", "'2026-01-31 13:05:00.123000'", "kept"],
      ["datetime", "'2026-01-31 13:05:00'", "'2026-01-31 13:05:00.123456789'", "kept"],
      ["datetime", "'2026-01-31 13:05:00'", "'2026-01-31 13:05:00+02:00'"],
      ["datetime", "1769864700000", "'2026-01-31 13:05:00'"],
    ],
  ],
  [
    postgres,
    [
      ["timestamptz", "now()", "'2026-01-31 13:05:00.123456+00'", "kept"],
      ["timestamp[]", "'{}'", `'{"2026-01-31 13:05:00.123456"}'`, "kept"],
      ["numeric", "1.5", "1.0000000000005"],
      ["double precision", "1.5", "'-0'"],
      ["real", "1.5", "1.1", "kept"],
      ["text[]", "'{a}'", "'[0:1]={a,b}'"],
    ],
  ],
  [
    mysql,
    [
      ["tinyint(1)", "1", "2"],
      ["float", "1.5", "1.2345678", "kept"],
      ["timestamp(6) null", "now()", "'2026-01-31 13:05:00.123456'", "kept"],
    ],
  ],
]);
const AS_TEXT = {
  sqlite: "typeof(v) || hex(v)",
  postgres: "v::text",
  mysql: "concat(v, ' ', v + 0e0)",
};

for (const backend of among([...CASES.keys()])) {
  test(`${backend.name}: an odd value is kept by updates and copies, and kept or refused by exports`, async () => {
    const cases = CASES.get(backend);
    const each = (statement) => cases.map((one, at) => statement(`t${at}`, ...one)).join(";");
    const url = await databaseOf(
      backend,
      each(
        (table, type, usual) =>
          `create table ${table} (id integer primary key, v ${type}, note text); insert into ${table} values (1, ${usual}, 'a')`,
      ),
    );
    const { db, command, modelOf } = await adopt(backend.target, url);
    await backend.sql(
      url,
      each((table, _type, _usual, odd) => `update ${table} set v = ${odd}`),
    );
    const stored = (table, from = url) =>
      backend.sql(from, `select ${AS_TEXT[backend.target]} as v from ${table}`);

    for (const [at, [type, , odd, isKept]] of cases.entries()) {
      const table = `t${at}`;
      const [before, model] = [await stored(table), modelOf({ name: table }).name];
      const row = structuredClone(await db[table].query().first());
      await db[table].update(row.id, { ...row, note: "b" });
      await db[table].upsert({ ...row, note: "c" });
      equal(await stored(table), before, `${type} ${odd}`);
      if (!isKept) {
        await rejects(command("data", "export", model, "rows.csv"), {
          message: new RegExp(`${model}\\.v .*--inexact`, "s"),
        });
        await command("data", "export", model, "rows.csv", "--inexact");
        continue;
      }
      for (const file of ["rows.csv", "rows.json"]) {
        await command("data", "export", model, file);
        await backend.sql(url, `delete from ${table}`);
        await command("data", "import", model, file);
        equal(await stored(table), before, `${type} ${odd} through ${file}`);
      }
    }
    await db.close();

    const to = await backend.createUrl();
    const copy = () => command("data", "copy", "--from", url, "--to", to);
    if (backend === sqlite) {
      await rejects(copy(), { message: /T4\.v .*UTF-8/ });
      await backend.sql(url, "delete from t4");
    }
    await copy();
    for (const at of cases.keys()) equal(await stored(`t${at}`, to), await stored(`t${at}`));
  });
}

for (const backend of among([sqlite])) {
  test("sqlite: a number among the texts of a key is not taken for its text", async () => {
    const url = await databaseOf(
      backend,
      "create table tag (id primary key, note text); insert into tag values ('word', 'a'), (7, 'number'), ('7', 'text')",
    );
    const { db } = await adopt(backend.target, url);
    const row = await db.tag.query().where({ note: "number" }).first();
    await rejects(db.tag.delete(row.id), { code: "validation", model: "Tag", fields: ["id"] });
    equal([await db.tag.query().count(), (await db.tag.findById("word")).note], [3, "a"]);
    await db.close();
  });
}

for (const backend of among([mysql])) {
  test("mysql: a zero date that is written back is refused by its field's name", async () => {
    const url = await databaseOf(
      backend,
      `set sql_mode = ''; create table visit (id integer primary key, seen datetime); insert into visit values (1, '0000-00-00')`,
    );
    const { db } = await adopt(backend.target, url);
    const refused = { code: "validation", model: "Visit", fields: ["seen"] };
    await rejects(db.visit.update(1, await db.visit.findById(1)), refused);
    await db.close();
  });

  test("mysql: a copy takes zero dates as they are stored", async () => {
    const url = await databaseOf(
      backend,
      `set sql_mode = '';
      create table post (id integer primary key auto_increment, sent datetime not null default '0000-00-00 00:00:00');
      insert into post values (1, '0000-00-00'), (2, '2024-03-00'), (9, '2024-03-01');
      delete from post where id = 9`,
    );
    const { db, command } = await adopt(backend.target, url);
    await db.close();
    const copy = await backend.createUrl();
    await command("data", "copy", "--from", url, "--to", copy);
    const rows = await backend.sql(copy, "select cast(sent as char) as sent from post order by id");
    equal(
      rows.map(({ sent }) => sent),
      ["0000-00-00 00:00:00", "2024-03-00 00:00:00"],
    );
  });
}

for (const backend of among([postgres])) {
  test("postgres: a key from before the year 1 is followed, and is not written", async () => {
    const url = await databaseOf(
      backend,
      `create table era (at timestamp primary key); insert into era values ('0044-03-15 BC');
      create table deed (id integer primary key, at timestamp references era); insert into deed select 1, at from era`,
    );
    const { db } = await adopt(backend.target, url);
    const [{ deeds, ...era }] = await db.era.query().include({ deeds: true }).execute();
    equal(deeds, [{ id: 1, at: era.at }]);
    await rejects(db.era.upsert(era), { code: "validation", model: "Era", fields: ["at"] });
    await db.close();
  });

  test("postgres: an array of several dimensions is not read as one", async () => {
    const url = await databaseOf(
      backend,
      "create table grid (id integer primary key, v integer[]); insert into grid values (1, '{{1},{2}}')",
    );
    const { db } = await adopt(backend.target, url);
    await rejects(db.grid.findById(1), { code: "decode", model: "Grid", fields: ["v"] });
    await db.close();
  });

  test("a column of milliseconds refuses a copy or a file with microseconds, and datetime(6) takes them", async () => {
    const schema = (type) =>
      `database D { targets: [sqlite, postgres] }\nmodel Job { id: int @id  at: ${type} @native(postgres: "timestamptz") }`;
    const folder = scratchFolder({ "schema.dsm": schema("datetime") });
    const [from, to] = [await backend.createUrl(), await sqlite.createUrl()];
    await dsmcOk(folder, "migrate", "new", "init");
    await dsmcOk(folder, "migrate", "up", "--url", from);
    await backend.sql(from, "insert into job values (1, '2026-01-31 13:05:00.123456+00')");
    const copying = ["data", "copy", "--from", from, "--to", to];
    match((await dsmc(folder, ...copying)).stderr, /Job\.at in row 1 is finer .*datetime\(6\)/);
    await dsmcOk(folder, "data", "export", "Job", "rows.csv", "--url", from);
    match(readFileSync(join(folder, "rows.csv"), "utf8"), /\.123456Z/);
    const refused = await dsmc(folder, "data", "import", "Job", "rows.csv", "--url", to);
    match(refused.stderr + refused.stdout, /is finer than its column/);

    writeFileSync(join(folder, "schema.dsm"), schema("datetime(6)"));
    await dsmcOk(folder, "migrate", "new", "finer");
    await dsmcOk(folder, "migrate", "up", "--url", from);
    await dsmcOk(folder, ...copying);
    await dsmcOk(folder, "data", "import", "Job", "rows.csv", "--url", to, "--update");
    equal(await sqlite.sql(to, "select at from job"), [{ at: "2026-01-31T13:05:00.123456Z" }]);
  });
}

test.run();
