// The spellings of dates and times that people and spreadsheets use.
import {
  checkDate,
  checkDatetime,
  checkTime,
  PADDED_INSTANT,
  refuse,
} from "../../../../runtime/for-compiler.js";
import { Ambiguous, type Conventions } from "./conventions.js";

const MONTHS =
  "january february march april may june july august september october november december".split(
    " ",
  );
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const CLOCK = /^(\d\d?)(?::(\d\d)(?::(\d\d)(?:[.,](\d+))?)?)? ?(?:([ap])\.?m\.?)?$/i;
const DAY_AND_TIME =
  /^(.+?)(?:(?:T|,? (?:at )?)(\d\d?:\d\d[\d:.,]*(?: ?[ap]\.?m\.?)?) ?(Z|UTC|GMT)?([+-]\d\d?(?::?\d\d)?)?)?$/i;
const EXACT_INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3,}Z$/;
/** As in Excel. */
const FIRST_SHORT_YEAR = 1930;
const DAY = 86_400_000;

export function plainDate(text: string, conventions: Conventions): string {
  const [, day = "", time] = DAY_AND_TIME.exec(tidy(text)) ?? [];
  if (time !== undefined && plainTime(time) !== "00:00:00") refuse("must be a date with no time");
  return readDay(day, conventions);
}

export function plainTime(text: string): string {
  const [, hour, minute, second = "00", fraction, half] = CLOCK.exec(tidy(text)) ?? [];
  if (hour === undefined || (half ? Number(hour) > 12 : minute === undefined))
    return checkTime(text);
  const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : hour;
  const decimals = fraction?.replace(/(?<!0)0+$/, "");
  return checkTime(
    `${padded(hours, 2)}:${minute ?? "00"}:${second}${decimals ? `.${decimals}` : ""}`,
  );
}

export function plainInstant(text: string, conventions: Conventions): string {
  if (EXACT_INSTANT.test(text) || PADDED_INSTANT.test(text)) return text;
  const [, day = "", time = "0:00", utc, offset] = DAY_AND_TIME.exec(tidy(text)) ?? [];
  const clock = plainTime(time);
  const finer = clock.slice("00:00:00.000".length);
  const onTheClock = Date.parse(`${readDay(day, conventions)}T${clock}Z`);
  const instant =
    utc || offset ? onTheClock - offsetOf(offset ?? "") : inTimeZone(onTheClock, conventions);
  return checkDatetime(new Date(instant))
    .toISOString()
    .replace("Z", `${finer && finer.padEnd(3, "0")}Z`);
}

function tidy(text: string): string {
  return text.replace(/\s+/g, " ").replace(WEEKDAY, "");
}

function padded(number: string | number, length: number): string {
  return String(number).padStart(length, "0");
}

function readDay(text: string, conventions: Conventions): string {
  const [year = "", month = "", day = ""] = yearMonthDay(text, conventions) ?? [];
  if (/^\d{5}(\.\d+)?$/.test(text)) {
    refuse("must be a date, not a spreadsheet's number for one: format the column as dates");
  }
  if (year.length !== 2) return checkDate(`${year}-${padded(month, 2)}-${padded(day, 2)}`);
  conventions.notes.add(`Years with two digits were read as 1930 to 2029.`);
  const full = 1900 + Number(year) + (1900 + Number(year) < FIRST_SHORT_YEAR ? 100 : 0);
  return checkDate(`${full}-${padded(month, 2)}-${padded(day, 2)}`);
}

function yearMonthDay(text: string, conventions: Conventions): string[] | undefined {
  const compact = /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (compact) return compact.slice(1);
  const parts = text
    .replace(/(?<=\d)(?:st|nd|rd|th)\b(?: of)?/i, "")
    .split(/[-/.,年月日 ]+/)
    .filter(Boolean);
  if (parts.length !== 3) return undefined;
  const [first, second, third] = parts as [string, string, string];
  const month = (part: string): string => String(monthNamed(part) || part);
  const isYearFirst = first.length === 4 && !monthNamed(first);
  if (isYearFirst || (conventions.options.dates === "ymd" && third.length <= 2)) {
    return [first, month(second), third];
  }
  if (monthNamed(first)) return [third, month(first), second];
  if (monthNamed(second)) return [third, month(second), first];
  if (!parts.every((part) => /^\d+$/.test(part))) return undefined;
  const dayFirst = isDayFirst(Number(first), Number(second), text.includes("."), conventions);
  return dayFirst ? [third, second, first] : [third, first, second];
}

/** From 1, or 0 for what names no month. */
function monthNamed(word: string): number {
  return word.length < 3 ? 0 : MONTHS.findIndex((name) => name.startsWith(word.toLowerCase())) + 1;
}

function isDayFirst(
  first: number,
  second: number,
  dotted: boolean,
  conventions: Conventions,
): boolean {
  const { dates } = conventions.options;
  if (dates === "dmy" || dates === "mdy") return dates === "dmy";
  if (first > 12 || second > 12) {
    if (first <= 12 || second <= 12) conventions.seenOrders.add(first > 12 ? "dmy" : "mdy");
    return first > 12;
  }
  if (first === second) return true;
  const { dateOrder, isSurveyed, seenOrders } = conventions;
  // Wherever dates are written with dots, the day comes first.
  const order = dateOrder ?? (dotted && isSurveyed && seenOrders.size === 0 ? "dmy" : undefined);
  if (order !== "dmy" && order !== "mdy") {
    throw new Ambiguous(
      "could have the day or the month first. Say which: --dates dmy or --dates mdy",
    );
  }
  conventions.notes.add(`Dates were read with the ${order === "dmy" ? "day" : "month"} first.`);
  return order === "dmy";
}

/** In milliseconds, from `+05:30`, `-0800` or `GMT+1`. */
function offsetOf(text: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /([+-])(\d\d?)(?::?(\d\d))?(?::(\d\d))?$/.exec(text) ?? [];
  if (Number(hours) > 23 || Number(minutes) > 59) refuse("must have an offset such as +05:30");
  const total = (Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds);
  return total * (sign === "-" ? -1000 : 1000);
}

function inTimeZone(onTheClock: number, { timeZone, notes }: Conventions): number {
  if (!timeZone) {
    notes.add("Times with no zone were read as UTC. --time-zone names another.");
    return onTheClock;
  }
  const { name: zone, clock } = timeZone;
  notes.add(`Times with no zone were read as ${zone}.`);
  const offsetAt = (instant: number): number => offsetOf(clock.format(instant));
  const offsets = new Set([offsetAt(onTheClock - DAY), offsetAt(onTheClock + DAY)]);
  const [offset, another] = [...offsets].filter((each) => offsetAt(onTheClock - each) === each);
  if (offset !== undefined && another === undefined) return onTheClock - offset;
  const how = offset === undefined ? "is skipped" : "comes twice";
  return refuse(`${how} when the clocks change in ${zone}: write its offset too, such as +01:00`);
}
