import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import type * as ast from "../ast/index.js";
import { spaced } from "./inline.js";
import { joined, merged, piecesOf, splitBefore, type Piece, type Printer } from "./pieces.js";

const { group, indent, line } = builders;

/** Operators of one family break together. A comparison has none, and stays on its line. */
const families: Partial<Record<ast.BinaryOperator, string>> = {
  or: "or",
  and: "and",
  "||": "text",
  "+": "sum",
  "-": "sum",
  "*": "product",
  "/": "product",
  "%": "product",
};

/** The first piece, then the runs that follow it, indented when they do not fit beside it. */
function hanging(printer: Printer, kind: ast.Node["kind"], runs: readonly Piece[][]): Doc {
  const lines = runs.map((run) => merged(run, spaced(printer, kind, run)));
  const [first = "", ...rest] = joined(printer, lines, line);
  return [first, indent(rest)];
}

export function printBinary(printer: Printer, node: ast.Binary): Doc {
  const family = families[node.operator];
  if (!family) return spaced(printer, node.kind, piecesOf(printer, node));
  const runs: Piece[][] = [];
  let link = node;
  for (;;) {
    const [left, ...rest] = piecesOf(printer, link);
    runs.push(rest);
    if (link.left.kind !== "binary" || families[link.left.operator] !== family) {
      return group(hanging(printer, node.kind, [[left!], ...runs.reverse()]));
    }
    link = link.left;
  }
}

export function printUnary(printer: Printer, node: ast.Unary): Doc {
  // Two minus signs in a row would start a comment.
  const beforeMinus = printer.file.source.text[node.operand.range.start] === "-";
  return joined(
    printer,
    piecesOf(printer, node),
    node.operator === "not" || beforeMinus ? " " : "",
  );
}

export function printCase(printer: Printer, node: ast.Case): Doc {
  const pieces = piecesOf(printer, node);
  const end = pieces.pop()!;
  const runs = splitBefore(
    pieces,
    (piece) => piece.node?.kind === "caseBranch" || piece.token === "else",
  );
  const doc = [
    hanging(printer, node.kind, runs),
    printer.gaps.closing(pieces.at(-1)!, end, line),
    end.doc,
  ];
  return group(doc, { shouldBreak: node.branches.length > 1 });
}
