import { readdirSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { postgres, sqlite } from "../../support/backends.js";
import { dsmc, dsmcOk } from "../../support/command.js";
import { scratchFolder } from "../../support/scratch.js";
import { databaseOf, schemaIn } from "./support.js";

test("pull overwrites nothing unasked, and keeps out of another tool's folder", async () => {
  const url = await databaseOf(
    sqlite,
    "create table a (id integer primary key); create table knex_migrations (id integer)",
  );
  const folder = scratchFolder({ "schema.dsm": "// mine", "migrations/1_first.js": "" });
  const refused = await dsmc(folder, "pull", "--url", url);
  assert.equal([refused.status, schemaIn(folder)], [1, "// mine"]);
  assert.match(refused.stderr, "--force");
  const { stdout } = await dsmcOk(folder, "pull", "--url", url, "--force");
  assert.match(
    stdout,
    /1 model.*\n\nLeft unmanaged.*\n {2}- table knex_migrations: it belongs to Knex/,
  );
  assert.match(schemaIn(folder), 'migrations: "dsm-migrations"');
  await dsmcOk(folder, "migrate", "new", "init");
  assert.match((await dsmcOk(folder, "migrate", "baseline")).stdout, "as applied");
});

test("pull makes no file where there is no database", async () => {
  const folder = scratchFolder();
  assert.is((await dsmc(folder, "pull")).status, 2);
  assert.is((await dsmc(folder, "pull", "--url", "sqlite:absent.db")).status, 1);
  assert.equal(readdirSync(folder), []);
});

test("pull writes no password", async () => {
  const url = new URL(await databaseOf(postgres, "create table a (id integer primary key)"));
  url.password ||= "hunter2";
  const folder = scratchFolder();
  const { stderr } = await dsmcOk(folder, "pull", "--url", url.href);
  assert.match(schemaIn(folder), 'url: env("DATABASE_URL")\n');
  assert.match(stderr, "set DATABASE_URL");
});

test("import reads a folder, and names the place of a mistake", async () => {
  const folder = scratchFolder({
    "prisma/main.prisma":
      '\ufeffdatasource db {\r\n provider = "sqlite"\r\n url = "file:./dev.db"\r\n}\r\n',
    "prisma/models/a.prisma": "model A {\n id Int @id\n}",
    "bad.prisma": "model A {\n id\n}",
  });
  assert.match(
    (await dsmc(folder, "import", "bad.prisma")).stderr,
    /^error: bad\.prisma:2: expected a name/,
  );
  await dsmcOk(folder, "import", "prisma");
  assert.match(schemaIn(folder), /url: "sqlite:prisma\/dev\.db".*model A \{/s);
});

test.run();
