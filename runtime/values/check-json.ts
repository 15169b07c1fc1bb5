import { isPlainObject } from "../util/objects.js";
import { checkString } from "./check-scalars.js";
import { expected, refuse, within } from "./invalid-value.js";
import { assertNotRounded } from "./json-digits.js";

/** Well below what SQLite's JSON functions (1000) and the call stack allow. */
export const MAX_JSON_DEPTH = 200;

/** Refuses whatever `JSON.stringify` would change or drop without a word, such as a Date or NaN. */
export function checkJson(value: unknown, depth = 0): unknown {
  if (depth === 0) assertNotRounded(value);
  if (value === null || typeof value === "boolean" || Number.isFinite(value)) return value;
  if (typeof value === "string") return checkString(value);
  checkDepth(depth);
  if (Array.isArray(value)) {
    for (const [index, item] of value.entries()) within(index, () => checkJson(item, depth + 1));
  } else if (isPlainObject(value)) {
    for (const [key, item] of Object.entries(value)) {
      // As for a row's fields, undefined means left out.
      if (item === undefined) continue;
      within(checkString(key), () => checkJson(item, depth + 1));
    }
  } else expected("a JSON value", value);
  return value;
}

export function checkDepth(depth: number): void {
  if (depth >= MAX_JSON_DEPTH) {
    refuse(`must not contain itself or be nested more than ${MAX_JSON_DEPTH} deep`);
  }
}
