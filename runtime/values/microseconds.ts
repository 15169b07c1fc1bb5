// A `datetime(6)` is text of one width, in UTC, so it compares and sorts as its instants do.
import { checkDate, checkDatetime } from "./check-scalars.js";
import type { Codec } from "./codec.js";
import { finerDigits } from "./date-reading.js";
import { parseInstant } from "./datetime.js";
import { isoText } from "./instant-text.js";
import { expected, refuse } from "./invalid-value.js";

const EXAMPLE = "2026-01-31T13:05:00.123456Z";
const INSTANT = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d(:[0-5]\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;

/** `finer` are the three digits after the milliseconds. */
export function microsecondText(date: Date, finer = ""): string {
  return `${isoText(date).slice(0, -1)}${finer || "000"}Z`;
}

/** ISO 8601 with a zone. Nothing for other text. */
export function parseZonedInstant(text: string): Date | undefined {
  const match = INSTANT.exec(text);
  if (!match) return undefined;
  checkDate(match[1]);
  return new Date(text);
}

export function checkMicroseconds(value: unknown): string {
  if (typeof value !== "string") expected(`a date and time as text, such as "${EXAMPLE}"`, value);
  const date = parseZonedInstant(value) ?? refuse(`must be a date and time, such as ${EXAMPLE}`);
  const finer = finerDigits(value);
  if (finer.length > 3) refuse("must be no finer than a microsecond");
  return microsecondText(checkDatetime(date), finer);
}

function decode(raw: unknown): string {
  return microsecondText(parseInstant(raw), finerDigits(raw).slice(0, 3));
}

export const microsecondCodecs: Readonly<Record<"iso" | "sqlText", Codec>> = {
  iso: { encode: (text) => text, decode },
  sqlText: {
    encode: (text) => (text as string).replace("T", " ").replace(/(\.000000)?Z$/, ""),
    decode,
  },
};
