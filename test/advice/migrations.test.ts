import { deepStrictEqual as equal, match } from "node:assert/strict";
import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { mysql, postgres, sqlite } from "../support/backends.js";
import { encryption } from "../support/conformance.js";
import { followAdvice } from "./support.js";

const ALL = [sqlite, postgres, mysql];
const item = (more = "", name = "name: string") => `model Item { id: int @id  ${name}  ${more} }`;
const CREATE = "create table item (id integer not null primary key, name text not null)";

/** A database with one row, and a recorded change that it has not applied. */
async function pending(t, next, first = item(), flags = "") {
  await t.migrate(first);
  await t.sql("insert into item (id, name) values (1, 'ann')");
  t.schema(next);
  await t.run(`migrate new change ${flags}`.trim());
}

async function byHand(t, sql) {
  await t.migrate(item());
  await t.run("migrate new manual --empty");
  t.write({ [t.last()]: sql });
}

/** A script that has made the table `one`, and waits for the table `later`. */
async function stopped(t, head = "-- dsm:no-transaction\n") {
  await byHand(t, `${head}create table one (n int primary key);\ninsert into later values (1);`);
  return t.attempt("migrate up");
}

const MAKE_LATER = "create table later (n int primary key)";

async function upToDate(t) {
  await t.run("migrate up");
  match(await t.run("migrate verify"), /No drift/);
}

const amendsWith = (field, value) => async (t) => {
  await pending(t, item("slug: string"));
  await t.refused("migrate up");
  t.schema(item(field));
  await t.obey("migrate new");
  await upToDate(t);
  equal([await t.rows("select slug from item"), t.migrations().length], [[value], 2]);
};

const withHook = (t, sql) =>
  t.write({
    [t.last("hooks.ts")]: `export const before = (db) => db.${sql}.execute();`,
  });

followAdvice([
  // What stands in a migration's way.
  [/Give it a default/, amendsWith('slug: string = "none"', "none"), ALL],
  [/or a @backfill/, amendsWith("slug: string @backfill(upper(name))", "ANN"), ALL],
  [
    /If later migrations follow it, take their folders out first/,
    async (t) => {
      await pending(t, item("slug: string"));
      t.schema(item('slug: string = "none"'));
      await t.run("migrate new too_late");
      await t.refused("migrate up");
      rmSync(join(t.folder, t.last("")), { recursive: true });
      await t.obey("migrate new");
      await upToDate(t);
    },
  ],
  [
    /No changes[^]*To record it again, add --amend/,
    async (t) => {
      await pending(t, item("slug: string"));
      t.schema(item("slug: string @backfill(name)"));
      t.told(await t.run("migrate new change"));
      await t.run("migrate new change --amend");
      await upToDate(t);
    },
  ],
  [
    /backfill is null for some rows.*Make it give every row a value/,
    async (t) => {
      await pending(t, item("slug: string @backfill(nullif(name, 'ann'))"));
      await t.refused("migrate up");
      t.schema(item("slug: string @backfill(name)"));
      await t.obey("migrate new");
      await upToDate(t);
    },
  ],
  [
    /Correct them first, by hand/,
    async (t) => {
      await pending(t, item("", "name: int"));
      await t.refused("migrate up");
      await t.sql("update item set name = '7'");
      await upToDate(t);
    },
    ALL,
  ],
  [
    /or in the migration's `before` hook/,
    async (t) => {
      await pending(t, item("", "name: int"));
      await t.refused("migrate up");
      withHook(t, 'updateTable("item").set({ name: "7" })');
      await upToDate(t);
      equal(await t.rows("select name + 1 from item"), ["8"]);
    },
    ALL,
  ],
  [
    /A renamed member needs a @was/,
    async (t) => {
      const withMembers = (members) => `enum Who { ${members} }\n${item("", "name: Who")}`;
      await pending(t, withMembers("anne, bob"), withMembers("ann, bob"), "--allow-destructive");
      await t.refused("migrate up");
      t.schema(withMembers("anne @was(ann), bob"));
      await t.obey("migrate new");
      await upToDate(t);
      equal(await t.rows("select name from item"), ["anne"]);
    },
    ALL,
  ],
  [
    /Leave it optional until the program has filled it/,
    async (t) => {
      await pending(t, item("pin: string @encrypted"));
      await t.refused("migrate up");
      t.schema(item("pin: string? @encrypted"));
      await t.obey("migrate new");
      await t.run("migrate up");
      await using db = await t.connect({ encryption });
      await db.item.update(1, { pin: "1234" });
      await t.migrate(item("pin: string @encrypted"));
      equal((await db.item.findById(1)).pin, "1234");
    },
  ],
  [
    /Add a second field of the new kind/,
    async (t) => {
      await pending(t, item("", "name: string @encrypted"), item(), "--allow-destructive");
      await t.refused("migrate up");
      t.schema(item("second: string? @encrypted"));
      await t.obey("migrate new");
      await t.run("migrate up");
      await using copying = await t.connect({ encryption });
      await copying.item.update(1, { second: (await copying.item.findById(1)).name });
      await t.migrate(item("", "name: string @encrypted @was(second)"), "--allow-destructive");
      await using db = await t.connect({ encryption });
      equal(await db.item.findAll(), [{ id: 1, name: "ann" }]);
    },
    ALL,
  ],
  [
    /Drop it at the start of the script, and create it again at the end/,
    async (t) => {
      await pending(t, item("", "name: string(9)"));
      const view = "create view names as select name from item;";
      await t.sql(view);
      await t.refused("migrate up");
      t.write({ [t.last()]: `drop view names;\n${t.read(t.last())}\n${view}` });
      await upToDate(t);
      equal(await t.rows("select * from names"), ["ann"]);
    },
    [postgres],
  ],
  [
    /would break. Drop it first, and create it again afterwards/,
    async (t) => {
      await pending(t, item("", "title: string @was(name)"));
      await t.sql("create view names as select name from item");
      await t.refused("migrate up");
      await t.sql("drop view names");
      await upToDate(t);
      await t.sql("create view names as select title from item");
    },
    [mysql],
  ],
  [
    /Remove it first, and put it back afterwards/,
    async (t) => {
      await pending(t, item("n: long?"), item("n: int?"));
      await t.sql("alter table item modify n int invisible");
      await t.refused("migrate up");
      await t.sql("alter table item modify n int");
      await upToDate(t);
      await t.sql("alter table item modify n bigint invisible");
    },
    [mysql],
  ],

  // Recording.
  [
    /To record it as it is, pass --allow-destructive/,
    async (t) => {
      await t.migrate(item("n: int?"));
      t.schema(item());
      await t.refused("migrate new less");
      await t.run("migrate new less --allow-destructive");
      await upToDate(t);
    },
  ],
  [
    /If so, add @was\(name\) to `names`/,
    async (t) => {
      await t.migrate(item());
      t.schema(item("", "names: string"));
      await t.refused("migrate new rename");
      await t.migrate(item("", "names: string @was(name)"));
    },
  ],
  [
    /A migration is owed/,
    async (t) => {
      t.schema(item());
      t.told(await t.run("compile"));
      await t.obey("migrate new");
      equal(/owed/.test(await t.run("compile")), false);
    },
  ],
  [
    /Write its SQL, then run `dsmc compile`/,
    async (t) => {
      await t.migrate(item());
      t.told(await t.run("migrate new manual --empty"));
      t.write({ [t.last()]: "insert into item values (5, 'eve');" });
      await t.obey("compile");
      await t.connects({ migrate: true });
      equal(await t.rows("select name from item"), ["eve"]);
    },
  ],
  [
    /Name the migration with letters or digits: add_guilds/,
    async (t) => {
      t.schema(item());
      await t.refused("migrate new ???");
      await t.run("migrate new add_guilds");
    },
  ],
  [
    /Start each migration's name with a timestamp of 14 digits/,
    async (t) => {
      t.schema(item());
      await t.run("migrate new first");
      const rename = (name) =>
        renameSync(join(t.folder, t.last("")), join(t.folder, "migrations", name));
      rename("9_first");
      t.schema(item("n: int?"));
      await t.refused("migrate new second");
      rename("20200101000000_first");
      await t.run("migrate new second");
    },
  ],
  [
    /needs postgres among the schema's targets/,
    async (t) => {
      t.schema(item(), ["sqlite"]);
      await t.run("migrate new first");
      await t.refused(() => t.connect({ migrate: true }));
      t.schema(item(), ["sqlite", "postgres"]);
      await t.obey("");
      await t.connects({ migrate: true });
    },
    [postgres],
  ],
  [
    /has no postgres.up.sql/,
    async (t) => {
      t.schema(item(), ["sqlite"]);
      await t.run("migrate new first");
      t.schema(item(), ["sqlite", "postgres"]);
      await t.refused("migrate up");
      await t.obey("migrate new");
      await upToDate(t);
    },
    [postgres],
  ],

  // Amending.
  [
    /There is no migration to amend. Leave out --amend/,
    async (t) => {
      t.schema(item());
      await t.refused("migrate new first --amend");
      await t.run("migrate new first");
    },
  ],
  [
    /is applied to .* Revert it first with/,
    async (t) => {
      await pending(t, item("", "name: string @unique"));
      await t.run("migrate up");
      t.schema(item("n: int?", "name: string @unique"));
      await t.refused("migrate new change --amend");
      await t.obey("migrate down");
      await t.run("migrate new change --amend");
      await upToDate(t);
    },
    ALL,
  ],
  [
    /Undo its steps by hand and run/,
    async (t) => {
      await pending(t, `${item("n: int?")}\nmodel Tag { id: int @id }`);
      await t.sql("create table tag (n int primary key)");
      await t.attempt("migrate up");
      t.schema(item("n: int?"));
      await t.refused("migrate new change --amend");
      await t.sql("alter table item drop column n");
      await t.obey("migrate repair");
      await t.run("migrate new change --amend");
      await upToDate(t);
    },
    [mysql],
  ],
  [
    /would lose these files[^]*down.sql[^]*hooks.ts[^]*copy your own work/,
    async (t) => {
      await pending(t, item("n: int?"));
      withHook(t, 'updateTable("item").set({ name: "eve" })');
      const down = `${t.read(t.last("sqlite.down.sql"))}\nupdate item set name = 'ann';`;
      t.write({ [t.last("sqlite.down.sql")]: down });
      t.schema(item("m: int?"));
      await t.refused("migrate new change --amend");
      equal(t.read(t.last("sqlite.down.sql")), down);
      renameSync(join(t.folder, t.last("")), join(t.folder, "aside"));
      await t.obey("migrate new");
      t.write({ [t.last("hooks.ts")]: t.read("aside/hooks.ts") });
      await upToDate(t);
      equal(await t.rows("select name, m from item"), ["eve|"]);
    },
  ],
  [
    /leaves nothing for .* to do. Delete/,
    async (t) => {
      await pending(t, item("n: int?"));
      t.schema(item());
      await t.refused("migrate new change --amend");
      rmSync(join(t.folder, /Delete (\S+),/.exec(t.message)[1]), { recursive: true });
      await t.obey("compile");
      await t.connects();
    },
  ],

  // Taking a database over.
  [
    /tables are not under migration: item/,
    async (t) => {
      await t.migrate(item("n: long?"));
      await t.sql("drop table dsm_migrations; alter table item drop column n");
      match((await t.attempt("migrate baseline")).output, /item.n is missing/);
      t.told(await t.run("migrate status"));
      equal(JSON.parse((await t.attempt("migrate verify --json")).output).ok, false);
      await t.refused("migrate verify");
      await t.sql("alter table item add column n bigint");
      await t.obey("migrate baseline");
      match(await t.run("migrate verify"), /matches its 1 migration/);
    },
    ALL,
  ],
  [
    /To take them over, run `dsmc migrate new NAME`, then/,
    async (t) => {
      await t.sql(CREATE);
      await t.run("pull");
      await t.refused("migrate verify");
      await t.obey("migrate new");
      await t.obey("migrate baseline");
      await upToDate(t);
    },
  ],
  [
    /To take over the database as it is/,
    async (t) => {
      await t.sql(CREATE);
      t.told(await t.run("pull"));
      await t.obey("migrate new");
      await t.obey("migrate baseline");
      await t.connects();
    },
    ALL,
  ],
  [
    /There is no migration to mark/,
    async (t) => {
      await t.sql(CREATE);
      await t.run("pull");
      await t.refused("migrate baseline");
      await t.obey("migrate new");
      await t.run("migrate baseline");
    },
  ],
  [
    /If the database has the schema's tables already/,
    async (t) => {
      await t.migrate(item());
      await t.sql("drop table dsm_migrations");
      await t.refused(() => t.connect());
      await t.refused("migrate up");
      await t.obey("migrate baseline");
      await t.connects();
    },
    ALL,
  ],
  [
    /Use --to for an earlier migration, or --force/,
    async (t) => {
      await pending(t, item("n: int?"));
      await t.sql("drop table dsm_migrations");
      await t.refused("migrate baseline");
      await t.run("migrate baseline --to step");
      await t.refused("migrate baseline");
      await t.run("migrate baseline --force");
      await t.connects();
    },
  ],
  ...["baseline", "reset"].map((command) => [
    new RegExp(`made by \`recreate\`.*\`dsmc migrate ${command}\``),
    async (t) => {
      t.schema(item());
      await t.run("compile");
      await t.connects({ recreate: true });
      await t.sql("insert into item values (1, 'ann')");
      await t.run("migrate new first");
      await t.refused("migrate up");
      await (command === "reset" ? t.run("migrate reset --yes") : t.obey("migrate baseline"));
      await t.connects();
      equal(await t.rows("select name from item"), command === "reset" ? [] : ["ann"]);
    },
  ]),
  [
    /Check the URL, or run `dsmc migrate reset`|to go ahead, pass --yes/,
    async (t) => {
      await t.sql("create table other (n int)");
      t.schema(item());
      await t.run("compile");
      await t.refused(() => t.connect({ recreate: true }));
      await t.refused("migrate reset");
      await t.run("migrate reset --yes");
      await t.connects({ recreate: true });
    },
  ],

  // A program and a database that differ.
  [
    /The database is behind.*Run `dsmc migrate up`/,
    async (t) => {
      await pending(t, item("n: int?"));
      t.told(await t.run("migrate status"));
      await t.refused(() => t.connect());
      await t.obey("migrate up");
      await t.connects();
    },
  ],
  [
    /or connect with `migrate: true`.*To connect regardless, pass `checkMigrations: false`/,
    async (t) => {
      await pending(t, item("n: int?"));
      await t.refused(() => t.connect());
      await t.connects({ checkMigrations: false });
      await t.connects({ migrate: true });
    },
  ],
  [
    /The schema is ahead of its migrations/,
    async (t) => {
      t.schema(item());
      await t.run("compile");
      await t.refused(() => t.connect({ migrate: true }));
      await t.obey("migrate new");
      await t.connects({ migrate: true });
    },
  ],
  [
    /Restore the SQL, or accept the edit/,
    async (t) => {
      await t.migrate(item());
      const sql = t.read(t.last());
      t.write({ [t.last()]: `${sql}-- edited` });
      await t.refused("migrate up");
      t.write({ [t.last()]: sql });
      await upToDate(t);
      t.write({ [t.last()]: `${sql}-- edited` });
      await t.obey("migrate repair");
      await upToDate(t);
    },
  ],
  [
    /revert with `dsmc migrate down` from a version that has it/,
    async (t) => {
      await pending(t, item("", "name: string @unique"));
      await t.run("migrate up");
      const [recorded, aside] = [t.last(""), "aside"].map((path) => join(t.folder, path));
      renameSync(recorded, aside);
      await t.refused("migrate up");
      renameSync(aside, recorded);
      await t.obey("migrate down");
      renameSync(recorded, aside);
      await upToDate(t);
    },
  ],
  [
    /To go ahead, pass --allow-destructive/,
    async (t) => {
      await t.migrate(item());
      await t.refused("migrate down");
      await t.run("migrate down --allow-destructive");
    },
  ],
  [
    /`dsmc migrate status` lists them/,
    async (t) => {
      await pending(t, item("n: int?"));
      await t.refused("migrate up --to zzzzzzzz");
      await t.run(`migrate up --to ${/pending +(\S+)/.exec(await t.obey("migrate status"))[1]}`);
    },
  ],

  // Scripts.
  ...[
    [/Remove `begin`/, "insert into item values (1, 'ann');"],
    [/or add the line `-- dsm:no-transaction`/, "-- dsm:no-transaction\n%"],
  ].map(([advice, mended]) => [
    advice,
    async (t) => {
      const script = "begin;\ninsert into item values (1, 'ann');\ncommit;";
      await byHand(t, script);
      await t.refused("migrate up");
      t.write({ [t.last()]: mended.replace("%", script) });
      await upToDate(t);
      equal(await t.rows("select name from item"), ["ann"]);
    },
    ALL,
  ]),
  ...[
    ["--resume", MAKE_LATER],
    ["--applied", `${MAKE_LATER}; insert into later values (1)`],
    ["--reverted", `${MAKE_LATER}; drop table one`],
  ].map(([flag, sql]) => [
    new RegExp(`Look at the database, then say what is to happen:[^]*${flag}`),
    async (t) => {
      match((await stopped(t)).output, /see `dsmc migrate repair`/);
      match((await t.attempt("migrate up")).output, /then run `dsmc migrate repair`/);
      await t.refused("migrate repair");
      await t.sql(sql);
      await t.run(`migrate repair ${flag}`);
      await upToDate(t);
      equal(await t.rows("select n from later"), ["1"]);
    },
    [flag === "--resume" ? postgres : sqlite],
  ]),
  [
    /this project does not have it.*or pass --applied or --reverted/,
    async (t) => {
      await stopped(t);
      rmSync(join(t.folder, t.last("")), { recursive: true });
      await t.refused("migrate repair");
      await t.run("migrate repair --reverted");
      await upToDate(t);
    },
  ],
  [
    /migrating again carries on from there|To carry on from there, run/,
    async (t) => {
      t.told((await stopped(t, "")).output);
      await t.refused("migrate status");
      await t.sql(MAKE_LATER);
      await t.obey("migrate up");
      equal(await t.rows("select n from later"), ["1"]);
    },
    [mysql],
  ],
  [
    /Once the cause is removed, `dsmc migrate repair --resume`/,
    async (t) => {
      await byHand(t, "select 1;");
      const down = "create table one (n int primary key);\ninsert into later values (1);";
      t.write({ [t.last("mysql.down.sql")]: down });
      await t.run("migrate up");
      await t.refused("migrate down");
      await t.sql(MAKE_LATER);
      await t.obey("migrate repair");
      match(await t.run("migrate status"), /behind by 1 migration/);
    },
    [mysql],
  ],
]);
