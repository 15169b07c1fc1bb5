import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import type * as ast from "../ast/index.js";
import { commaItems, commaSeparated, foldBrackets, spaced } from "./inline.js";
import { joined, merged, piecesOf, splitBefore, type Piece, type Printer } from "./pieces.js";

const { group, hardline, indent, line } = builders;

const clauseWords = new Set<string | undefined>([
  ...["where", "group", "having", "window", "order", "limit", "partition"],
  ...["insert", "update", "delete", "set", "default", "returning", "with", "do", "fetch"],
]);
const clauseNodes = new Set<ast.Node["kind"] | undefined>([
  "selectCore",
  "setOperation",
  "select",
  "from",
  "values",
  "onConflict",
  "frame",
  "locking",
]);

function startsClause(piece: Piece, previous: Piece): boolean {
  if (previous.token === "key") return false;
  if (previous.node?.kind === "with" || previous.token === "deleted") return true;
  if (previous.token === "do" || previous.token === "update") return false;
  return clauseWords.has(piece.token) || clauseNodes.has(piece.node?.kind);
}

/** Keywords, then what they introduce. The arguments of a call are a clause with no keyword. */
function clause(printer: Printer, kind: ast.Node["kind"], pieces: readonly Piece[]): Piece {
  let split = pieces.findIndex((piece) => !/^[a-z]+$/.test(piece.token ?? ""));
  if (split === -1) return merged(pieces, spaced(printer, kind, pieces));
  if (kind === "selectCore" && pieces[split]!.token === "()") split++;
  const items = commaItems(printer, kind, pieces.slice(split));
  const list = merged(items, commaSeparated(printer, items));
  const words = pieces.slice(0, split);
  if (split === 0 || items.length === 1) {
    return merged([...words, list], spaced(printer, kind, [...words, list]));
  }
  const gap = printer.gaps.between(words.at(-1)!, list, line);
  return merged([...words, list], group([spaced(printer, kind, words), indent([gap, list.doc])]));
}

/** The clauses of a statement. They share a line or each take one, as the group around decides. */
function clauses(printer: Printer, kind: ast.Node["kind"], pieces: readonly Piece[]): Doc {
  const runs = splitBefore(pieces, startsClause);
  return joined(
    printer,
    runs.map((run) => clause(printer, kind, run)),
    line,
  );
}

export function printClauses(printer: Printer, node: ast.Node): Doc {
  const pieces = foldBrackets(printer, node.kind, piecesOf(printer, node));
  return clauses(printer, node.kind, pieces);
}

/** On one line if it was written so, fits, and is simple. */
export function printStatement(printer: Printer, node: ast.Statement): Doc {
  const isGrouped =
    node.kind === "select" && node.body.kind === "selectCore" && node.body.groupBy.length > 0;
  const wasBroken = printer.file.source.text.slice(node.range.start, node.range.end).includes("\n");
  const shouldBreak = wasBroken || isGrouped || node.with !== undefined;
  return group(printClauses(printer, node), { shouldBreak });
}

export function printWith(printer: Printer, node: ast.With): Doc {
  const pieces = piecesOf(printer, node);
  const split = pieces.findIndex((piece) => piece.node);
  const tables = commaItems(printer, node.kind, pieces.slice(split));
  const list = merged(tables, commaSeparated(printer, tables));
  return spaced(printer, node.kind, [...pieces.slice(0, split), list]);
}

export function printSetOperation(printer: Printer, node: ast.SetOperation): Doc {
  const pieces = foldBrackets(printer, node.kind, piecesOf(printer, node));
  const words = pieces.slice(1, -1);
  const side = (piece: Piece): Piece => merged([piece], group(piece.doc));
  const operator = merged(words, spaced(printer, node.kind, words));
  return joined(printer, [side(pieces[0]!), operator, side(pieces.at(-1)!)], hardline);
}

export function printFrom(printer: Printer, node: ast.From): Doc {
  const pieces = piecesOf(printer, node).filter((piece) => piece.token !== ",");
  return joined(printer, pieces, (_, after) => {
    if (after.node?.kind !== "join") return " ";
    return printer.file.source.text[after.start] === "," ? "" : hardline;
  });
}

/** A call or a window, whose parentheses may hold clauses such as `order by`. */
export function printWithInnerClauses(printer: Printer, node: ast.Call | ast.Window): Doc {
  const content = (inner: readonly Piece[]): Doc => clauses(printer, node.kind, inner);
  return spaced(
    printer,
    node.kind,
    foldBrackets(printer, node.kind, piecesOf(printer, node), content),
  );
}
