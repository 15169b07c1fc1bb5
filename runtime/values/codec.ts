import type { Sql } from "../sql-text/fragment.js";
import { identity } from "../util/objects.js";
import { checkBool, checkDate, checkTime } from "./check-scalars.js";
import { formatDecimal, fromUnits, parseDecimal, toUnits } from "./decimal.js";
import { expected, refuse } from "./invalid-value.js";
import { memberPairs, type ElementType, type EnumMembers, type ValueType } from "./value-type.js";

/** A row as a driver returns it. */
export type RawRow = readonly unknown[];

/** Between a checked value and what a driver or a file holds. Neither side is ever null. */
export interface Codec {
  readonly encode: (value: unknown) => unknown;
  /** Throws `InvalidValue` where the stored value does not fit the type. */
  readonly decode: (raw: unknown) => unknown;
  /** In place of `encode`, for the right side of `<` or `>`. */
  readonly encodeBound?: (value: unknown) => unknown;
  /** A parameter as INSERT and UPDATE must have it, for the column to get its right type. */
  readonly written?: (parameter: Sql) => Sql;
  readonly lookalikes?: Lookalikes | undefined;
}

/**
 * A column that others write to may hold more than its field shows: microseconds, a 2 for true.
 * Such a value is read just as another one is, and must never be taken for that one.
 */
export interface Lookalikes {
  /** What reading leaves out of a stored value, if anything. Ends a sentence about the value. */
  lossOf(this: void, raw: unknown): string | undefined;
  /** Whether a stored value is written another way once read. Without this, one with a loss is. */
  strays?(raw: unknown): boolean;
  /** Whether the same value comes back from a file in another spelling. */
  isRespelt?(this: void, raw: unknown): boolean;
  /** Some stored value is read as null. */
  readonly readsAsNull?: true;
  /** False for a parameter that no other stored value is read as. */
  existFor?(parameter: unknown): boolean;
  /**
   * Whether a parameter that is sought or inserted may have been read from another stored value,
   * which its table then settles. Where it surely was, the reason to refuse it.
   */
  misleads?(this: void, parameter: unknown): boolean | string;
  /** Where equal values are stored in several ways, those in which a parameter has been read. */
  formsOf?(this: void, parameter: unknown): readonly unknown[] | undefined;
  /** Holds where `stored` is read as `given`. It need not where the two are the very same. */
  readsAs(this: void, stored: Sql, given: Sql): Sql;
  /** The least and greatest stored value that can be read as a parameter, for an index to find. */
  range?(parameter: unknown): readonly [unknown, unknown] | undefined;
  /** For a loss that the driver's value cannot show. */
  readonly unseen?: {
    readonly loss: string;
    mayBeIn(this: void, raw: unknown): boolean;
    isIn(stored: Sql): Sql;
  };
}

// The codecs below serve every backend. They read whichever form a driver gives.

const stringCodec: Codec = {
  encode: identity,
  decode: (raw) => {
    if (typeof raw === "string") return raw;
    return typeof raw === "object" ? expected("text", raw) : String(raw);
  },
};

const integerCodec: Codec = {
  encode: identity,
  decode: (raw) => {
    if (Number.isSafeInteger(raw)) return raw;
    const number = raw === "" ? NaN : Number(raw);
    if (Number.isSafeInteger(number)) return number;
    return refuse(
      Number.isInteger(number)
        ? "is past 2^53, which a number cannot hold exactly; declare it as bigint"
        : "is not a whole number",
    );
  },
};

const floatCodec: Codec = {
  encode: identity,
  decode: (raw) => {
    // Adding zero turns a computed -0, which only some databases give, into 0.
    if (typeof raw === "number") return raw + 0;
    const number = raw === "" ? NaN : Number(raw);
    return Number.isNaN(number) ? refuse("is not a number") : number + 0;
  },
};

export function decodeBigint(raw: unknown): bigint {
  if (typeof raw === "bigint") return raw;
  if (Number.isSafeInteger(raw) || (typeof raw === "string" && /^-?\d+$/.test(raw))) {
    return BigInt(raw as number | string);
  }
  return refuse("is not an exact whole number");
}

const decimalDecoders: Codec["decode"][] = [];

export function decimalDecoder(scale: number): Codec["decode"] {
  return (decimalDecoders[scale] ??= newDecimalDecoder(scale));
}

function newDecimalDecoder(scale: number): Codec["decode"] {
  // No zero in front, no sign on a zero, and every decimal.
  const spelt = new RegExp(
    `^(?:-(?=.*[1-9]))?(?:0|[1-9]\\d*)${scale > 0 ? `\\.\\d{${scale}}` : ""}$`,
  );
  return (raw) => {
    // A double holds any 15 digits exactly, so rounding it gives back the decimal that was stored.
    const text = typeof raw === "number" ? raw.toFixed(Math.min(scale, 100)) : String(raw);
    if (spelt.test(text)) return text;
    const parts = parseDecimal(text) ?? refuse("is not a decimal number");
    if (parts.fraction.length <= scale) return formatDecimal(parts, scale);
    return fromUnits(toUnits(parts, scale), scale);
  };
}

/** Where a column has no scale of its own. */
export function decimalLoss(raw: unknown, scale: number): string | undefined {
  const isExact =
    typeof raw === "number"
      ? Number(raw.toFixed(Math.min(scale, 100))) === raw
      : (parseDecimal(String(raw))?.fraction.length ?? 0) <= scale;
  return isExact ? undefined : `has more than ${scale} decimals`;
}

export function floatLoss(raw: unknown): string | undefined {
  const number = Number(raw);
  if (Object.is(number, -0)) return "is -0";
  if (!Number.isFinite(number)) return `is ${number}`;
  const isRounded = typeof raw === "bigint" && BigInt(number) !== raw;
  return isRounded ? "is a whole number that a float cannot hold" : undefined;
}

const dateCodec: Codec = { encode: identity, decode: checkDate };
const timeCodec: Codec = { encode: identity, decode: checkTime };

/** A copy: a driver's Buffer may be a window on memory that holds other rows. */
export function decodeBytes(raw: unknown): Uint8Array {
  return raw instanceof Uint8Array ? new Uint8Array(raw) : expected("bytes", raw);
}

function enumCodec(members: EnumMembers): Codec {
  const pairs = memberPairs(members);
  const stored = new Map<unknown, string>(pairs);
  const names = new Map<unknown, string>(pairs.map(([name, text]) => [text, name]));
  return {
    encode: (name) => stored.get(name),
    decode: (raw) => names.get(raw) ?? refuse("is not a member of its enum"),
  };
}

/** For a value that is held in its own form. A driver lists only the types that it holds otherwise. */
export function plainCodec(
  type: Exclude<ElementType, { type: "bytes" | "datetime" | "json" }>,
): Codec {
  switch (type.type) {
    case "string":
    case "uuid":
      return stringCodec;
    case "int":
    case "long":
      return integerCodec;
    case "bigint":
      return { encode: identity, decode: decodeBigint };
    case "bool":
      return { encode: identity, decode: checkBool };
    case "float":
      return floatCodec;
    case "decimal":
      return { encode: identity, decode: decimalDecoder(type.scale) };
    case "date":
      return dateCodec;
    case "time":
      return timeCodec;
    case "enum":
      return enumCodec(type.members);
  }
}

export function listCodec(element: Codec): Codec {
  return {
    encode: (items) => (items as unknown[]).map((item) => element.encode(item)),
    decode: (raw) =>
      Array.isArray(raw)
        ? raw.map((item) => (item === null ? refuse("has a null item") : element.decode(item)))
        : expected("a list", raw),
  };
}

/** Adds a custom scalar's `decode`. Its `encode` has already run, as part of the value's check. */
export function scalarDecoder(type: ValueType, decode: Codec["decode"]): Codec["decode"] {
  const { scalar, list } = type;
  if (!scalar) return decode;
  if (list) return (raw) => (decode(raw) as unknown[]).map((item) => scalar.decode(item));
  return (raw) => scalar.decode(decode(raw));
}
