import { test } from "uvu";
import { backends } from "../../support/backends.js";
import { roundTrip } from "./round-trip.js";

// For a long run: DSM_ROUND_TRIPS=300 npx tsx test/run.ts adopt/round-trip
const SEEDS = { sqlite: 10, postgres: 5, mysql: 4 };

for (const backend of backends) {
  for (let seed = 1; seed <= Number(process.env.DSM_ROUND_TRIPS ?? SEEDS[backend.name]); seed++) {
    test(`random schema ${seed} comes back from ${backend.name} with no difference`, () =>
      roundTrip(backend, seed));
  }
}

test.run();
