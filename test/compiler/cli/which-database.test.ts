import { deepStrictEqual as equal, match, ok } from "node:assert/strict";
import { once } from "node:events";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { withoutPassword } from "../../../compiler/cli/passwords.js";
import { isSameDatabase } from "../../../runtime/connect/same-database.js";
import { openDriver } from "../../../runtime/node.js";
import { withVariables } from "../../runtime/drivers/environment.js";
import { sqlite } from "../../support/backends.js";
import { dsmc, dsmcOk } from "../../support/command-in-process.js";
import { rejects } from "../../support/conformance.js";
import { buildProject } from "../../support/project.js";
import { scratchFolder } from "../../support/scratch.js";

const SCHEMA = `database Game { url: env("GAME_URL", "sqlite:fallback.db") }
model Hero { id: int @id }
`;

const WITH_STORE = `${SCHEMA}
store live { url: env("LIVE_URL", "sqlite:live.db") }
model Lobby {
  id: int @id
  @@store(live)
}
`;

/** Runs `migrate up` beside this `.env`, and lists the databases that it made. */
async function migrate(envFile, variables = {}) {
  const folder = scratchFolder({
    "schema.dsm": SCHEMA,
    "migrations/1_a/sqlite.up.sql": "select 1;",
    ".env": envFile,
  });
  const result = await withVariables(variables, () => dsmc(folder, "migrate", "up"));
  return { ...result, made: readdirSync(folder).filter((name) => name.endsWith(".db")) };
}

test(".env is read as dotenv reads it", async () => {
  for (const text of [
    "A=1\n   \nGAME_URL=sqlite:meant.db\n",
    "\t\n  # A comment\n\tGAME_URL = 'sqlite:meant.db' # Another\n",
    "NO_VALUE\nexport GAME_URL=sqlite:meant.db",
    "GAME_URL=sqlite:first.db\rGAME_URL: sqlite:meant.db\r",
    'KEY="a\nGAME_URL=sqlite:quoted.db\n"\nEMPTY=\nGAME_URL=`sqlite:meant.db`',
  ]) {
    equal((await migrate(text)).made, ["meant.db"], text);
  }
  equal((await migrate("# GAME_URL=sqlite:a.db\nOLD_GAME_URL=x\nB=$GAME_URL")).made, [
    "fallback.db",
  ]);
});

test("a variable that was meant to be set does not lead to the fallback", async () => {
  for (const [text, message, variables] of [
    ["A=1\nset GAME_URL=postgres://u:hunter2@h/db", /Line 2 of \.env does not set GAME_URL/],
    ["GAME_URL postgres://u:hunter2@h/db", /Line 1 of \.env/],
    ["NAME=a\nGAME_URL=sqlite:${NAME}.db", /not expanded/],
    ["GAME_URL=sqlite:meant.db", /empty, which hides its value in \.env/, { GAME_URL: "" }],
  ]) {
    const { status, stderr, made } = await migrate(text, variables);
    equal([status, made, stderr.includes("hunter2")], [1, [], false]);
    match(stderr, message);
  }
});

test("an empty variable leads to the fallback with a warning", async () => {
  const { stderr, made } = await migrate("GAME_URL=\n");
  equal(made, ["fallback.db"]);
  match(stderr, /GAME_URL is empty, so the database is sqlite:fallback\.db/);
  const { generated } = await buildProject(SCHEMA.replace("sqlite:fallback.db", "memory:"));
  const warned = once(process, "warning");
  await (await withVariables({ GAME_URL: "" }, () => generated.connect())).close();
  match((await warned)[0].message, /GAME_URL is empty/);
});

test("a store's database is not the main one under another spelling", async () => {
  const folder = scratchFolder({ "schema.dsm": WITH_STORE });
  await dsmcOk(folder, "migrate", "new", "init");
  await dsmcOk(folder, "migrate", "up");
  const main = `sqlite:${join(folder, "fallback.db")}`;
  await sqlite.sql(main, "insert into hero values (1)");
  await dsmcOk(folder, "migrate", "reset", "--yes", "--store", "live");
  writeFileSync(join(folder, ".env"), "LIVE_URL=sqlite:./fallback.db");
  const { stderr } = await dsmc(folder, "migrate", "reset", "--yes", "--store", "live");
  match(stderr, /That is the database of main/);
  const { generated } = await buildProject(WITH_STORE);
  const options = { baseDirectory: folder, recreate: true, stores: { live: main } };
  await rejects(generated.connect("sqlite:fallback.db", options), { message: /of its own/ });
  equal(await sqlite.sql(main, "select id from hero"), [{ id: 1 }]);

  const same = (a, b) => isSameDatabase({ url: a }, { url: b });
  ok(same("postgres://u:p@H/db?sslmode=require", "postgresql://u@h:5432/db?schema=public"));
  ok(same("mysql://a:p@h/db", "mariadb://b:q@h:3306/db?ssl-mode=REQUIRED"));
  for (const other of ["u@h/db?schema=a", "u@h/other", "u@h:5433/db", "v@h/db", "u@h/db?host=/x"]) {
    ok(!same("postgres://u@h/db", `postgres://${other}`), other);
  }
});

test("a slip in a file's URL starts no new database", async () => {
  const baseDirectory = scratchFolder();
  for (const path of [
    "a.db?immutable",
    "a.db?busy-timeout=5",
    "a.db;Version=3",
    "file:a.db",
    "//:memory:",
    "a.db\r",
    " a.db",
  ]) {
    const opened = openDriver(`sqlite:${path}`, { baseDirectory });
    await rejects(opened, { code: "connection", message: /Write just a path/ });
  }
  equal(readdirSync(baseDirectory), []);
  writeFileSync(join(baseDirectory, "why?.db"), "");
  await (await openDriver("sqlite:why?.db", { baseDirectory })).close();
});

test("every spelling of a secret is hidden", () => {
  for (const pair of [
    "ssl-password",
    "Pass_Word",
    "pwd",
    "oauth_client_secret",
    "scram_client_key",
  ]) {
    const shown = withoutPassword(`postgres://h/db?${pair}=a;hunter2&passfile=p`);
    equal(shown, `postgres://h/db?${pair}=***&passfile=p`);
  }
});

test.run();
