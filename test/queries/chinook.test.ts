import { deepStrictEqual as equal, ok } from "node:assert/strict";
import { test } from "uvu";
import { backends } from "../support/backends.js";
import { hasChinook, loadChinook, openOriginalChinook } from "../support/chinook.js";
import { buildProject, fixtureFiles } from "../support/project.js";
import { chinookQueries } from "./support/chinook-queries.js";

const queries = chinookQueries.map(([name, text]) => `query ${name}() { ${text} }`).join("\n");
let project;

for (const backend of backends) {
  (hasChinook ? test : test.skip)(
    `${backend.name}: each query equals plain SQL on the original`,
    async () => {
      project ??= await buildProject({ ...fixtureFiles("chinook"), "queries.dsm": queries });
      const original = openOriginalChinook();
      const { db } = await project.open(backend);
      try {
        await loadChinook(db, original);
        for (const [name, , plain] of chinookQueries) {
          const expected = original.prepare(plain).raw().all();
          const rows = (await db.queries[name]()).map((row) =>
            Object.values(row).map((value) => (typeof value === "boolean" ? Number(value) : value)),
          );
          ok(expected.length > 0, `${name} finds nothing`);
          equal({ name, rows }, { name, rows: expected });
        }
      } finally {
        await db.close();
      }
    },
  );
}

test.run();
