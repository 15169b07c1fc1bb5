// Its refusals, and what they advise, are in test/advice/.
import { deepStrictEqual as equal, doesNotMatch, match } from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { dsmc, dsmcOk } from "../../support/command-in-process.js";
import { scratchFolder, writeFiles } from "../../support/scratch.js";
import { assertFailure, migrationNames } from "./support.js";

const schema = (fields) => ({
  "schema.dsm": `database D { targets: [sqlite, postgres, mysql]  url: "sqlite:data.db" }
    model Item { id: int @id  ${fields} }`,
});

async function recorded(...versions) {
  const folder = scratchFolder();
  for (const fields of versions) {
    writeFiles(folder, schema(fields));
    await dsmcOk(folder, "migrate", "new", "step");
  }
  return folder;
}

const amend = (folder, ...more) => dsmc(folder, "migrate", "new", "again", "--amend", ...more);

function scriptsOfLast(folder) {
  const last = join("migrations", migrationNames(folder).at(-1));
  const names = readdirSync(join(folder, last)).filter((name) => name.endsWith(".sql"));
  return names.map((name) => [join(last, name), readFileSync(join(folder, last, name), "utf8")]);
}

test("an amended migration is what recording once would give, under the same timestamp", async () => {
  const [first, last] = ["name: string", "name: string  slug: string @backfill(name)"];
  const folder = await recorded(first, "name: string  slug: string");
  const before = migrationNames(folder);
  // As git on Windows, and a release with other wording, leave them.
  const reworded = scriptsOfLast(folder).map(([path, text]) => [
    path,
    text.replace("Give it a default", "Fill it").replaceAll("\n", "\r\n"),
  ]);
  writeFiles(folder, { ...Object.fromEntries(reworded), ...schema(last) });
  equal((await amend(folder)).status, 0);

  equal(migrationNames(folder), [before[0], before[1].replace("step", "again")]);
  const texts = (project) => scriptsOfLast(project).map(([, text]) => text);
  equal(texts(folder), texts(await recorded(first, last)));
  await dsmcOk(folder, "compile", "--check");
  equal(existsSync(join(folder, "data.db")), false);
});

test("a rename whose hint has gone does not turn into a loss", async () => {
  const folder = await recorded("name: string?", "names: string? @was(name)");
  const before = scriptsOfLast(folder);
  writeFiles(folder, schema("names: string?"));
  doesNotMatch((await dsmc(folder, "migrate", "new", "none")).stderr, /--amend/);
  assertFailure(await amend(folder), 1, /would destroy data[^]*add @was\(name\)/);
  equal(scriptsOfLast(folder), before);
});

test("--url names the database that must not have applied it", async () => {
  const folder = await recorded("name: string");
  const other = ["--url", "sqlite:other.db"];
  await dsmcOk(folder, "migrate", "up", ...other);
  writeFiles(folder, schema("name: string @unique"));
  assertFailure(await amend(folder, ...other), 1, /is applied to sqlite:other.db/);
  assertFailure(await dsmc(folder, "migrate", "new", "more", ...other), 2, /only for --amend/);
  assertFailure(await amend(folder, "--empty"), 2, /cannot be used with/);

  equal((await amend(folder)).status, 0);
  match((await dsmc(folder, "migrate", "up", ...other)).stderr, /ahead of this program/);
});

test("with stores, only the one that is named is amended", async () => {
  const withStore = (fields) => ({
    "schema.dsm": `${schema("")["schema.dsm"]}
      store side { url: "sqlite:side.db" }
      model Far { id: int @id  ${fields}  @@store(side) }`,
  });
  const folder = scratchFolder(withStore(""));
  await dsmcOk(folder, "migrate", "new", "step");
  await dsmcOk(folder, "migrate", "up", "--store", "main");
  writeFiles(folder, withStore("n: int"));
  match((await amend(folder, "--store", "side")).stdout, /Recorded .*side.*_again again/);
  await dsmcOk(folder, "migrate", "up");
  await dsmcOk(folder, "migrate", "verify");
});

test.run();
