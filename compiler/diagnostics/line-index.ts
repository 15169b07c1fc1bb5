import type { SourceFile } from "../../grammar/source.js";

export interface Position {
  /** From 1. */
  readonly line: number;
  /** From 1, in UTF-16 code units, as editors count. */
  readonly column: number;
}

/** Turns offsets into lines and columns. A line ends with LF, CRLF or CR. */
export class LineIndex {
  readonly #text: string;
  readonly #starts: number[];

  constructor(text: string) {
    this.#text = text;
    this.#starts = [text.startsWith("\uFEFF") ? 1 : 0];
    for (const end of text.matchAll(/\r\n?|\n/g)) this.#starts.push(end.index + end[0].length);
  }

  positionAt(offset: number): Position {
    let low = 0;
    let high = this.#starts.length - 1;
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.#starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: Math.max(offset - this.#starts[low]!, 0) + 1 };
  }

  /** A line without its line end. */
  lineText(line: number): string {
    return this.#text.slice(this.#starts[line - 1], this.#starts[line]).replace(/[\r\n]+$/, "");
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
