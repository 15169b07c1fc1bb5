// Each check refuses what some backend could not keep exactly, and gives the value's one spelling.
import { formatDecimal, parseDecimal, type DecimalParts } from "./decimal.js";
import { daysInMonth } from "./instant-text.js";
import { expected, refuse } from "./invalid-value.js";
import type { DecimalType } from "./value-type.js";

const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const DATE = /^(\d{4})-(\d\d)-(\d\d)$/;
const TIME = /^((?:[01]\d|2[0-3]):[0-5]\d)(?::([0-5]\d)(\.\d{1,6})?)?$/;
const FIRST_INSTANT = Date.parse("0001-01-01T00:00:00.000Z");
const LAST_INSTANT = Date.parse("9999-12-31T23:59:59.999Z");

export function checkInt(value: unknown): number {
  if (typeof value === "number" && (value | 0) === value) return value | 0;
  checkWhole(value);
  return refuse("must be from -2147483648 to 2147483647");
}

export function checkLong(value: unknown): number {
  const whole = checkWhole(value);
  if (!Number.isSafeInteger(whole)) refuse("must be from -9007199254740991 to 9007199254740991");
  return whole;
}

function checkWhole(value: unknown): number {
  const number = checkFloat(value);
  return Number.isInteger(number) ? number : refuse("must be a whole number");
}

export function checkBigint(value: unknown): bigint {
  if (typeof value !== "bigint") expected("a bigint", value);
  return BigInt.asIntN(64, value) === value ? value : refuse("must fit in 64 bits");
}

export function checkFloat(value: unknown): number {
  if (typeof value !== "number" || !Number.isFinite(value)) expected("a number", value);
  // Adding zero turns -0, which SQLite does not keep, into 0.
  return value + 0;
}

export function checkBool(value: unknown): boolean {
  return typeof value === "boolean" ? value : expected("true or false", value);
}

export function checkString(value: unknown): string {
  if (typeof value !== "string") expected("text", value);
  if (value.includes("\0")) refuse("must not contain the NUL character");
  if (!value.isWellFormed()) refuse("must not contain half of a surrogate pair");
  return value;
}

export function checkLength(text: string, length: number): string {
  if (text.length > length && countCharacters(text) > length) {
    refuse(`must have at most ${length} characters`);
  }
  return text;
}

/** Code points, as the databases count them. */
export function countCharacters(text: string): number {
  let count = text.length;
  for (let index = 0; index < text.length; index++) {
    if ((text.charCodeAt(index) & 0xfc00) === 0xdc00) count--;
  }
  return count;
}

export function checkUuid(value: unknown): string {
  if (typeof value !== "string") expected("a UUID as text", value);
  return UUID.test(value) ? value.toLowerCase() : refuse("must be a UUID");
}

export function checkBytes(value: unknown): Uint8Array {
  return value instanceof Uint8Array ? value : expected("a Uint8Array", value);
}

export function decimalPartsOf(value: unknown): DecimalParts {
  if (typeof value !== "string") expected('a decimal as text, such as "9.50"', value);
  return parseDecimal(value) ?? refuse("must be a decimal number, such as 9.50");
}

export function checkDecimal(value: unknown, { precision, scale }: DecimalType): string {
  const parts = decimalPartsOf(value);
  if (parts.fraction.length > scale) refuse(`must have at most ${scale} decimals`);
  if (parts.whole.length > precision - scale) {
    refuse(`must have at most ${precision - scale} digits before the decimal point`);
  }
  return formatDecimal(parts, scale);
}

export function checkDatetime(value: unknown): Date {
  if (!(value instanceof Date)) expected("a Date", value);
  if (Number.isNaN(value.getTime())) refuse("must be a valid date");
  return isInYears(value) ? value : refuse("must be in the years 1 to 9999");
}

export function isInYears(date: Date): boolean {
  const time = date.getTime();
  return time >= FIRST_INSTANT && time <= LAST_INSTANT;
}

export function checkDate(value: unknown): string {
  if (typeof value !== "string") expected('a date as text, such as "2026-01-31"', value);
  const match = DATE.exec(value) ?? refuse("must be a date, such as 2026-01-31");
  const [year, month, day] = [Number(match[1]), Number(match[2]), Number(match[3])];
  if (year < 1 || day < 1 || day > daysInMonth(year, month)) refuse("must be a day that exists");
  return value;
}

export function checkTime(value: unknown): string {
  if (typeof value !== "string") expected('a time as text, such as "13:05:00"', value);
  const match = TIME.exec(value) ?? refuse("must be a time of day, such as 13:05:00");
  const [, minutes, seconds = "00", fraction = ""] = match;
  return `${minutes}:${seconds}${fraction.replace(/\.?0*$/, "")}`;
}
