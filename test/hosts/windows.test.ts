// Node for Windows, under Wine.
import { deepStrictEqual as equal, doesNotMatch, match } from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { journey } from "../package/journey.js";
import { readTree } from "../support/command.js";
import { dataFolder, writeFiles } from "../support/scratch.js";
import { checkFolders } from "./support/folders.js";
import { cache, needing } from "./support/hosts.js";
import { COMMAND, dsmc, standIn, succeed, userProject } from "./support/project.js";

const WINE = "/usr/bin/wine";
const NODE = join(cache, "node-win/node.exe");
const onWine = needing(test, WINE, NODE);

const env = {
  WINEPREFIX: join(dataFolder(), "prefix"),
  WINEDEBUG: "-all",
  // Or a new prefix would offer to download Mono and Gecko, and write to the user's menus.
  WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe=d",
  LC_ALL: "C.UTF-8",
};

/** Under Wine, Node's standard streams must be files. */
const throughFiles = (command) => `files=$(mktemp -d); : >$files/in
${command} <$files/in >$files/out 2>$files/err; status=$?
cat $files/out; cat $files/err >&2; rm -r $files; exit $status`;

let folder, user;

/** Each ends only the server of this prefix. */
const wineServer = (flag) =>
  spawnSync("wineserver", [flag], { env: { ...process.env, ...env }, stdio: "ignore" });
test.after(() => void (folder && wineServer("-k")));

onWine("a new user starts a project, changes it, migrates, seeds and queries", async () => {
  folder = userProject({ without: ["better-sqlite3"], folder: join(dataFolder(), "my prøject") });
  mkdirSync(env.WINEPREFIX);
  // It stays for a minute after each program, so that the next need not start it again.
  wineServer("-p60");
  await succeed(folder, [standIn(throughFiles(`${WINE} winecfg -v win10`), env)]);
  user = journey(folder, standIn(throughFiles(`${WINE} '${NODE}' "$@"`), env));
  equal(await user.run("-p", "process.platform"), "win32\n");
  await user.setUp();
  await user.runProgram("main.ts");
});

onWine("the files that it writes are those that Linux writes", async () => {
  match((await dsmc(folder, "compile", "--check")).stdout, /is up to date/);
  doesNotMatch(Object.values(readTree(join(folder, "migrations"))).join(), /\r/);
});

onWine("paths may have a drive and backslashes, and a schema CRLF", async () => {
  const schema = readFileSync(join(folder, "schema.dsm"), "utf8");
  writeFiles(folder, { "schema.dsm": schema.replaceAll("\n", "\r\n") });
  const drive = `Z:${folder.replaceAll("/", "\\")}`;
  match(await user.run(COMMAND, "compile", "--check", `${drive}\\schema.dsm`), /is up to date/);
  await user.run(COMMAND, "migrate", "up", "--url", `sqlite:${drive}\\new folder\\a.db`);
  equal(existsSync(join(folder, "new folder/a.db")), true);
  const again = ["query", "select name from User", "--json", "--url", "sqlite:.\\new folder\\a.db"];
  equal(JSON.parse(await user.run(COMMAND, ...again)), [{ name: "Abe" }]);
});

onWine("folders are locked, replace their files, and outlive a killed writer", () =>
  checkFolders(folder, user.run),
);

test.run();
