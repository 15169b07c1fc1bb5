import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import { toHex } from "../values/hex.js";

/** The parameters for some columns of one row; absent where one of them is null. */
export type Key = readonly unknown[] | undefined;

type Identify<Value> = (value: Value) => unknown;

/**
 * Gives a key something that a Map can look up, which it shares with just those of `known` that the
 * database holds equal to it.
 */
export function keyIdentity(
  { dialect }: Model,
  columns: readonly Column[],
  known: readonly Key[],
): Identify<readonly unknown[]> {
  const parts = columns.map(({ definition }, at): Identify<unknown> => {
    if (!definition.nocase) return (value) => (value instanceof Uint8Array ? toHex(value) : value);
    const texts = new Set(known.flatMap((key) => (key ? [key[at] as string] : [])));
    const sorted = [...texts].sort(dialect.compareNocase);
    return (text) => firstEqual(sorted, text as string, dialect.compareNocase);
  });
  const [only] = parts;
  if (only && parts.length === 1) return (key) => only(key[0]);
  return (key) => JSON.stringify(parts.map((part, at) => String(part(key[at]))));
}

/** A collation can only compare texts, so one of each set of equal ones stands for the rest. */
function firstEqual(
  sorted: readonly string[],
  text: string,
  compare: (a: string, b: string) => number,
): string {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (compare(sorted[middle] as string, text) < 0) low = middle + 1;
    else high = middle;
  }
  const found = sorted[low];
  return found !== undefined && compare(found, text) === 0 ? found : text;
}
