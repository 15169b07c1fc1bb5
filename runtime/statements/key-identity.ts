import { toHex } from "../values/hex.js";

/** The parameters for some columns of one row; absent where one of them is null. */
export type Key = readonly unknown[] | undefined;

/** What a Map can look up, and just the keys that are spelt alike share. */
export function spellingOf(key: readonly unknown[]): unknown {
  if (key.length === 1) return primitive(key[0]);
  return JSON.stringify(
    key.map((part) => (typeof part === "string" ? part : [String(primitive(part))])),
  );
}

/** One key for each spelling. */
export function distinctKeys(keys: readonly Key[]): (readonly unknown[])[] {
  const found = new Map<unknown, readonly unknown[]>();
  for (const key of keys) if (key) found.set(spellingOf(key), key);
  return [...found.values()];
}

/** An order on which all callers agree. */
export function compareKeys(a: readonly unknown[], b: readonly unknown[]): number {
  for (let at = 0; at < a.length; at++) {
    const [left, right] = [primitive(a[at]), primitive(b[at])] as [string, string];
    if (left !== right) return left < right ? -1 : 1;
  }
  return 0;
}

export function primitive(part: unknown): unknown {
  return part instanceof Uint8Array ? toHex(part) : part;
}
