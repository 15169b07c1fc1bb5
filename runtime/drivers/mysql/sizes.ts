/** For the rows of one INSERT: well below any usual max_allowed_packet. */
export const GROUP_BYTES = 1_000_000;

/** A parameter's type and length in a packet, or a number. */
const PARAMETER_BYTES = 12;

/** What parameters take in a packet. Below `exactFrom` the count may be too high, which is quicker. */
export function bytesOf(values: readonly unknown[], exactFrom = Infinity): number {
  const total = (measure: (text: string) => number): number => {
    let bytes = values.length * PARAMETER_BYTES;
    for (const value of values) {
      if (typeof value === "string") bytes += measure(value);
      else if (value instanceof Uint8Array) bytes += value.length;
    }
    return bytes;
  };
  const most = total((text) => text.length * 3);
  return most < exactFrom ? most : total((text) => Buffer.byteLength(text));
}
