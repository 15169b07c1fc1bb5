// SQLite's `strftime` rounds to milliseconds, which would make a time that was read name another.
import { rewriteSql, type Rewrite } from "../../sql-text/rewrite.js";
import { digitsKept } from "../../values/date-reading.js";
import { instantText } from "../../values/datetime-codec.js";
import { parseInstant } from "../../values/datetime.js";
import { InvalidValue } from "../../values/invalid-value.js";
import { sqliteSyntax } from "./sql-syntax.js";

const SPACED = "strftime('%Y-%m-%d %H:%M:%f', ?)";
const ISO = "strftime('%Y-%m-%dT%H:%M:%fZ', COLUMN)";

/** A parameter that is stored, one that is compared, and a column. */
const REWRITES: readonly Rewrite[] = [
  [
    `replace(${SPACED}, '.000', '')`,
    "replace(replace(replace(?, 'T', ' '), '.000Z', ''), 'Z', '')",
  ],
  [SPACED, "replace(rtrim(?, 'Z'), 'T', ' ')"],
  [ISO, `coalesce(iif(length(COLUMN) > 23, dsm_fine_instant(COLUMN), NULL), ${ISO})`],
];

export function unrounded(query: string): string {
  return rewriteSql(query, sqliteSyntax, REWRITES);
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
