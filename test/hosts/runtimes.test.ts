// A new user's steps on Bun, Deno and Node 22, where better-sqlite3 has failed to install.
import { deepStrictEqual as equal, match } from "node:assert/strict";
import { test } from "uvu";
import { journey } from "../package/journey.js";
import { postgres } from "../support/backends.js";
import { start } from "../support/command.js";
import { writeFiles } from "../support/scratch.js";
import { checkFolders } from "./support/folders.js";
import { needing, RUNTIMES } from "./support/hosts.js";
import { COMMAND, dsmc, standIn, userProject } from "./support/project.js";

/** Where `node:sqlite` by itself answers otherwise than better-sqlite3, or crashes. */
const CORNERS = `
import { sql } from "kysely";
import { connect } from "./generated/index.ts";

const db = await connect("memory:");
const ask = (query) => query.execute(db.kysely).then(
  ({ rows, numAffectedRows }) => [rows, numAffectedRows],
  (error) => error.code,
);
const answers = [];
for (const query of [
  sql\`create table t (a)\`,
  sql\`insert into t values (9007199254740993), (\${new Uint8Array()})\`,
  sql\`create table u (a)\`,
  sql\`select * from t\`,
  sql\`alter table t add b default 4\`,
  sql\`select * from t\`,
  sql\`select 1; delete from t\`,
  sql\`select ? as missing\`,
  sql\`select ';?' as "?" -- ?\`,
  sql\`-- nothing\`,
  sql\`update t set b = dsm_decimal_add(99, 1, 2, 0)\`,
  sql\`select dsm_decimal_sum('x')\`,
  sql\`select floor(-1.5), ceil('1.5'), floor(9007199254740993), sqrt(4), sqrt(-1), ceil('x')\`,
  sql\`update t set b = b + 1 returning b\`,
]) answers.push(await ask(query));
console.log(JSON.stringify(answers, (_, value) => (typeof value === "bigint" ? value + "n" : value)));
await db.close();
`;

let withAddon;

async function answersWithAddon() {
  const folder = userProject({ files: { "corners.ts": CORNERS } });
  await dsmc(folder, "init");
  return JSON.parse(await journey(folder).run("--import", "tsx", "corners.ts"));
}

for (const [name, host] of Object.entries(RUNTIMES)) {
  needing(test, host[0])(`${name}: commands, programs and folders work`, async () => {
    const folder = userProject({ without: ["better-sqlite3"] });
    const user = journey(folder, standIn(`exec '${host.join("' '")}' "$@"`));
    await user.setUp();
    await user.runProgram("main.ts");
    await checkFolders(folder, user.run);

    writeFiles(folder, { "corners.ts": CORNERS });
    equal(JSON.parse(await user.run("corners.ts")), await (withAddon ??= answersWithAddon()));

    if (!process.env.DSM_TEST_POSTGRES) return;
    const { best } = JSON.parse(await user.run("main.ts", await postgres.createUrl()));
    equal(best, [{ name: "Lin" }]);
  });
}

test("a Node with neither SQLite compiles, and says what to install", async () => {
  const folder = userProject({ without: ["better-sqlite3"] });
  await dsmc(folder, "init");
  const flags = process.versions.node.startsWith("20.") ? [] : ["--no-experimental-sqlite"];
  const args = [...flags, COMMAND, "migrate", "up"];
  const { status, stderr } = await start(process.execPath, args, { cwd: folder }).done;
  equal(status, 1);
  match(stderr, /npm install better-sqlite3/);
});

test.run();
