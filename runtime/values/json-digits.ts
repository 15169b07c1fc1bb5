// JSON.parse rounds a number to a double. Here such a number rides through a tree as marked text,
// and a member that a later one hides rides under a marked name.
import { BoundedCache } from "../util/bounded-cache.js";
import { isRecord, type Row } from "../util/objects.js";
import { refuse } from "./invalid-value.js";
import { hiddenKeys } from "./json-repeats.js";

export const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*)/g;

/** The end of a number that may not come back as written: too long for a double, 1e3, or 1.0. */
const UNUSUAL_NUMBER = /(?:[\d.]{16}|\d[eE][+-]?\d+|\.\d*0|-0)(?=[\s,\]}]|$)/;

/** At random, so that no text of a user's starts with it. */
const MARK = `${Math.random().toString(36).slice(2)}${Math.random().toString(36).slice(2)}#`;
const MARKED = new RegExp(`"${MARK}([^"]+)"`, "g");
const KEY_MARK = `${MARK.slice(0, -1)}@`;
const MARKED_KEY = new RegExp(`${KEY_MARK}\\d*:`, "g");

/** Numbers that were a whole value, and so have no object by which their origin could be known. */
const roundedValues = new BoundedCache<number, true>(10_000);

export function mayHaveUnusualNumber(text: string): boolean {
  return UNUSUAL_NUMBER.test(text);
}

/** Whether a number in this text would be written back differently. To some readers, 1.0 is not 1. */
export function losesDigits(text: string): boolean {
  if (!mayHaveUnusualNumber(text)) return false;
  for (const [, number] of text.matchAll(STRING_OR_NUMBER)) {
    if (number && String(Number(number)) !== number) return true;
  }
  return false;
}

/** The same for all spellings of one number. */
function significance(number: string): string {
  const [mantissa = "", exponent = 0] = number.replace(/^-/, "").split(/e/i);
  const [whole = "", fraction = ""] = mantissa.split(".");
  const digits = whole + fraction;
  const start = digits.search(/[^0]/);
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return start < 0 ? "0" : `${digits.slice(start, end)}e${whole.length - start + Number(exponent)}`;
}

/** Marks each number that JavaScript would spell differently, and each key that it would drop. */
export function parseMarked(text: string): unknown {
  const hidden = new Set(hiddenKeys(text));
  function mark(token: string, number: string | undefined, at: number): string {
    if (hidden.has(at)) return `"${KEY_MARK}${at}:${token.slice(1)}`;
    return number && String(Number(number)) !== number ? `"${MARK}${number}"` : token;
  }
  return JSON.parse(text.replace(STRING_OR_NUMBER, mark));
}

/** The key that a marked one repeats. */
export function repeatedBy(key: string): string | undefined {
  return key.startsWith(KEY_MARK) ? key.slice(key.indexOf(":") + 1) : undefined;
}

/** Hidden members go first. The others are marked too, or a key such as "1" would jump ahead. */
function hiddenFirst(_: string, value: unknown): unknown {
  if (!isRecord(value)) return value;
  const members = Object.entries(value);
  const hidden = members.filter(([key]) => repeatedBy(key) !== undefined);
  if (hidden.length === 0) return value;
  const ordered: Row = Object.fromEntries(hidden);
  for (const [key, item] of members)
    if (repeatedBy(key) === undefined) ordered[`${KEY_MARK}:${key}`] = item;
  return ordered;
}

export function isMarked(value: unknown): boolean {
  return typeof value === "string" && value.startsWith(MARK);
}

/** The digits of a marked number. Anything else stays as it is. */
export function unmarked(value: unknown): unknown {
  return isMarked(value) ? (value as string).slice(MARK.length) : value;
}

/** Whether a marked number is read as another number, and not just in another spelling. */
export function isRounded(value: unknown): boolean {
  if (!isMarked(value)) return false;
  const text = (value as string).slice(MARK.length);
  return significance(String(Number(text))) !== significance(text);
}

/** The double that a rounded number is read as, unless that is short enough to be there by chance. */
export function roundedOf(value: unknown): number | undefined {
  if (!isRounded(value)) return undefined;
  const read = Number((value as string).slice(MARK.length));
  return String(read).length >= 15 ? read : undefined;
}

export function stringifyMarked(value: unknown): string {
  let text = JSON.stringify(value);
  if (text.includes(KEY_MARK)) text = JSON.stringify(value, hiddenFirst).replace(MARKED_KEY, "");
  return text.includes(MARK) ? text.replace(MARKED, "$1") : text;
}

export function noteIfRounded(value: number, text: string): void {
  if (significance(text.trim()) !== significance(String(value))) roundedValues.set(value, true);
}

export function assertNotRounded(value: unknown): void {
  if (typeof value !== "number" || !roundedValues.get(value)) return;
  refuse("was read from a number that has more digits than JavaScript keeps, and would lose them");
}
