import fc from "fast-check";

/** Seeded choices, made one after another as a generator needs them. */
export function createRandom(seed) {
  let pool = [];
  let refills = 0;
  function below(count) {
    if (pool.length === 0) {
      pool = fc.sample(fc.noBias(fc.nat()), { seed: seed * 100_003 + refills++, numRuns: 4096 });
    }
    return pool.pop() % count;
  }
  return {
    below,
    chance: (percent) => below(100) < percent,
    pick: (items) => items[below(items.length)],
    some: (least, most, make) =>
      Array.from({ length: least + below(most - least + 1) }, (_, index) => make(index)),
  };
}
