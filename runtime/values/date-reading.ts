// A Date stops at milliseconds, and a column may not. So a Date that was read keeps what it was read
// from, out of sight, and stands for just that value when it is written or compared.
import type { DatetimeStorage, ValueType } from "./value-type.js";

export const TOO_FINE = "is finer than its column, which would cut it. Declare it as datetime(6)";

/** A column, as one database holds it. */
export interface Origin {
  readonly type: ValueType;
  readonly dialect: string;
  readonly storage: DatetimeStorage;
  /** The database keeps whatever text it is given, so two spellings of an instant are two values. */
  readonly keepsSpelling?: boolean;
}

export interface Reading {
  /** What the Date held then. One that has been changed since is just a Date. */
  readonly time: number;
  /** Absent where the Date shows all that was stored. */
  readonly raw: unknown;
  /** Absent there too, and for text from a file or a form. */
  readonly origin: Origin | undefined;
  /** It is from a column that identifies rows, or that refers to one. */
  readonly isKey: boolean;
}

interface Readings {
  set(date: Date, reading: Reading): void;
  get(date: Date): Reading | undefined;
}

/** Its constructor returns the object that it is given, which then gets a subclass's fields. */
class Given {
  constructor(target: object) {
    return target;
  }
}

/** A private field costs a tenth of an entry in a WeakMap, and no comparison or printer sees it. */
class ReadDate extends Given {
  #reading: Reading | undefined;

  static set(date: object, reading: Reading): void {
    (#reading in date ? date : new ReadDate(date)).#reading = reading;
  }

  static get(date: object): Reading | undefined {
    return #reading in date ? date.#reading : undefined;
  }
}

// The commands and a project's generated code may each have their own copy of the runtime.
const readings = ((globalThis as Record<symbol, Readings>)[Symbol.for("dsmc.dateReadings")] ??=
  ReadDate);

export function readFrom(date: Date, raw: unknown, origin?: Origin, isKey = false): Date {
  readings.set(date, { time: date.getTime(), raw, origin, isKey });
  return date;
}

export function readingOf(date: Date): Reading | undefined {
  const reading = readings.get(date);
  return reading?.time === date.getTime() ? reading : undefined;
}

/** The digits that follow the milliseconds in a stored value: none, or three at the least. */
export function finerDigits(raw: unknown): string {
  const digits = typeof raw === "string" ? /:\d\d\.\d{3}(\d*[1-9])/.exec(raw)?.[1] : undefined;
  return digits?.padEnd(3, "0") ?? "";
}

/** The same for a reading, with any zeros at the end where those are part of the value. */
export function digitsKept({ raw, origin }: Partial<Reading>): string {
  if (origin && !origin.keepsSpelling) return finerDigits(raw);
  return /:\d\d\.\d{3}(\d+)/.exec(String(raw))?.[1] ?? "";
}

/**
 * How a file says that SQL text has `.000` after its seconds, which a repository leaves off. Any
 * reader takes the offset for UTC, and hardly any writer uses it.
 */
export const PADDED_INSTANT = /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d\.000)-00:00$/;

/** That spelling, for a value that was read from such text. */
export function paddedInstant(value: unknown): string | undefined {
  const reading = value instanceof Date ? readingOf(value) : undefined;
  const raw = reading?.origin?.keepsSpelling ? String(reading.raw) : "";
  return /^.{10} .{8}\.000$/.test(raw) ? `${raw.replace(" ", "T")}-00:00` : undefined;
}
