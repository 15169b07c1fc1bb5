import type { Doc } from "prettier";
import type { Node } from "../ast/index.js";
import type { ParsedFile } from "../parsed-file.js";
import { firstAtOrAfter, type Range } from "../source.js";
import { childrenOf } from "../walk.js";
import { verbatim, type Gaps } from "./gaps.js";

/** Printed code and the source it came from: a token, a child node, or a pair of brackets. */
export interface Piece extends Range {
  readonly doc: Doc;
  /** For a keyword or a symbol, its text; for a pair of brackets, both of them. */
  readonly token?: string;
  readonly node?: Node;
}

export interface Printer {
  readonly file: ParsedFile;
  readonly gaps: Gaps;
  readonly print: (node: Node) => Doc;
}

/** Their words are the user's, so they keep their letter case. */
const leaves = new Set<Node["kind"]>(["name", "string", "number", "boolean", "null"]);

/** A node's own tokens and its children, in source order. Children are printed when first read. */
export function piecesOf(printer: Printer, node: Node): Piece[] {
  const { tokens } = printer.file;
  const pieces: Piece[] = [];
  let index = firstAtOrAfter(tokens, node.range.start);
  const takeTokensBefore = (offset: number): void => {
    for (; index < tokens.length && tokens[index]!.start < offset; index++) {
      const { start, end, text } = tokens[index]!;
      const token = leaves.has(node.kind) ? text : text.toLowerCase();
      pieces.push({ start, end, token, doc: verbatim(token) });
    }
  };
  for (const child of childrenOf(node)) {
    takeTokensBefore(child.range.start);
    pieces.push(childPiece(printer, child));
    index = firstAtOrAfter(tokens, child.range.end);
  }
  takeTokensBefore(node.range.end);
  return pieces;
}

function childPiece(printer: Printer, node: Node): Piece {
  let doc: Doc | undefined;
  return {
    ...node.range,
    node,
    get doc() {
      return (doc ??= printer.print(node));
    },
  };
}

/** One piece that stands for a run of them. */
export function merged(pieces: readonly Piece[], doc: Doc): Piece {
  return { start: pieces[0]!.start, end: pieces.at(-1)!.end, doc };
}

/** Cuts `pieces` before each one, except the first, for which `starts` holds. */
export function splitBefore(
  pieces: readonly Piece[],
  starts: (piece: Piece, previous: Piece) => boolean,
): Piece[][] {
  const runs: Piece[][] = [];
  pieces.forEach((piece, index) => {
    if (index === 0 || starts(piece, pieces[index - 1]!)) runs.push([piece]);
    else runs.at(-1)!.push(piece);
  });
  return runs;
}

/** Joins pieces, with the comments between them. */
export function joined(
  { gaps }: Printer,
  pieces: readonly Piece[],
  separator: Doc | ((before: Piece, after: Piece) => Doc),
): Doc[] {
  return pieces.map((piece, index) => {
    const before = pieces[index - 1];
    if (!before) return piece.doc;
    const space = typeof separator === "function" ? separator(before, piece) : separator;
    return [gaps.between(before, piece, space), piece.doc];
  });
}
