// https://www.postgresql.org/docs/current/sql-copy.html, "Text Format"
import type { RawRow } from "../../values/codec.js";

const PIECE_SIZE = 32_768;
const [TAB, NEWLINE, SPACE, BACKSLASH, TILDE] = [9, 10, 32, 92, 126];

const SPECIAL = /[\\\t\n\r]/g;
const ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\\\",
  "\t": "\\t",
  "\n": "\\n",
  "\r": "\\r",
};

/** Gives the rows in pieces. Bytes are written in place: joining strings costs twice as much. */
export function* copyText(rows: readonly RawRow[]): Generator<Buffer> {
  let piece = Buffer.allocUnsafe(PIECE_SIZE);
  let end = 0;
  for (const row of rows) {
    for (const value of row) {
      if (value === undefined) continue;
      const text = typeof value === "string" ? value : Object.is(value, -0) ? "-0" : String(value);
      // A UTF-16 unit takes three bytes at most, escaped or not.
      const room = text.length * 3 + 1;
      if (end + room > piece.length) {
        if (end > 0) yield piece.subarray(0, end);
        piece = Buffer.allocUnsafe(Math.max(room, PIECE_SIZE));
        end = 0;
      }
      end += value === null ? writeNull(piece, end) : writeText(piece, end, text);
      piece[end++] = TAB;
    }
    piece[end - 1] = NEWLINE;
  }
  if (end > 0) yield piece.subarray(0, end);
}

function writeNull(piece: Buffer, start: number): number {
  piece[start] = BACKSLASH;
  piece[start + 1] = "N".charCodeAt(0);
  return 2;
}

/** Gives the number of bytes written. */
function writeText(piece: Buffer, start: number, text: string): number {
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code < SPACE || code > TILDE || code === BACKSLASH) {
      return piece.write(
        text.replace(SPECIAL, (special) => ESCAPES[special] ?? ""),
        start,
      );
    }
    piece[start + index] = code;
  }
  return text.length;
}
