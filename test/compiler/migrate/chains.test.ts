import { suite } from "uvu";
import * as assert from "uvu/assert";
import { backendsWith } from "../../support/backends.js";
import { walkBranches } from "./chains/branches.js";
import { newTally, walkChain } from "./chains/walk.js";
import { openDatabase } from "./support/database.js";

// chains/run.ts is the long run of the same walks.

for (const backend of backendsWith("secondConnection")) {
  const test = suite(`random migrations on ${backend.name}`);
  // MySQL copies a table for most changes, and the file backends share SQLite's steps.
  const [chains, pairs] = ["sqlite", "postgres"].includes(backend.name) ? [10, 6] : [4, 4];
  let db;
  test.before(async () => void (db = await openDatabase(backend)));
  test.after(() => db.close());

  test("a chain of changes keeps every value, up and down", async () => {
    const tally = newTally();
    for (let seed = 1; seed <= chains; seed++) await walkChain(db, seed, tally);
    assert.ok(
      tally.applied > 5 * chains && tally.undone > 2.5 * chains && tally.refused > 0,
      JSON.stringify(tally),
    );
  });

  test("two branches give the same database in either order, or a conflict", async () => {
    const tally = { merged: 0, conflicts: 0, refused: 0 };
    for (let seed = 1; seed <= pairs; seed++) await walkBranches(db, seed, tally);
    assert.ok(tally.merged > 0 && tally.conflicts > 0, JSON.stringify(tally));
  });

  test.run();
}
