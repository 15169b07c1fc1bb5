import type { ReadRow } from "./cells.js";

const LONGEST_ROW_IN_MB = 128;
export const LONGEST_ROW = LONGEST_ROW_IN_MB << 20;
export const ROW_TOO_LONG = `the row is longer than ${LONGEST_ROW_IN_MB} MB`;

/** Gives a way to read each row, since one that is ambiguous is read again when more is known. */
export type RowReader = (chunks: AsyncIterable<string>) => AsyncIterable<() => ReadRow>;
