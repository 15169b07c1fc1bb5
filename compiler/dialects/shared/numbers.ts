// Which numbers survive a change of type.
import { scaleOf } from "../../schema/expression-numbers.js";
import type { DecimalType, ValueType } from "../../schema/types.js";

/** The whole numbers that each type holds. A float holds every one up to 2^53. */
const WHOLE_RANGES = {
  bool: [0n, 1n],
  int: [-(2n ** 31n), 2n ** 31n - 1n],
  long: [1n - 2n ** 53n, 2n ** 53n - 1n],
  bigint: [-(2n ** 63n), 2n ** 63n - 1n],
  float: [-(2n ** 53n), 2n ** 53n],
} as const;

/** A double holds any decimal of this many significant digits. */
export const FLOAT_DIGITS = 15;

export type Range = readonly [bigint, bigint];

/** For a decimal, the range of its whole part. */
export function wholeRange(type: ValueType): Range {
  if (type.kind === "decimal") {
    const limit = 10n ** BigInt(wholeDigits(type)) - 1n;
    return [-limit, limit];
  }
  return WHOLE_RANGES[type.kind as keyof typeof WHOLE_RANGES];
}

export function wholeDigits({ precision, scale }: DecimalType): number {
  return precision - scale;
}

/** Past 15 whole digits, a float no longer says which decimal it stands for. */
export function floatAsDecimalRange(to: DecimalType): Range {
  return wholeRange({ ...to, precision: Math.min(wholeDigits(to), FLOAT_DIGITS), scale: 0 });
}

/** The conditions that a decimal, given as text, has more digits or zeros than a float holds. */
export function exceedsFloat(text: string): string[] {
  const digits = `ltrim(rtrim(replace(${text}, '.', ''), '0'), '-0')`;
  return [`length(${digits}) > ${FLOAT_DIGITS}`, `length(${text}) > 300`];
}

/** The condition that `value` is outside `to`, unless all of `from` is inside. */
export function outOfRange(value: string, from: Range | undefined, to: Range): string[] {
  if (from && from[0] >= to[0] && from[1] <= to[1]) return [];
  return [`${value} NOT BETWEEN ${to[0]} AND ${to[1]}`];
}

/** How a database that has exact decimals asks about a number. */
interface NumberSpelling {
  /** With no more than `scale` decimals. At 0, it must round towards zero. */
  cut(value: string, scale: number): string;
  isTooLongForFloat(decimal: string, type: DecimalType): string[];
  changesAsDecimal(float: string, to: DecimalType): string;
}

/** The conditions that `to` would change the value. Without `from`, it is a number of any size. */
export type Inexact = (value: string, from: ValueType | undefined, to: ValueType) => string[];

export function inexactBy({ cut, isTooLongForFloat, changesAsDecimal }: NumberSpelling): Inexact {
  return (value, from, to) => {
    if (from?.kind === to.kind && to.kind !== "decimal") return [];
    if (from?.kind === "decimal" && to.kind === "float") {
      return from.precision > FLOAT_DIGITS ? isTooLongForFloat(value, from) : [];
    }
    if (from?.kind === "float" && to.kind === "decimal") {
      const tooLarge = outOfRange(cut(value, 0), undefined, floatAsDecimalRange(to));
      return [...tooLarge, changesAsDecimal(value, to)];
    }
    const known = from?.kind === "float" ? undefined : from;
    const whole = !known || scaleOf(known) > 0 ? cut(value, 0) : value;
    const mayRound = !known || scaleOf(known) > scaleOf(to);
    return [
      ...(mayRound ? [`${value} <> ${cut(value, scaleOf(to))}`] : []),
      ...outOfRange(whole, known && wholeRange(known), wholeRange(to)),
    ];
  };
}
