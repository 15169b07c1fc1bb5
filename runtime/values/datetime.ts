import { readPlainInstant } from "./instant-text.js";
import { refuse } from "./invalid-value.js";

// ISO 8601 and SQL's spelling of it. PostgreSQL adds seconds to the offsets of old local times,
// and west of Greenwich it shows the first hours of the year 1 as 1 BC.
const INSTANT =
  /^(\d{4,5})-(\d\d)-(\d\d)(?:[T ](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?)? ?(?:Z|([+-])(\d\d)(?::?(\d\d))?(?::(\d\d))?)?( BC)?$/;

/** Text with no offset is in UTC, whatever the zone of the process. */
export function parseInstant(raw: unknown): Date {
  const time = typeof raw === "string" ? readPlainInstant(raw) : NaN;
  return Number.isNaN(time) ? parseAnyInstant(raw) : new Date(time);
}

function parseAnyInstant(raw: unknown): Date {
  const match = (typeof raw === "string" && INSTANT.exec(raw)) || refuse("is not a date and time");
  const part = (index: number): number => Number(match[index] ?? 0);
  const date = new Date(0);
  date.setUTCFullYear(match[12] ? 1 - part(1) : part(1), part(2) - 1, part(3));
  if (date.getUTCMonth() !== part(2) - 1) refuse("is not a day that exists");
  // The databases take 24:00 and a leap second.
  if (part(4) * 60 + part(5) > 24 * 60 || part(5) > 59 || part(6) > 60) {
    refuse("is not a time of day that exists");
  }
  const milliseconds = Number((match[7] ?? "").slice(0, 3).padEnd(3, "0"));
  const offset = (part(9) * 3600 + part(10) * 60 + part(11)) * (match[8] === "-" ? -1 : 1);
  date.setUTCHours(part(4), part(5), part(6) - offset, milliseconds);
  return date;
}
