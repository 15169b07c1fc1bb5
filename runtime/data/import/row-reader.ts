import type { ReadRow } from "./cells.js";

/** Gives a way to read each row, since one that is ambiguous is read again when more is known. */
export type RowReader = (chunks: AsyncIterable<string>) => AsyncIterable<() => ReadRow>;
