import type { Converted } from "../../../changes/conversion.js";
import { scaleOf } from "../../../schema/expression-numbers.js";
import type { DecimalType, ValueType } from "../../../schema/types.js";
import {
  exceedsFloat,
  floatAsDecimalRange,
  outOfRange,
  wholeDigits,
  wholeRange,
} from "../../shared/numbers.js";
import { isWide } from "../sql/primitives.js";

export function numberText(value: string, type: ValueType): string {
  if (isWide(type)) return value;
  if (type.kind === "decimal")
    return `(printf('%.${type.scale}f', ${value}) || ${nullWith(value)})`;
  if (type.kind !== "float") return `CAST(${value} AS TEXT)`;
  // SQLite writes 2.0 and 1.0e+20 for 2 and 1e+20.
  return `rtrim(replace(replace(${value} || ' ', '.0 ', ''), '.0e', 'e'))`;
}

/** printf takes a null for 0. This is empty text, or null where `value` is. */
function nullWith(value: string): string {
  return `substr(${value}, 1, 0)`;
}

export function convertNumber(value: string, from: ValueType, to: ValueType): Converted {
  if (isWide(from)) return convertDecimalText(value, from, to);
  if (to.kind === "float") {
    const unfit = from.kind === "decimal" || from.kind === "float" ? [] : inRange(value, from, to);
    return { value, unfit };
  }
  if (from.kind === "float" && to.kind === "decimal") return floatToDecimal(value, to);
  const hasFraction = from.kind === "float" || scaleOf(from) > 0;
  const whole = hasFraction ? `CAST(${value} AS INTEGER)` : value;
  const rounded = to.kind === "decimal" ? `round(${value}, ${to.scale})` : whole;
  const mayRound = from.kind === "float" || scaleOf(from) > scaleOf(to);
  const unfit = [...(mayRound ? [`${value} <> ${rounded}`] : []), ...inRange(whole, from, to)];
  if (to.kind !== "decimal") return { value: whole, unfit };
  return { value: isWide(to) ? rescaled(numberText(value, from), from, to) : value, unfit };
}

function inRange(whole: string, from: ValueType, to: ValueType): string[] {
  return outOfRange(whole, from.kind === "float" ? undefined : wholeRange(from), wholeRange(to));
}

/** A float counts as the decimal of 15 digits that it is nearest to, if it is that decimal's own. */
function floatToDecimal(value: string, to: DecimalType): Converted {
  const exponent = `CAST(substr(printf('%.14e', abs(${value})), 18) AS INTEGER)`;
  const text = `(printf('%.*f', max(0, 14 - ${exponent}), ${value}) || ${nullWith(value)})`;
  return {
    value: isWide(to) ? rescaled(text, undefined, to) : value,
    unfit: [
      ...outOfRange(`CAST(${value} AS INTEGER)`, undefined, floatAsDecimalRange(to)),
      `CAST(${text} AS REAL) <> ${value}`,
      hasMoreDecimals(text, to.scale),
    ],
  };
}

export function parseNumber(text: string, to: ValueType): Converted {
  if (to.kind !== "decimal" && to.kind !== "float") {
    const value = `CAST(${text} AS INTEGER)`;
    const range = outOfRange(value, wholeRange({ kind: "bigint" }), wholeRange(to));
    return { value, unfit: [`CAST(${value} AS TEXT) <> ${text}`, ...range] };
  }
  const { value, unfit } = convertDecimalText(text, undefined, to);
  const reasons = [...notADecimal(text), ...unfit];
  if (to.kind === "decimal") return { value, unfit: reasons };
  const ownText = `${numberText(value, to)} = ${text} AND abs(${value}) < 9e999`;
  return { value, unfit: [`(NOT (${ownText}) AND (${reasons.join(" OR ")}))`] };
}

function notADecimal(text: string): string[] {
  const unsigned = `ltrim(${text}, '-')`;
  return [
    ...["*[^0-9.-]*", "?*-*", "*.*.*", "*."].map((pattern) => `${text} GLOB '${pattern}'`),
    `${unsigned} NOT GLOB '[0-9]*'`,
    `${unsigned} GLOB '0[0-9]*'`,
    `rtrim(${text}, '0.') = '-'`,
  ];
}

/** `from` is the type that made `text`. Without one, it may have any number of digits. */
function convertDecimalText(text: string, from: ValueType | undefined, to: ValueType): Converted {
  if (to.kind === "float") {
    return { value: `CAST(${text} AS REAL)`, unfit: exceedsFloat(text) };
  }
  const mayRound = !from || scaleOf(from) > scaleOf(to);
  const unfit = mayRound ? [hasMoreDecimals(text, scaleOf(to))] : [];
  if (to.kind !== "decimal") {
    const whole = parseNumber(wholePart(text), to);
    return { value: `CAST(${text} AS INTEGER)`, unfit: [...unfit, ...whole.unfit] };
  }
  if (from?.kind !== "decimal" || wholeDigits(from) > wholeDigits(to)) {
    unfit.push(`length(ltrim(${wholePart(text)}, '-0')) > ${wholeDigits(to)}`);
  }
  return { value: isWide(to) ? rescaled(text, from, to) : `CAST(${text} AS NUMERIC)`, unfit };
}

function rescaled(text: string, from: ValueType | undefined, { scale }: DecimalType): string {
  const missing = from && scale - scaleOf(from);
  if (missing === 0) return text;
  if (missing !== undefined && missing > 0) {
    return `(${text} || '${missing === scale ? "." : ""}${"0".repeat(missing)}')`;
  }
  if (scale === 0) return wholePart(text);
  const decimals = `substr(${fractionPart(text)} || '${"0".repeat(scale)}', 1, ${scale})`;
  return `(${wholePart(text)} || '.' || ${decimals})`;
}

function hasMoreDecimals(text: string, scale: number): string {
  return `length(rtrim(${fractionPart(text)}, '0')) > ${scale}`;
}

function wholePart(text: string): string {
  return `substr(${text}, 1, instr(${text} || '.', '.') - 1)`;
}

function fractionPart(text: string): string {
  return `substr(${text}, instr(${text} || '.', '.') + 1)`;
}
