const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?$/;

/** The average of decimals has this many more places than its field. */
export const AVERAGE_PLACES = 4;

export interface DecimalParts {
  readonly negative: boolean;
  /** Without leading zeros. */
  readonly whole: string;
  /** Without trailing zeros. */
  readonly fraction: string;
}

export function parseDecimal(text: string): DecimalParts | undefined {
  const match = DECIMAL.exec(text);
  if (!match) return undefined;
  const [, sign, digits = "", decimals = ""] = match;
  let start = 0;
  while (digits[start] === "0") start++;
  let end = decimals.length;
  while (decimals[end - 1] === "0") end--;
  const whole = digits.slice(start);
  const fraction = decimals.slice(0, end);
  return { negative: sign === "-" && (whole !== "" || fraction !== ""), whole, fraction };
}

/** Pads to `scale` decimals, and never cuts any. */
export function formatDecimal({ negative, whole, fraction }: DecimalParts, scale: number): string {
  const decimals = fraction.padEnd(scale, "0");
  return `${negative ? "-" : ""}${whole || "0"}${decimals ? "." : ""}${decimals}`;
}

/** The value in units of its last decimal place, rounded half away from zero. */
export function toUnits({ negative, whole, fraction }: DecimalParts, scale: number): bigint {
  let units = BigInt(`0${whole}${fraction.slice(0, scale).padEnd(scale, "0")}`);
  if ((fraction[scale] ?? "0") >= "5") units++;
  return negative ? -units : units;
}

export function fromUnits(units: bigint, scale: number): string {
  const digits = (units < 0n ? -units : units).toString().padStart(scale, "0");
  const point = digits.length - scale;
  return formatDecimal(
    { negative: units < 0n, whole: digits.slice(0, point), fraction: digits.slice(point) },
    scale,
  );
}

/** Text that sorts as the numbers do, whatever their scales. It holds no space. */
export function decimalSortKey({ negative, whole, fraction }: DecimalParts): string {
  const magnitude = `${String(whole.length).padStart(4, "0")}${whole}${fraction}`;
  if (!negative) return `p${magnitude}`;
  // The tilde sorts after every digit, which puts -1.5 after -1.55.
  return `n${magnitude.replace(/\d/g, (digit) => String(9 - Number(digit)))}~`;
}
