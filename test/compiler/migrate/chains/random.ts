import fc from "fast-check";

/** Draws from a stream that the seed alone decides. */
export function randomOf(seed) {
  let pool = [];
  let batch = 0;
  const below = (limit) => {
    if (pool.length === 0) {
      const arbitrary = fc.noBias(fc.nat());
      pool = fc.sample(arbitrary, { seed: seed * 1009 + batch++, numRuns: 500 });
    }
    return pool.pop() % limit;
  };
  return {
    below,
    chance: (percent) => below(100) < percent,
    pick: (items) => (items.length === 0 ? undefined : items[below(items.length)]),
  };
}
