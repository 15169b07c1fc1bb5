// A document is read without the members that its type lacks, and with its numbers as doubles.
// Writing it must not take those away, so it is merged with the text that it came from.
import { getOwn, isRecord, setOwn, type Row } from "../util/objects.js";
import { refuse } from "./invalid-value.js";
import {
  assertNotRounded,
  isMarked,
  losesDigits,
  noteIfRounded,
  parseMarked,
} from "./json-digits.js";

/** Only of the documents of which something was lost. */
const origins = new WeakMap<object, string>();

export function noteOrigin(value: unknown, text: string): void {
  if (typeof value === "number") noteIfRounded(value, text);
  else if (typeof value === "object" && value !== null) origins.set(value, text);
}

export function originOf(value: unknown): string | undefined {
  return origins.get(value as object);
}

/** For a step that makes a document anew. */
export function keepingOrigin<Rest extends unknown[]>(
  step: (value: unknown, ...rest: Rest) => unknown,
): typeof step {
  return (value, ...rest) => {
    const made = step(value, ...rest);
    const origin = originOf(value);
    if (origin !== undefined && typeof made === "object") noteOrigin(made, origin);
    return made;
  };
}

/** As `JSON.parse`, but the digits that it rounds away are kept for when the value is stored. */
export function parseWithOrigin(text: string): unknown {
  const value: unknown = JSON.parse(text);
  if (losesDigits(text)) noteOrigin(value, text);
  return value;
}

/** A document that was read and not changed, with all that its origin has, for `stringifyMarked`. */
export function withUnseen(value: unknown): unknown {
  assertNotRounded(value);
  const origin = originOf(value);
  if (origin !== undefined) return addUnseen(value, parseMarked(origin));
  // Where the database has arrays, each item has its own origin.
  return Array.isArray(value)
    ? value.map((item) => (originOf(item) ? withUnseen(item) : item))
    : value;
}

function addUnseen(value: unknown, stored: unknown): unknown {
  if (
    typeof value !== "object" ||
    value === null ||
    typeof stored !== "object" ||
    stored === null
  ) {
    return typeof value === "number" && isMarked(stored) ? stored : value;
  }
  if (Array.isArray(value))
    return value.map((item, at) => addUnseen(item, (stored as unknown[])[at]));
  const known = Object.entries(value).map(([name, item]) => [
    name,
    addUnseen(item, getOwn(stored as Row, name)),
  ]);
  return { ...stored, ...Object.fromEntries(known) };
}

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
    if (!Object.hasOwn(seen, name) && !Object.hasOwn(given, name)) setOwn(merged, name, item);
  }
  return merged;
}

/** An unchanged item is found wherever it has moved to, and a changed one only in its own place. */
function mergeLists(given: unknown[], seen: unknown[], stored: unknown[]): unknown[] {
  const [now, before] = [given.map(spelling), seen.map(spelling)];
  const moved = new Map<string, number[]>();
  for (let at = seen.length - 1; at >= 0; at--) {
    if (now[at] === before[at]) continue;
    if (!moved.get(before[at]!)?.push(at)) moved.set(before[at]!, [at]);
  }
  const sources = now.map((text, at) => (text === before[at] ? at : moved.get(text)?.pop()));
  const gone = [...moved.values()].flat();
  const merge = (item: unknown, from: number): unknown =>
    mergeUnseen(item, seen[from], stored[from]);
  // Only a changed item that would take something from a former one needs to be told from the others.
  const lossy = gone.filter((from) => hasUnseen(seen[from], stored[from]));
  return given.map((item, at) => {
    if (sources[at] !== undefined) return merge(item, sources[at]);
    const rivals = lossy.filter((from) => hasUnseen(item, merge(item, from)));
    if (rivals.length === 0) return item;
    const likeness = (from: number): number => sharedParts(item, seen[from]);
    const isSure =
      given.length === seen.length
        ? gone.includes(at) && gone.every((from) => likeness(from) <= likeness(at))
        : gone.includes(at) && gone.every((from) => from === at || likeness(from) < likeness(at));
    return isSure ? merge(item, at) : refuse(UNSURE);
  });
}

const UNSURE =
  "has list items that hold more than was read of them, and an item that was both moved and " +
  "changed cannot be told from a new one. Move and change them in separate updates";

/** Whether `whole` has a member or a number that `part` does not give back. */
function hasUnseen(part: unknown, whole: unknown): boolean {
  if (typeof whole !== "object" || whole === null) return isMarked(whole);
  return Object.entries(whole).some(([name, item]) => {
    const known = typeof part === "object" && part !== null ? getOwn(part as Row, name) : undefined;
    return known === undefined || hasUnseen(known, item);
  });
}

function sharedParts(a: unknown, b: unknown): number {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return 0;
  return Object.entries(a).filter(
    ([name, item]) => spelling(item) === spelling(getOwn(b as Row, name)),
  ).length;
}

/** The same whatever the order of its keys, which some databases do not keep. */
function spelling(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) =>
    isRecord(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : item,
  );
}
