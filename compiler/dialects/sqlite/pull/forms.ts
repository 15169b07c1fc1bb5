// SQLite does not hold a column to its declared type, so a type is taken only if every value fits.
import type { DatetimeStorage, ValueType } from "../../../schema/types.js";

export interface Form {
  readonly type: ValueType;
  readonly stored?: DatetimeStorage;
  /** A condition on a value that is not null. */
  fits(value: string): string;
  /** Ends a sentence that starts with the column. */
  readonly note?: string | undefined;
}

const DIGIT = "[0-9]";
const DAY = `${DIGIT.repeat(4)}-[01]${DIGIT}-[0-3]${DIGIT}`;
const CLOCK = `[0-2]${DIGIT}:[0-5]${DIGIT}:[0-5]${DIGIT}`;
const FRACTION = `.${DIGIT.repeat(3)}`;

/** As seconds this is the year 5138, and as milliseconds 1973. */
const EPOCH_DIVIDE = 100_000_000_000;
const LAST_MILLISECOND = 253_402_300_799_999;

const isInteger = (value: string): string => `typeof(${value}) = 'integer'`;
const isNumber = (value: string): string => `typeof(${value}) IN ('integer', 'real')`;
const within = (value: string, least: number, most: number): string =>
  `+${value} BETWEEN ${least} AND ${most}`;

function shaped(value: string, ...patterns: string[]): string {
  const tests = patterns.map((pattern) => `${value} GLOB '${pattern}'`);
  return `typeof(${value}) = 'text' AND (${tests.join(" OR ")})`;
}

/** `date` turns 30 February into 1 March, which shows that there is no such day. */
function dated(...patterns: string[]): Form["fits"] {
  return (value) =>
    `${shaped(value, ...patterns)} AND julianday(${value}) IS NOT NULL
      AND date(substr(${value}, 1, 10), '+0 days') = substr(${value}, 1, 10)`;
}

function datetime(stored: DatetimeStorage, fits: Form["fits"]): Form {
  return { type: { kind: "datetime" }, stored, fits };
}

export const datetimes: Readonly<Record<DatetimeStorage, Form>> = {
  iso: datetime("iso", dated(`${DAY}T${CLOCK}${FRACTION}Z`)),
  sqlText: datetime("sqlText", dated(`${DAY} ${CLOCK}`, `${DAY} ${CLOCK}${FRACTION}`)),
  epochSeconds: datetime(
    "epochSeconds",
    (value) => `${isInteger(value)} AND ${within(value, -EPOCH_DIVIDE / 2, EPOCH_DIVIDE)}`,
  ),
  epochMillis: datetime(
    "epochMillis",
    (value) => `${isInteger(value)} AND ${within(value, -LAST_MILLISECOND / 5, LAST_MILLISECOND)}`,
  ),
};

const LOOSE =
  "has times in spellings other than the one that repositories write: all can be read, but they compare as text";

const anyText = dated(DAY, `${DAY}[ T]*`);

/** With offsets, with another number of decimals, or as text among numbers. */
export const looseDatetimes: readonly Form[] = [
  {
    ...datetime(
      "sqlText",
      dated(`${DAY} ${CLOCK}`, `${DAY} ${CLOCK}${FRACTION}${DIGIT.repeat(3)}`),
    ),
    note: "has microseconds: they are kept, but only datetime(6) shows them",
  },
  { ...datetime("sqlText", dated(DAY, `${DAY} *`)), note: LOOSE },
  { ...datetime("iso", anyText), note: LOOSE },
  ...(["epochSeconds", "epochMillis"] as const).map((stored) => ({
    ...datetime(stored, (value) => `(${datetimes[stored].fits(value)} OR ${anyText(value)})`),
    note: "has times as text among its numbers: all can be read, but the text sorts last",
  })),
];

/** From 1990 to 2100, for an integer that only its name suggests to be a time. */
export const likelyEpochs: readonly Form[] = (["epochSeconds", "epochMillis"] as const).map(
  (stored) => {
    const unit = stored === "epochSeconds" ? 1 : 1000;
    const fits = (value: string): string =>
      `${isInteger(value)} AND ${within(value, 631_152_000 * unit, 4_102_444_800 * unit)}`;
    return {
      ...datetime(stored, fits),
      note: `is taken for a time, stored as ${stored}, by its name and its values`,
    };
  },
);

export const date: Form = { type: { kind: "date" }, fits: dated(DAY) };

export const time: Form = {
  type: { kind: "time" },
  fits: (value) =>
    `${shaped(value, CLOCK, `${CLOCK}.*[0-9]`)} AND length(${value}) <= 15 AND substr(${value}, 1, 2) < '24'`,
};

export const bool: Form = {
  type: { kind: "bool" },
  fits: (value) => `${isInteger(value)} AND ${within(value, 0, 1)}`,
};

export const long: Form = {
  type: { kind: "long" },
  fits: (value) =>
    `${isInteger(value)} AND ${within(value, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER)}`,
};

export const bigint: Form = { type: { kind: "bigint" }, fits: isInteger };

export const float: Form = {
  type: { kind: "float" },
  fits: (value) => `(typeof(${value}) = 'real' OR ${long.fits(value)})`,
};

export const bytes: Form = {
  type: { kind: "bytes" },
  fits: (value) => `typeof(${value}) = 'blob'`,
};

export const json: Form = {
  type: { kind: "json" },
  fits: (value) => `typeof(${value}) = 'text' AND json_valid(${value})`,
};

export const uuid: Form = {
  type: { kind: "uuid" },
  fits: (value) =>
    shaped(value, [8, 4, 4, 4, 12].map((count) => "[0-9a-f]".repeat(count)).join("-")),
};

export function string(length?: number): Form {
  if (length === undefined)
    return { type: { kind: "string" }, fits: (value) => `typeof(${value}) <> 'blob'` };
  return {
    type: { kind: "string", length },
    fits: (value) => `typeof(${value}) <> 'blob' AND length(${value}) <= ${length}`,
  };
}

export function decimal(precision: number, scale: number): Form {
  return {
    type: { kind: "decimal", precision, scale },
    fits: (value) =>
      `${isNumber(value)} AND abs(${value} + 0.0) < 1e${precision - scale} AND round(${value}, ${scale}) = ${value} + 0.0`,
  };
}
