// What bundling could break in dist/, which `npm test` builds first.
import { deepStrictEqual as equal, match, ok } from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { test } from "uvu";
import { start } from "../support/command.js";
import { repositoryRoot, scratchFolder } from "../support/scratch.js";

const dist = join(repositoryRoot, "dist");

test("errors keep their names", async () => {
  const runtime = await import(pathToFileURL(join(dist, "runtime/index.js")).href);
  const names = Object.keys(runtime).filter((name) => name.endsWith("Error"));
  ok(names.includes("UniqueError"));
  equal(
    names.map((name) => runtime[name].name),
    names,
  );
});

test("the parallel mode finds its worker", async () => {
  const program = `
    import { connect } from ${JSON.stringify(pathToFileURL(join(dist, "runtime/index.js")).href)};
    import { sql } from "kysely";
    const project = { url: {}, migrations: {}, repositories: {} };
    const db = await connect(project, "sqlite:a.db", { checkMigrations: false, parallel: true });
    console.log((await sql\`select 7 as n\`.execute(db.kysely)).rows[0].n);
    await db.close();`;
  const cwd = scratchFolder({ "main.mjs": program });
  equal(await start(process.execPath, ["main.mjs"], { cwd }).done, {
    status: 0,
    stdout: "7\n",
    stderr: "",
  });
});

/** Runs `body` with the built runtime. `loaded()` gives the packages and chunks evaluated so far. */
async function withRuntime(body, flags = []) {
  const program = `
    import { Session } from "node:inspector";
    import { connect } from ${JSON.stringify(pathToFileURL(join(dist, "runtime/index.js")).href)};
    const urls = [];
    const inspector = new Session();
    inspector.connect();
    inspector.on("Debugger.scriptParsed", ({ params }) => urls.push(params.url));
    inspector.post("Debugger.enable");
    const loaded = () => urls.flatMap((url) => /node_modules.([^/]+)|lib.([a-z-]+)-\\w{8}.js/.exec(url)?.slice(1) ?? []);
    const fields = { id: { type: "int", column: "id" } };
    const note = { name: "Note", table: "note", fields, mapRow: (read) => (row) => ({ id: read.id(row[0]) }) };
    const { ViewRepository } = await import(${JSON.stringify(pathToFileURL(join(dist, "runtime/index.js")).href)});
    const schema = { sqlite: "create table note (id integer); insert into note values (7)" };
    const db = await connect({ url: {}, migrations: { schema }, repositories: { note: [note, ViewRepository] } }, "memory:");
    ${body}
    await db.close();`;
  const cwd = scratchFolder({ "main.mjs": program });
  const { status, stdout, stderr } = await start(process.execPath, [...flags, "main.mjs"], { cwd })
    .done;
  equal([status, stderr], [0, ""]);
  return JSON.parse(stdout);
}

test("a program loads its own driver, and nothing that it does not use", async () => {
  const [rows, loaded] = await withRuntime(
    `console.log(JSON.stringify([await db.note.query().where({ id: 7 }).execute(), loaded()]));`,
  );
  equal(rows, [{ id: 7 }]);
  ok(loaded.includes("better-sqlite3") && loaded.includes("migrations"));
  const unused = [
    "kysely",
    "pg",
    "mysql2",
    "apply",
    "rebuild",
    "run",
    "driver",
    "cipher",
    "rotate",
  ];
  const chunks = readdirSync(join(dist, "lib")).map((name) => name.replace(/-\w{8}\.js$/, ""));
  equal(
    unused.slice(3).filter((name) => !chunks.includes(name)),
    [],
  );
  equal(
    unused.filter((name) => loaded.includes(name)),
    [],
  );
});

for (const flags of [[], ["--import=tsx"]]) {
  test(`Kysely is there when it is wanted, and is the program's own copy ${flags}`, async () => {
    const body = `
      const rows = await db.note.query().where((eb) => eb("id", ">", 1)).execute();
      const { kysely } = db;
      console.log(JSON.stringify([rows, kysely instanceof (await import("kysely")).Kysely]));`;
    equal(await withRuntime(body, flags), [[{ id: 7 }], true]);
  });
}

test("db.kysely says what to do while an import of Kysely is under way, and works after it", async () => {
  const body = `
    const importing = import("kysely");
    await null;
    let problem;
    try { db.kysely; } catch (error) { problem = error.message; }
    const { Kysely } = await importing;
    console.log(JSON.stringify([problem ?? null, db.kysely instanceof Kysely]));`;
  const [problem, isSame] = await withRuntime(body);
  // A Node that loads modules in one go has no such moment.
  if (process.versions.node.startsWith("20.")) match(problem, /top of the program/);
  ok(isSame);
});

test("the packages that are bundled have their licences beside them", () => {
  const notices = readFileSync(join(dist, "lib/THIRD-PARTY-NOTICES.txt"), "utf8");
  match(notices, /^chevrotain\n\n\s*Apache License/m);
  match(notices, /^commander\n\n.*MIT/m);
  match(notices, /^lodash-es\n\n/m);
});

test.run();
