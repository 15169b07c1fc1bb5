// A quick, seeded run. `npx tsx test/queries/long-run.ts` makes as many as it is asked to.
import { test as uvuTest } from "uvu";
import * as assert from "uvu/assert";
import { backends } from "../support/backends.js";
import { compareBackends } from "./support/compare-backends.js";

const test = backends.length > 1 ? uvuTest : uvuTest.skip;

for (const [as, count] of [
  ["query", 200],
  ["pasted query", 100],
  ["write", 30],
  ["view", 80],
  ["computed", 30],
]) {
  test(`a random ${as} gives the same values on each backend, within its inferred types`, async () => {
    const { problems, accepted, onMysql, overflowed, rows } = await compareBackends({
      seed: 1,
      count,
      as,
    });
    assert.equal(problems, []);
    assert.ok(accepted - overflowed > count / 2, `only ${accepted - overflowed} were compared`);
    assert.ok(onMysql > accepted * 0.7, `only ${onMysql} of ${accepted} compile for MySQL`);
    assert.ok(rows > count, `only ${rows} rows were compared`);
  });
}

uvuTest.run();
