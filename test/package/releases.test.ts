// What each earlier version generated and stored must go on working. Never update these fixtures.
import { deepStrictEqual as equal, match } from "node:assert/strict";
import { appendFileSync, cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { among, mysql, postgres } from "../support/backends.js";
import { dsmcOk } from "../support/command.js";
import { scratchFolder } from "../support/scratch.js";
import { typecheck } from "../support/typecheck.js";
import { printed, RELEASES, STORED, withRelease } from "./releases.js";

for (const version of readdirSync(RELEASES)) {
  const rows = readFileSync(join(RELEASES, version, "rows.txt"), "utf8");

  function copy() {
    const folder = scratchFolder();
    cpSync(join(RELEASES, version), folder, { recursive: true });
    return folder;
  }

  /** The next id passes one whose row was deleted. */
  async function assertWhole({ read }, db) {
    equal(printed(await read(db)), rows);
    equal((await db.player.insert({ name: "Lin", token: "new" })).id, 4);
  }

  test(`${version}: its generated code type-checks, and reads and writes what it stored`, async () => {
    const folder = copy();
    equal(await typecheck(folder, "typescript-7"), "");
    for (const url of STORED) await withRelease(folder, url, assertWhole);
  });

  test(`${version}: today's commands see no change, and migrate on from it`, async () => {
    const folder = copy();
    match((await dsmcOk(folder, "migrate", "new", "same")).stdout, /No changes/);
    await dsmcOk(folder, "migrate", "verify");
    appendFileSync(join(folder, "schema.dsm"), "model Later { id: int @id }\n");
    await dsmcOk(folder, "migrate", "new", "later");
    for (const url of STORED) await withRelease(folder, url, assertWhole, { migrate: true });
  });

  for (const backend of among([postgres, mysql])) {
    test(`${version}: its migrations and generated code run on ${backend.name}`, async () => {
      const [folder, url] = [copy(), await backend.createUrl()];
      await dsmcOk(folder, "data", "copy", "--from", STORED[0], "--to", url);
      await withRelease(folder, url, assertWhole);
    });
  }
}

test.run();
