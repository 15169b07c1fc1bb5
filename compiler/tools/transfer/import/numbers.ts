import { fromUnits, refuse, type FieldType } from "../../../../runtime/for-compiler.js";
import type { DecimalMark } from "../formats.js";
import { Ambiguous, type Conventions } from "./conventions.js";

const DIGITS = /^-?\d+$/;
const NUMBER = /^([+-]?)([\d.,'’ ]*\d[.,]?)(e[+-]?\d+)?$/i;
const SCIENTIFIC = /^([+-]?)(\d+)(?:\.(\d*))?e([+-]?\d+)$/i;
const CURRENCY = /^([+-]?)\p{Sc} ?| ?\p{Sc}$/u;

// Groups of three, or of two as in India, and then the decimals.
const SPELLINGS: Readonly<Record<DecimalMark, RegExp>> = {
  point: /^(\d*|[1-9]\d{0,2}(?:[,'’ ]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?$/,
  comma: /^(\d*|[1-9]\d{0,2}(?:[.'’ ]\d{3})+)(?:,(\d*))?$/,
};

/** Spells `1.234,50 €` as `1234.50`. What is no number is left for its field to refuse. */
export function plainNumber(text: string, { type }: FieldType, conventions: Conventions): string {
  if (DIGITS.test(text)) return text;
  const bare = text
    .replace(/\s/g, " ")
    .replace(/^\((.*)\)$/, "-$1")
    .replace(/^[−–]/, "-")
    .replace(CURRENCY, "$1");
  const [, sign, digits, exponent = ""] = NUMBER.exec(bare) ?? [];
  if (digits === undefined) return text;
  const [point, comma] = [read(digits, "point"), read(digits, "comma")];
  const isWhole = type !== "float" && type !== "decimal";
  const mark = point === comma ? "point" : markOf({ point, comma }, isWhole, conventions);
  const number = mark === "point" ? point : comma;
  if (number === undefined) {
    return point === comma ? text : refuse(`must have a decimal ${mark}, as --decimal says`);
  }
  const plain = sign + number + exponent;
  if (type === "float") return plain;
  return (
    withoutExponent(plain) ??
    refuse("must have all of its digits: a spreadsheet may have rounded this one")
  );
}

/**
 * Undefined where digits may be lost: a spreadsheet shows a number of twelve digits or more as
 * `1.23457E+11`, and saves it so too.
 */
export function withoutExponent(number: string): string | undefined {
  const [, sign, whole, fraction = "", power] = SCIENTIFIC.exec(number) ?? [];
  if (power === undefined) return number;
  const exponent = Number(power);
  if (exponent > Math.max(10, fraction.length) || exponent < -1000) return undefined;
  const scale = fraction.length - exponent;
  const units = BigInt(whole + fraction + "0".repeat(Math.max(0, -scale)));
  return sign + fromUnits(units, Math.max(0, scale));
}

function read(digits: string, mark: DecimalMark): string | undefined {
  const [, whole, fraction] = SPELLINGS[mark].exec(digits) ?? [];
  if (whole === undefined) return undefined;
  return `${whole.replace(/\D/g, "") || "0"}${fraction ? `.${fraction}` : ""}`;
}

function markOf(
  readings: Record<DecimalMark, string | undefined>,
  isWhole: boolean,
  conventions: Conventions,
): DecimalMark {
  const { point, comma } = readings;
  if (point === undefined || comma === undefined) {
    const mark = point === undefined ? "comma" : "point";
    conventions.seenMarks.add(mark);
    return conventions.options.decimal ?? mark;
  }
  const { decimalMark, isSurveyed, seenMarks, usualMark } = conventions;
  if (decimalMark) return decimalMark;
  // Where nothing speaks against it, 1.234 is a fraction in a plain CSV file, and a whole number's
  // mark parts its thousands.
  const isFraction = readings[usualMark]?.includes(".");
  const isUsual = isWhole ? !isFraction : isFraction && usualMark === "point";
  if (isSurveyed && seenMarks.size === 0 && isUsual) return usualMark;
  throw new Ambiguous(
    `could be ${point} or ${comma}. Say which mark is the decimal one: --decimal point or --decimal comma`,
  );
}
