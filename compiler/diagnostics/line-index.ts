import { firstAtOrAfter, type Range, type SourceFile } from "../../grammar/source.js";

export interface Position {
  /** From 1. */
  readonly line: number;
  /** From 1, in UTF-16 code units, as editors count. */
  readonly column: number;
}

/** Turns offsets into lines and columns. A line ends with LF, CRLF or CR. */
export class LineIndex {
  readonly #text: string;
  readonly #lines: Range[] = [];

  constructor(text: string) {
    this.#text = text;
    let start = text.startsWith("\uFEFF") ? 1 : 0;
    for (const { 0: lineEnd, index: end } of text.matchAll(/\r\n?|\n|$/g)) {
      this.#lines.push({ start, end });
      start = end + lineEnd.length;
    }
  }

  positionAt(offset: number): Position {
    const line = Math.max(firstAtOrAfter(this.#lines, offset + 1), 1);
    return { line, column: Math.max(offset - this.#lines[line - 1]!.start, 0) + 1 };
  }

  /** A line without its line end. */
  lineText(line: number): string {
    const { start, end } = this.#lines[line - 1]!;
    return this.#text.slice(start, end);
  }
}

export type LineIndexes = (file: string) => LineIndex | undefined;

/** Indexes each file when it is first asked for. */
export function lineIndexes(sources: readonly SourceFile[]): LineIndexes {
  const texts = new Map(sources.map((source) => [source.path, source.text]));
  const indexes = new Map<string, LineIndex>();
  return (file) => {
    const text = texts.get(file);
    if (text !== undefined && !indexes.has(file)) indexes.set(file, new LineIndex(text));
    return indexes.get(file);
  };
}
