// Exact sums of the grid's numbers, which are of any size.
import { fromUnits, parseDecimal } from "../../../runtime/for-compiler.js";

export interface Fraction {
  readonly above: bigint;
  /** Positive. */
  readonly below: bigint;
}

/** Takes an exponent too, as a float may have. */
export function fractionOf(number: string): Fraction | undefined {
  const [, digits = "", power = "0"] = /^([^e]*)(?:e([+-]?\d{1,3}))?$/i.exec(number) ?? [];
  const parts = parseDecimal(digits);
  if (!parts) return undefined;
  const units = BigInt(`${parts.negative ? "-" : ""}0${parts.whole}${parts.fraction}`);
  const shift = BigInt(Number(power) - parts.fraction.length);
  return shift < 0n
    ? { above: units, below: 10n ** -shift }
    : { above: units * 10n ** shift, below: 1n };
}

export function plus(a: Fraction, b: Fraction): Fraction {
  const below =
    a.below % b.below === 0n ? a.below : b.below % a.below === 0n ? b.below : a.below * b.below;
  return { above: a.above * (below / a.below) + b.above * (below / b.below), below };
}

export function times(a: Fraction, b: Fraction): Fraction {
  return { above: a.above * b.above, below: a.below * b.below };
}

/** Rounded half away from zero. */
export function decimalText({ above, below }: Fraction, scale: number): string {
  const size = above < 0n ? -above : above;
  const units = (2n * size * 10n ** BigInt(scale) + below) / (2n * below);
  return fromUnits(above < 0n ? -units : units, scale);
}
