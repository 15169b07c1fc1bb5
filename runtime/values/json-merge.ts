// Puts back into a document that is being written whatever its reader could not see.
import { getOwn, isRecord, setOwn, type Row } from "../util/objects.js";
import { refuse } from "./invalid-value.js";
import { isMarked, isRounded, repeatedBy, roundedOf } from "./json-digits.js";

/**
 * Returns `given` with whatever of `stored` its reader could not see. `seen` is what that reader
 * would write if it changed nothing, and `stored` has its numbers marked.
 */
export function mergeUnseen(given: unknown, seen: unknown, stored: unknown): unknown {
  if (isRecord(given) && isRecord(seen) && isRecord(stored))
    return mergeObjects(given, seen, stored);
  if (Array.isArray(given) && Array.isArray(seen) && Array.isArray(stored)) {
    return mergeLists(given, seen, stored);
  }
  return given === seen && (given !== null || isMarked(stored)) ? stored : given;
}

function mergeObjects(given: Row, seen: Row, stored: Row): Row {
  const merged: Row = {};
  for (const [name, item] of Object.entries(given)) {
    const [before, kept] = [getOwn(seen, name), getOwn(stored, name)];
    if (kept !== undefined) setOwn(merged, name, mergeUnseen(item, before, kept));
    else if (item !== null || before !== null) setOwn(merged, name, item);
  }
  for (const [name, item] of Object.entries(stored)) {
    // What a member hides goes with it once it is changed.
    const shown = repeatedBy(name) ?? name;
    const [now, before] = [getOwn(given, shown), getOwn(seen, shown)];
    const stays =
      shown === name
        ? now === undefined && before === undefined
        : spelling(now) === spelling(before);
    if (stays) setOwn(merged, name, item);
  }
  return merged;
}

/**
 * An unchanged item is found wherever it has moved to. A changed one is taken for the item that stood
 * in its place only if it is more like that than like any other.
 */
function mergeLists(given: unknown[], seen: unknown[], stored: unknown[]): unknown[] {
  const [now, before] = [given.map(spelling), seen.map(spelling)];
  assertDistinct(
    now,
    before,
    stored.map((item, at) => (hasUnseen(seen[at], item) ? spelling(item) : "")),
  );
  const moved = new Map<string, number[]>();
  for (let at = seen.length - 1; at >= 0; at--) {
    if (now[at] === before[at]) continue;
    if (!moved.get(before[at]!)?.push(at)) moved.set(before[at]!, [at]);
  }
  const sources = now.map((text, at) => (text === before[at] ? at : moved.get(text)?.pop()));
  const gone = [...moved.values()].flat();
  const merge = (item: unknown, from: number): unknown =>
    mergeUnseen(item, seen[from], stored[from]);
  const lossy = gone.filter((from) => hasUnseen(seen[from], stored[from]));
  return given.map((item, at) => {
    if (sources[at] !== undefined) return merge(item, sources[at]);
    const likeness = (from: number): number => sharedParts(item, seen[from], seen);
    // One that has nothing in common with any of them is new.
    if (!lossy.some((from) => likeness(from) > 0)) return item;
    const isSure =
      gone.includes(at) && gone.every((from) => from === at || likeness(from) < likeness(at));
    return isSure ? merge(item, at) : refuse(UNSURE);
  });
}

/** Of items that are read alike and stored differently, nobody can tell which has moved or gone. */
function assertDistinct(now: string[], before: string[], wholes: string[]): void {
  const firsts = new Map<string, string>();
  const twins = new Set<string>();
  before.forEach((text, at) => {
    const whole = wholes[at]!;
    if (!firsts.has(text)) firsts.set(text, whole);
    else if (firsts.get(text) !== whole) twins.add(text);
  });
  for (const text of twins) {
    const [were, are] = [before, now].map((list) => list.filter((each) => each === text).length);
    if (are !== 0 && are !== were) refuse(ALIKE);
  }
}

const UNSURE =
  "has list items that hold more than was read of them, and an item that was both moved and " +
  "changed cannot be told from a new one. Move and change them in separate updates";

const ALIKE =
  "has list items that are read alike and stored differently, so some of them cannot be added or " +
  "removed. Change the list with SQL";

/** Whether `whole` has a member or a number that `part` does not give back. */
function hasUnseen(part: unknown, whole: unknown): boolean {
  if (typeof whole !== "object" || whole === null) return isRounded(whole);
  return Object.entries(whole).some(([name, item]) => {
    const known = typeof part === "object" && part !== null ? getOwn(part as Row, name) : undefined;
    return known === undefined || hasUnseen(known, item);
  });
}

/** How many members two items share, but for those that say nothing, since all of `list` have them. */
function sharedParts(a: unknown, b: unknown, list: readonly unknown[]): number {
  const partOf = (item: unknown, name: string): string | undefined =>
    typeof item === "object" && item !== null ? spelling(getOwn(item as Row, name)) : undefined;
  if (typeof a !== "object" || a === null) return 0;
  return Object.entries(a).filter(([name, item]) => {
    const has = (other: unknown): boolean => partOf(other, name) === spelling(item);
    return item !== null && has(b) && (list.length === 1 || !list.every(has));
  }).length;
}

/** A long number that has moved elsewhere in its document gets its digits there too. */
export function restoreMoved(merged: unknown, stored: unknown): unknown {
  const digits = new Map<number, Set<string>>();
  const plain = new Set<unknown>();
  JSON.stringify(stored, (_, item: unknown) => {
    plain.add(item);
    const rounded = roundedOf(item);
    if (rounded !== undefined)
      digits.set(rounded, (digits.get(rounded) ?? new Set()).add(item as string));
    return item;
  });
  if (digits.size === 0) return merged;
  return JSON.parse(JSON.stringify(merged), (_, item: unknown) => {
    const [only, another] = (!plain.has(item) && digits.get(item as number)) || [];
    if (another) refuse("has a number that was moved, and that several stored ones are read as");
    return only ?? item;
  });
}

/** The same whatever the order of its keys, which some databases do not keep. */
function spelling(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) =>
    isRecord(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : item,
  );
}
