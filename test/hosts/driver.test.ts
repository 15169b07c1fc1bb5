// `dsmc/driver` as an outsider has it: PGlite's driver, in a project with the built package.
import { deepStrictEqual as equal, match, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { test } from "uvu";
import { driverTests } from "../../runtime/drivers/custom/index.js";
import { among, postgres } from "../support/backends.js";
import { collect, rejects } from "../support/conformance.js";
import { buildProject } from "../support/project.js";
import { repositoryRoot, writeFiles } from "../support/scratch.js";
import { needing, PGLITE } from "./support/hosts.js";
import { dsmc, succeed, userProject } from "./support/project.js";

const PROGRAM = `
import { PGlite } from "@electric-sql/pglite";
import { driverTests } from "dsmc/driver";
import { UniqueError } from "dsmc/runtime";
import { connect } from "./generated/index.js";
import { pgliteDriver } from "./pglite-driver.js";

const pglite = await PGlite.create();
const driver = pgliteDriver(pglite);
const failures: string[] = [];
for (const { name, run } of driverTests(driver)) {
  await run().catch((error: Error) => failures.push(name + ": " + error.message));
}

const db = await connect(undefined, { driver, migrate: true });
const ada = await db.user.insert({ name: "Ada", email: "ada@example.com" });
const twice = await db.transaction(async () => {
  await db.post.insert({ title: "One", authorId: ada.id });
  return db.user.insert({ name: "Ada", email: "ADA@example.com" }).catch((error: unknown) => error);
});
for await (const post of db.post.query().stream()) await db.post.update(post.id, { title: "Two" });

// It shares the one session, so it must wait for the transaction, and not see into it.
const again = await connect(undefined, { driver });
const unit = await db.begin();
await unit.post.insert({ title: "Undone", authorId: ada.id });
const counting = again.post.count();
await unit.post.count();
await unit.rollback();
if ((await counting) !== 1) failures.push("a second db saw into a transaction");
await db.close();

const titles = (await again.post.findAll()).map(({ title }) => title);
console.log(JSON.stringify({ failures, titles, refused: twice instanceof UniqueError }));
await again.close();
await pglite.close();
`;

needing(test, PGLITE)("PGlite's driver type-checks, passes the suite and serves a db", async () => {
  const compilerOptions = { module: "nodenext", strict: true, skipLibCheck: true, types: ["node"] };
  const files = {
    "pglite-driver.ts": readFileSync(join(repositoryRoot, "test/hosts/pglite-driver.ts")),
    "main.ts": PROGRAM,
    "tsconfig.json": JSON.stringify({ compilerOptions, files: ["main.ts"] }),
  };
  const folder = userProject({ uses: ["@electric-sql/pglite"], files });
  await dsmc(folder, "init");
  const schema = readFileSync(join(folder, "schema.dsm"), "utf8");
  writeFiles(folder, { "schema.dsm": schema.replace("@email", "@email @collate(nocase)") });
  await dsmc(folder, "migrate", "new", "nocase");
  await succeed(folder, [process.execPath, "node_modules/typescript-7/bin/tsc"]);
  const { stdout } = await succeed(folder, [process.execPath, "--liftoff-only", "main.js"]);
  equal(JSON.parse(stdout), { failures: [], titles: ["Two"], refused: true });
});

const AS_TEXT = { getTypeParser: () => (text) => text };

/** One with many connections. With `types: undefined` it parses values, which breaks the contract. */
function serverDriver(url, { types } = { types: AS_TEXT }) {
  const open = new Set();
  async function connect() {
    const client = new pg.Client({ connectionString: url, types }).on("error", () => {});
    await client.connect();
    open.add(client);
    let tags;
    client.connection.on("commandComplete", ({ text }) => tags.push(text));
    async function send(text, values) {
      tags = [];
      const results = [await client.query({ text, values, rowMode: "array" })].flat();
      return tags.map((tag, index) => {
        const { fields, rows } = results[index];
        return { tag, rows, columns: fields.map((one) => ({ ...one, type: one.dataTypeID })) };
      });
    }
    return {
      script: send,
      query: async (text, values) => (await send(text, values))[0],
      close: () => (open.delete(client), client.end()),
    };
  }
  return { dialect: "postgres", connect, open };
}

const SCHEMA = "model Note { id: int @id @auto  done: bool = false }";

for (const backend of among([postgres])) {
  test("a driver with many connections passes, and one that parses values does not", async () => {
    const url = await backend.createUrl();
    for (const { run } of driverTests(serverDriver(url))) await run();
    const parsing = serverDriver(url, {});
    match(await driverTests(parsing)[0].run().catch(String), /a value of bool: expected/);
    const { connect } = (await buildProject(SCHEMA)).generated;
    const call = connect(undefined, { driver: parsing, recreate: true });
    await rejects(call, { code: "connection", message: /had parsed/ });
  });

  test("its connections are pooled, replaced when lost, and closed with the db", async () => {
    const driver = serverDriver(await backend.createUrl());
    const { connect } = (await buildProject(SCHEMA)).generated;
    const db = await connect(undefined, { driver, recreate: true, poolSize: 3 });
    await Promise.all(Array.from({ length: 9 }, () => db.note.insert({})));
    ok(driver.open.size <= 3);
    equal((await collect(db.note.query().stream())).length, 9);
    await db.close();
    equal(driver.open.size, 0);

    await using one = await connect(undefined, { driver, poolSize: 1, checkMigrations: false });
    await [...driver.open][0].end();
    await rejects(one.note.count(), { code: "connection" });
    equal(await one.note.count(), 9);
  });
}

test("a driver is checked, and takes the place of a URL", async () => {
  const { connect } = (await buildProject(SCHEMA)).generated;
  const driver = { dialect: "postgres", connect: () => Promise.reject(new Error("no route")) };
  for (const [url, options, message] of [
    [undefined, { driver: { ...driver, dialect: "oracle" } }, /must be a CustomDriver/],
    ["memory:", { driver }, /takes the place of the URL/],
    [undefined, { driver, replicas: [] }, /driver and replicas/],
    [undefined, { driver }, /no route/],
  ]) {
    await rejects(connect(url, options), { code: "connection", message });
  }
});

test.run();
