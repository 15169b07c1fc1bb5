// What bundling could break in dist/, which `npm test` builds first.
import { deepStrictEqual as equal, match, ok } from "node:assert/strict";
import { readFileSync } from "node:fs";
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

test("the packages that are bundled have their licences beside them", () => {
  const notices = readFileSync(join(dist, "lib/THIRD-PARTY-NOTICES.txt"), "utf8");
  match(notices, /^chevrotain\n\n\s*Apache License/m);
  match(notices, /^commander\n\n.*MIT/m);
  match(notices, /^lodash-es\n\n/m);
});

test.run();
