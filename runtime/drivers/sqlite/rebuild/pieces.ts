import { tokenizeSql, type SqlToken } from "../../../sql-text/tokens.js";
import { sqliteSyntax } from "../sql-syntax.js";

/** A token, or a whole parenthesis as one token whose `inner` is what it holds. */
export interface Piece extends SqlToken {
  readonly inner?: string;
}

/** The top level of some SQL, comments included. */
export function piecesOf(sql: string): Piece[] {
  const pieces: Piece[] = [];
  let depth = 0;
  let start = 0;
  for (const token of tokenizeSql(sql, sqliteSyntax)) {
    if (token.text === "(" && depth++ === 0) start = token.start;
    if (depth === 0) pieces.push(token);
    if (token.text === ")" && --depth === 0) {
      const text = sql.slice(start, token.end);
      pieces.push({ kind: "symbol", text, start, end: token.end, inner: text.slice(1, -1) });
    }
  }
  return pieces;
}

export function withoutComments(pieces: readonly Piece[]): Piece[] {
  return pieces.filter((piece) => piece.kind !== "comment");
}

/** Cuts a list at its commas. */
export function itemsOf(sql: string): Piece[][] {
  const items: Piece[][] = [[]];
  for (const piece of piecesOf(sql)) {
    if (piece.text === ",") items.push([]);
    else items.at(-1)?.push(piece);
  }
  return items;
}

/** The pieces as they were written. A line comment is closed, so that it swallows nothing. */
export function textOf(pieces: readonly Piece[]): string {
  return pieces
    .map((piece, index) => {
      const gap = index > 0 && pieces[index - 1]?.end !== piece.start ? " " : "";
      return gap + piece.text + (piece.text.startsWith("--") ? "\n" : "");
    })
    .join("");
}

/** SQLite ignores the case of ASCII letters in names. */
export function fold(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}
