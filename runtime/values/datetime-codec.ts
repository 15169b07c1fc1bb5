import type { Codec } from "./codec.js";
import {
  digitsKept,
  finerDigits,
  PADDED_INSTANT,
  readFrom,
  readingOf,
  type Origin,
} from "./date-reading.js";
import { parseInstant } from "./datetime.js";
import { isoText } from "./instant-text.js";
import { refuse } from "./invalid-value.js";
import { microsecondCodecs } from "./microseconds.js";
import type { DatetimeType } from "./value-type.js";

const [ZERO, NINE, POINT, SPACE, T, Z] = [48, 57, 46, 32, 84, 90];

/** How a `Date` is held in one kind of storage. */
interface Form {
  /** `finer` are the digits after the milliseconds, which only text takes. */
  write(date: Date, finer: string): string | number;
  read(raw: unknown): Date;
  /** Whether `write` gives this back, with no finer digits. */
  isUsual(raw: unknown): boolean;
}

export function instantText(date: Date, finer: string): string {
  return finer === "" ? isoText(date) : `${isoText(date).slice(0, -1)}${finer}Z`;
}

function epochForm(millisecondsPerUnit: number): Form {
  return {
    write: (date) => date.getTime() / millisecondsPerUnit,
    read(raw) {
      // A default of CURRENT_TIMESTAMP puts text among the numbers, as in Prisma's databases.
      if (typeof raw === "string" && raw[4] === "-") return parseInstant(raw);
      const date = new Date(Math.round(Number(raw) * millisecondsPerUnit));
      return Number.isNaN(date.getTime()) ? refuse("is not a date and time") : date;
    },
    isUsual: (raw) => Number.isInteger(Number(raw)),
  };
}

/** The texts that these are asked about have been read as instants already. */
const FORMS: Readonly<Record<Origin["storage"], Form>> = {
  iso: {
    write: instantText,
    read: parseInstant,
    isUsual(raw) {
      const text = raw as string;
      return text.length === 24 && text.charCodeAt(23) === Z && text.charCodeAt(10) === T;
    },
  },
  sqlText: {
    write: (date, finer) =>
      instantText(date, finer)
        .replace("T", " ")
        .replace(/(\.000)?Z$/, ""),
    read: parseInstant,
    isUsual(raw) {
      const text = raw as string;
      if (text.length === 19) return text.charCodeAt(10) === SPACE && text[16] === ":";
      return (
        text.length === 23 &&
        text.charCodeAt(10) === SPACE &&
        hasFraction(text, 22) &&
        !text.endsWith(".000")
      );
    },
  },
  epochMillis: epochForm(1),
  epochSeconds: epochForm(1000),
};

function isDigitAt(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  return code >= ZERO && code <= NINE;
}

function hasFraction(text: string, upTo: number): boolean {
  if (text.length <= upTo || text.charCodeAt(19) !== POINT) return false;
  for (let at = upTo; at > 20; at--) if (!isDigitAt(text, at)) return false;
  return true;
}

export function holdsFiner({ finerOn }: DatetimeType, dialect: string): boolean {
  return finerOn?.includes(dialect) ?? true;
}

export interface DatetimeColumn extends Origin {
  readonly type: DatetimeType;
  /** Whether it takes digits past the milliseconds. By default, as its type says. */
  readonly isFine?: boolean;
}

export function datetimeCodec(column: DatetimeColumn): Codec {
  const { type, dialect, storage, keepsSpelling = false } = column;
  if (type.precision) return microsecondCodecs[storage === "sqlText" ? storage : "iso"];
  const { write, read, isUsual } = FORMS[storage];
  // A list of a query's parameters goes as JSON too, and is compared with columns.
  const isParameters = "list" in type && type.finerOn === undefined;
  const isFine = isParameters || (column.isFine ?? holdsFiner(type, dialect));
  const isText = storage === "iso" || storage === "sqlText";
  const showsAll =
    keepsSpelling || !isText ? isUsual : (raw: unknown) => !hasFraction(raw as string, 23);

  function encode(value: unknown, suits?: (raw: unknown, usual: unknown) => boolean): unknown {
    const date = value as Date;
    const reading = readingOf(date);
    if (!reading) return write(date, "");
    const { raw, origin, isKey } = reading;
    if (!origin && keepsSpelling && storage === "sqlText" && PADDED_INSTANT.test(String(raw))) {
      return String(raw).replace(PADDED_INSTANT, "$1 $2");
    }
    const isAlike = origin?.dialect === dialect && origin.storage === storage;
    const isOwn = isAlike && origin.type === type;
    const finer = keepsSpelling ? digitsKept(reading) : finerDigits(raw);
    const usual = write(date, isOwn || isFine ? finer : "");
    // An odd spelling does not spread to other columns, unless they may have to match it.
    const isVerbatim = (keepsSpelling || !isText) && (isOwn || (isAlike && isKey && isFine));
    return isVerbatim && (suits?.(raw, usual) ?? true) ? raw : usual;
  }

  return {
    encode: (value) => encode(value),
    encodeBound(value) {
      const { raw, origin } = readingOf(value as Date) ?? {};
      if (origin?.type !== type || origin.dialect !== dialect) return encode(value, sortsAlike);
      if (isText || typeof raw !== "string" || !keepsSpelling) return encode(value);
      return refuse("was read from text among its column's numbers, and the two have no order");
    },
    decode(raw) {
      const date = read(raw);
      return showsAll(raw) ? date : readFrom(date, raw, column);
    },
  };
}

/** Text in another zone, or among numbers, does not sort where its instant does. */
export function sortsAlike(raw: unknown, usual: unknown): boolean {
  if (typeof usual !== "string") return typeof raw !== "string";
  return String(raw).startsWith(usual.slice(0, 19));
}

/** For an instant whose column is not known. */
export function untypedInstants(dialect: string, storage: Origin["storage"]): Codec {
  return datetimeCodec({ type: { type: "datetime" }, dialect, storage });
}
