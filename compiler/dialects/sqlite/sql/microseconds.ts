// SQLite's own functions stop at milliseconds, so a `datetime(6)` is worked on as text.
import { call, concatenate, infix, type Part, type Sql } from "../../shared/sql/fragment.js";

/** What follows the seconds and their fraction: an offset, a Z or nothing. */
const zoneOf = (text: Part): Sql => call("ltrim", call("substr", text, 20), "'.0123456789'");

export function fractionOf(text: Part): Sql {
  const length = infix(infix(call("length", text), "-", 20), "-", call("length", zoneOf(text)));
  return call("substr", text, 21, call("max", length, 0));
}

/** From any spelling of an instant. */
export function microsecondText(text: Part): Sql {
  const seconds = concatenate(call("substr", text, 1, 19), zoneOf(text));
  const fraction = call("substr", concatenate(fractionOf(text), "'000000'"), 1, 6);
  return concatenate(call("strftime", "'%Y-%m-%dT%H:%M:%S.'", seconds), fraction, "'Z'");
}

/** With a space for the T, no Z, and all of its digits. */
export function spacedText(instant: Part): Sql {
  return call("replace", call("rtrim", instant, "'Z'"), "'T'", "' '");
}

export function microsecondSqlText(instant: Part): Sql {
  return call("replace", spacedText(instant), "'.000000'", "''");
}

export const widened = (instant: Part): Sql =>
  concatenate(call("substr", instant, 1, 23), "'000Z'");

export const narrowed = (instant: Part): Sql => concatenate(call("substr", instant, 1, 23), "'Z'");
