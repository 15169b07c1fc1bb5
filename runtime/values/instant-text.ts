// The everyday spellings of an instant, read and written digit by digit. That takes a fraction of
// the time of `new Date(text)` and `toISOString`, which would be the largest costs of a row.

const DAY = 86_400_000;
/** The Gregorian calendar repeats after 400 years. */
const DAYS_IN_ERA = 146_097;
/** From 0000-03-01. With March as the first month, a leap day is the last of its year. */
const EPOCH_DAY = 719_468;

const [ZERO, DASH, PLUS, COLON, POINT, SPACE, T, Z] = [48, 45, 43, 58, 46, 32, 84, 90];

export function daysInMonth(year: number, month: number): number {
  if (month === 2) return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
  if (month === 4 || month === 6 || month === 9 || month === 11) return 30;
  return month >= 1 && month <= 12 ? 31 : 0;
}

/**
 * Milliseconds since 1970 for `2026-01-31T13:05:00`, with a space or a T, any fraction, and Z, an
 * offset in hours and minutes, or nothing. NaN for all other text, valid or not.
 */
export function readPlainInstant(text: string): number {
  const { length } = text;
  if (length < 19 || !hasSeparators(text)) return NaN;
  const year = pairAt(text, 0) * 100 + pairAt(text, 2);
  const month = pairAt(text, 5);
  const day = pairAt(text, 8);
  const hour = pairAt(text, 11);
  const minute = pairAt(text, 14);
  const second = pairAt(text, 17);
  if (year < 1 || day < 1 || day > daysInMonth(year, month)) return NaN;
  if ((hour | minute | second) < 0 || hour > 23 || minute > 59 || second > 59) return NaN;

  let end = 19;
  let milliseconds = 0;
  if (end < length && text.charCodeAt(end) === POINT) {
    for (let worth = 100; ++end < length; worth = (worth / 10) | 0) {
      const value = text.charCodeAt(end) - ZERO;
      if (value < 0 || value > 9) break;
      milliseconds += value * worth;
    }
    if (end === 20) return NaN;
  }
  const minutes = hour * 60 + minute - offsetAt(text, end);
  return daysSinceEpoch(year, month, day) * DAY + (minutes * 60 + second) * 1000 + milliseconds;
}

/** What `toISOString` gives. */
export function isoText(date: Date): string {
  const time = date.getTime();
  // It has six digits for other years, and an error for an invalid date.
  if (!(time >= -62_135_596_800_000 && time < 253_402_300_800_000)) return date.toISOString();
  const days = Math.floor(time / DAY);
  const ofDay = (time - days * DAY) | 0;

  // https://howardhinnant.github.io/date_algorithms.html#civil_from_days
  const era = whole(days + EPOCH_DAY, DAYS_IN_ERA);
  const ofEra = days + EPOCH_DAY - era * DAYS_IN_ERA;
  const leapDays = whole(ofEra, 1460) - whole(ofEra, 36_524) + whole(ofEra, 146_096);
  const yearOfEra = whole(ofEra - leapDays, 365);
  const ofYear = ofEra - daysBeforeYear(yearOfEra);
  const fromMarch = whole(5 * ofYear + 2, 153);
  const day = ofYear - daysBeforeMonth(fromMarch) + 1;
  const month = fromMarch < 10 ? fromMarch + 3 : fromMarch - 9;
  const year = era * 400 + yearOfEra + (month <= 2 ? 1 : 0);

  const hour = whole(ofDay, 3_600_000);
  const minute = whole(ofDay, 60_000) % 60;
  const second = whole(ofDay, 1000) % 60;
  // One flat string: joined pieces would have to be flattened again before a driver reads them.
  // prettier-ignore
  return String.fromCharCode(
    digit(year, 1000), digit(year, 100), digit(year, 10), digit(year, 1), DASH,
    digit(month, 10), digit(month, 1), DASH, digit(day, 10), digit(day, 1), T,
    digit(hour, 10), digit(hour, 1), COLON, digit(minute, 10), digit(minute, 1), COLON,
    digit(second, 10), digit(second, 1), POINT,
    digit(ofDay, 100), digit(ofDay, 10), digit(ofDay, 1), Z,
  );
}

function hasSeparators(text: string): boolean {
  const middle = text.charCodeAt(10);
  return (
    text.charCodeAt(4) === DASH &&
    text.charCodeAt(7) === DASH &&
    (middle === T || middle === SPACE) &&
    text.charCodeAt(13) === COLON &&
    text.charCodeAt(16) === COLON
  );
}

/** Two digits as a number. Anything else gives one so far below zero that a year stays there. */
function pairAt(text: string, at: number): number {
  const tens = text.charCodeAt(at) - ZERO;
  const ones = text.charCodeAt(at + 1) - ZERO;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : -10_000;
}

/** Minutes east of Greenwich, or NaN. */
function offsetAt(text: string, at: number): number {
  const size = text.length - at;
  if (size === 0) return 0;
  const sign = text.charCodeAt(at);
  if (size === 1) return sign === Z ? 0 : NaN;
  if (size !== 3 && (size !== 6 || text.charCodeAt(at + 3) !== COLON)) return NaN;
  const minutes = pairAt(text, at + 1) * 60 + (size === 6 ? pairAt(text, at + 4) : 0);
  if (minutes < 0) return NaN;
  if (sign === PLUS) return minutes;
  return sign === DASH ? 0 - minutes : NaN;
}

function daysSinceEpoch(year: number, month: number, day: number): number {
  const years = month > 2 ? year : year - 1;
  return daysBeforeYear(years) + daysBeforeMonth((month + 9) % 12) + day - 1 - EPOCH_DAY;
}

function daysBeforeYear(year: number): number {
  return year * 365 + whole(year, 4) - whole(year, 100) + whole(year, 400);
}

function daysBeforeMonth(fromMarch: number): number {
  return whole(153 * fromMarch + 2, 5);
}

function whole(dividend: number, divisor: number): number {
  return (dividend / divisor) | 0;
}

function digit(number: number, worth: number): number {
  return ZERO + (whole(number, worth) % 10);
}
