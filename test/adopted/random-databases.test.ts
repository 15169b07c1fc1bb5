// Databases that other tools could have made, compared with plain SQL. long-run.ts tries more seeds.
import { test } from "uvu";
import * as assert from "uvu/assert";
import { backends } from "../support/backends.js";
import { runSeed } from "./run-seed.js";
import { Tally } from "./tally.js";

const SEEDS = [1, 2];

for (const backend of backends) {
  test(`${backend.name}: repositories and commands agree with plain SQL, or refuse`, async () => {
    const tally = new Tally();
    for (const seed of SEEDS) await runSeed(backend, seed, tally);
    const counts = tally.describeCounts();
    assert.is(tally.total("failed"), 0, `${tally.describeFailures()}\n\n${counts}`);
    for (const check of [
      "read",
      "include",
      "page",
      "read, then upsert",
      "export, then import",
      "copy",
    ]) {
      const { right, refused } = tally.checks.get(check);
      assert.ok(right > refused, `${check} is mostly refused\n${counts}`);
    }
  });
}

test.run();
