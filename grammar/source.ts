/** One `.dsm` file, already decoded. */
export interface SourceFile {
  readonly path: string;
  readonly text: string;
}

/** Offsets into a file's text, in UTF-16 code units. `end` is exclusive. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

export interface Location extends Range {
  readonly file: string;
}

/** The index of the first of these sorted ranges that starts at or after `offset`. */
export function firstAtOrAfter(ranges: readonly Range[], offset: number): number {
  let low = 0;
  let high = ranges.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ranges[middle]!.start < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}
