// SQLite's `strftime` rounds to milliseconds, which would make a time that was read name another.
import { digitsKept } from "../../values/date-reading.js";
import { instantText } from "../../values/datetime-codec.js";
import { parseInstant } from "../../values/datetime.js";
import { InvalidValue } from "../../values/invalid-value.js";

const SPACED = String.raw`strftime\('%Y-%m-%d %H:%M:%f', \?\)`;
const STORED_PARAMETER = new RegExp(String.raw`replace\(${SPACED}, '\.000', ''\)`, "g");
const COMPARED_PARAMETER = new RegExp(SPACED, "g");
const COLUMN = /strftime\('%Y-%m-%dT%H:%M:%fZ', ((?:"(?:[^"]|"")+"\.)?"(?:[^"]|"")+")\)/g;

/** A quote in a string is doubled, so none of these is found inside one. */
export function unrounded(query: string): string {
  return query
    .replace(STORED_PARAMETER, "replace(replace(replace(?, 'T', ' '), '.000Z', ''), 'Z', '')")
    .replace(COMPARED_PARAMETER, "replace(rtrim(?, 'Z'), 'T', ' ')")
    .replace(COLUMN, "coalesce(iif(length($1) > 23, dsm_fine_instant($1), NULL), $&)");
}

/** ISO text with every digit, for a time that has more than three. */
export function fineInstant(text: string): string | null {
  const finer = digitsKept({ raw: text });
  try {
    return finer === "" ? null : instantText(parseInstant(text), finer);
  } catch (error) {
    if (error instanceof InvalidValue) return null;
    throw error;
  }
}
