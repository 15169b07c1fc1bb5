import type { SqliteHandle } from "../../contracts/sqlite-handle.js";
import { fromUnits } from "../../values/decimal.js";
import { likeToGlob } from "./query-functions-glob.js";

/** `units` / 10^`scale`. */
interface Decimal {
  readonly units: bigint;
  readonly scale: number;
}

const OPTIONS = { deterministic: true, safeIntegers: true, varargs: true };
const DOUBLE_DIGITS = 15;

/** Each is called as `dsm_decimal_<name>(operands..., precision, scale)`, with the result's type. */
const OPERATIONS: Record<string, (operands: [Decimal, Decimal], scale: number) => bigint | null> = {
  cast: ([a], scale) => unitsAt(a, scale),
  negate: ([a], scale) => -unitsAt(a, scale),
  abs: ([a], scale) => absolute(unitsAt(a, scale)),
  add: ([a, b], scale) => unitsAt(a, scale) + unitsAt(b, scale),
  subtract: ([a, b], scale) => unitsAt(a, scale) - unitsAt(b, scale),
  multiply: ([a, b], scale) =>
    unitsAt({ units: a.units * b.units, scale: a.scale + b.scale }, scale),
  divide: ([a, b], scale) =>
    b.units === 0n ? null : divide(a.units * power(scale + b.scale), b.units * power(a.scale)),
  floor: ([a]) => floor(a),
  ceil: ([a]) => -floor({ units: -a.units, scale: a.scale }),
};

/** What named queries need beyond SQLite's own: exact decimals of any size, and LIKE patterns. */
export function registerQueryFunctions(database: SqliteHandle): void {
  for (const [name, operate] of Object.entries(OPERATIONS)) {
    database.function(`dsm_decimal_${name}`, OPTIONS, (...values: unknown[]) => {
      if (values.includes(null)) return null;
      const scale = Number(values.pop());
      const precision = Number(values.pop());
      const units = operate(values.map(read) as [Decimal, Decimal], scale);
      return units === null ? null : write(units, precision, scale);
    });
  }
  database.function("dsm_decimal_unscale", OPTIONS, (units: unknown, scale: unknown) =>
    units === null ? null : fromUnits(units as bigint, Number(scale)),
  );
  // Adds a sum of scaled integers to one of decimals. Either is null where it had no terms.
  database.function("dsm_decimal_total", OPTIONS, (...values: unknown[]) => {
    const [units, rest] = values as [bigint | null, unknown];
    const [precision, scale] = values.slice(2).map(Number) as [number, number];
    if (units === null && rest === null) return null;
    return write((units ?? 0n) + unitsAt(read(rest ?? 0n), scale), precision, scale);
  });
  database.function("dsm_glob", OPTIONS, (pattern: unknown, escape: unknown) => {
    if (pattern === null) return null;
    const glob = likeToGlob(String(pattern), String(escape));
    if (glob === undefined) throw new RangeError("LIKE pattern must not end with escape character");
    return glob;
  });

  // It has an inverse so that it can run over a window.
  database.aggregate<Decimal & { count: number }>("dsm_decimal_sum", {
    deterministic: true,
    safeIntegers: true,
    start: { units: 0n, scale: 0, count: 0 },
    step: (total, value: unknown) => accumulate(total, value, 1),
    inverse: (total, value: unknown) => accumulate(total, value, -1),
    result: ({ units, scale, count }) => (count === 0 ? null : fromUnits(units, scale)),
  });
}

function accumulate<Total extends Decimal & { count: number }>(
  total: Total,
  value: unknown,
  sign: number,
): Total {
  if (value === null) return total;
  const term = read(value);
  const scale = Math.max(total.scale, term.scale);
  const units = unitsAt(total, scale) + BigInt(sign) * unitsAt(term, scale);
  return { ...total, units, scale, count: total.count + sign };
}

/** A double that holds a decimal of up to 15 digits prints as that decimal, perhaps as `1e-7`. */
function read(value: unknown): Decimal {
  if (typeof value === "bigint") return { units: value, scale: 0 };
  const [digits = "", exponent = 0] = String(value).split("e");
  const [whole, fraction = ""] = digits.split(".");
  const units = BigInt(whole + fraction);
  const scale = fraction.length - Number(exponent);
  return scale < 0 ? { units: units * power(-scale), scale: 0 } : { units, scale };
}

function write(units: bigint, precision: number, scale: number): number | string {
  // SQLite's own words for a number that does not fit, so that both are one kind of failure.
  if (absolute(units) >= power(precision)) throw new RangeError("integer overflow");
  const text = fromUnits(units, scale);
  return precision > DOUBLE_DIGITS ? text : Number(text);
}

function unitsAt({ units, scale: own }: Decimal, scale: number): bigint {
  if (scale === own) return units;
  return scale > own ? units * power(scale - own) : divide(units, power(own - scale));
}

/** Rounds half away from zero. */
function divide(dividend: bigint, divisor: bigint): bigint {
  const quotient = (2n * absolute(dividend) + absolute(divisor)) / (2n * absolute(divisor));
  return dividend < 0n === divisor < 0n ? quotient : -quotient;
}

function floor({ units, scale }: Decimal): bigint {
  return units / power(scale) - (units % power(scale) < 0n ? 1n : 0n);
}

function absolute(value: bigint): bigint {
  return value < 0n ? -value : value;
}

const powers: bigint[] = [];

function power(exponent: number): bigint {
  return (powers[exponent] ??= 10n ** BigInt(exponent));
}
