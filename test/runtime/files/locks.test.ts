// POSIX drops a process's locks on a file when it closes any descriptor of that file.
import { deepStrictEqual as equal, match, ok } from "node:assert/strict";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { suite } from "uvu";
import { tryMigrationLock } from "../../../runtime/drivers/sqlite/migration-lock.js";
import { openDriver } from "../../../runtime/node.js";
import { loadSqlite } from "../../../runtime/platform/node/sqlite/index.js";
import { assets, sqlite } from "../../support/backends.js";
import { start } from "../../support/command.js";
import { repositoryRoot, scratchFolder } from "../../support/scratch.js";
import { ask, connect, withTables } from "../drivers/support.js";

const all = suite("locks under a backup");
const test = process.platform === "linux" ? all : all.skip;

const RIVAL = `
  import { tryMigrationLock } from "./runtime/drivers/sqlite/migration-lock.js";
  import { openDriver } from "./runtime/node.js";
  import { loadSqlite } from "./runtime/platform/node/sqlite/index.js";
  await loadSqlite();
  const [, , what] = process.argv;
  if (!what.includes(":")) console.log(tryMigrationLock(what) ? "taken" : "busy");
  else console.log(await openDriver(what).then((d) => d.close().then(() => "taken"), String));`;

const program = join(scratchFolder(), "rival.mjs");

all.before(async () => {
  await loadSqlite();
  const stdin = { contents: RIVAL, resolveDir: repositoryRoot };
  buildSync({
    stdin,
    outfile: program,
    bundle: true,
    packages: "external",
    format: "esm",
    platform: "node",
  });
});

/** What another process gets when it opens a folder's URL, or locks a file for migrating. */
async function rival(what) {
  const { stdout, stderr } = await start(process.execPath, [program, what]).done;
  return stdout.trim() + stderr;
}

test("a folder stays locked when its writer copies it, and the copy is free", async () => {
  const url = await assets.createUrl();
  const folder = url.slice("assets:".length);
  const driver = await openDriver(url);
  cpSync(folder, `${folder}-backup`, { recursive: true });
  match(await rival(url), /Another process has .* open for writing/);
  equal(await rival(`${url}-backup`), "taken");
  await driver.close();
  equal(await rival(url), "taken");
});

test("a migration stays locked when its hook copies the database's folder", async () => {
  const folder = scratchFolder();
  const path = join(folder, "game.db");
  const release = tryMigrationLock(path);
  ok(release);
  cpSync(folder, scratchFolder(), { recursive: true });
  equal(await rival(path), "busy");
  release();
  equal(await rival(path), "taken");
});

all("VACUUM INTO copies a SQLite database that is open", async () => {
  const [url, backup] = [await withTables(await sqlite.createUrl()), await sqlite.createUrl()];
  await using db = await connect(url);
  await db.folder.insert({ id: 1 });
  await ask(db, `vacuum into '${backup.slice("sqlite:".length)}'`);
  equal(await sqlite.sql(backup, "select id from folder"), [{ id: 1 }]);
});

all.run();
