// A document is read without the members that its type lacks, and with its numbers as doubles.
// Writing it must not take those away, so it remembers the text that it came from.
import { getOwn, type Row } from "../util/objects.js";
import {
  assertNotRounded,
  isMarked,
  losesDigits,
  noteIfRounded,
  parseMarked,
} from "./json-digits.js";
import { repeatsKey } from "./json-repeats.js";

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

/** Whether `parsed`, which `JSON.parse` made of `text`, lacks digits or members of it. */
export function losesSomething(text: string, parsed: unknown): boolean {
  return losesDigits(text) || repeatsKey(text, parsed);
}

/** As `JSON.parse`, but what it leaves out is kept for when the value is stored. */
export function parseWithOrigin(text: string): unknown {
  const value: unknown = JSON.parse(text);
  if (losesSomething(text, value)) noteOrigin(value, text);
  return value;
}

/** A document that was read and not changed, with all that its origin has, for `stringifyMarked`. */
export function withUnseen(value: unknown): unknown {
  assertNotRounded(value);
  const origin = originOf(value);
  return origin === undefined ? value : addUnseen(value, parseMarked(origin));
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
