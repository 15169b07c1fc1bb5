import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import type * as ast from "../ast/index.js";
import type { Range } from "../source.js";
import { alignFields } from "./fields.js";
import { verbatim, type Blank } from "./gaps.js";
import { foldBrackets, spaced } from "./inline.js";
import { merged, piecesOf, type Piece, type Printer } from "./pieces.js";

const { group, hardline, ifBreak, indent, line } = builders;

/** These stay on one line if they fit and their first item was beside the `{`, as in TypeScript. */
const compact = new Set<ast.Node["kind"]>(["enum", "union", "object", "declaredRow"]);

/** `// prettier-ignore` keeps the item after it as it is. */
function respectIgnore(printer: Printer, opening: Range, items: readonly Piece[]): Piece[] {
  return items.map((item, index) => {
    const comments = printer.gaps.commentsBetween(items[index - 1] ?? opening, item);
    if (!comments.some(({ text }) => /^\/\/\s*prettier-ignore\s*$/.test(text))) return item;
    return merged([item], verbatim(printer.file.source.text.slice(item.start, item.end)));
  });
}

function terminator(block: ast.Node, item: Piece, next: Piece | undefined): Doc {
  switch (block.kind) {
    case "enum":
    case "union":
    case "object":
      if (item.node?.kind === "attribute") return "";
      return next ? "," : ifBreak(",");
    case "declaredRow":
      // Without its comma, an `@name` of the row would pass to the field before it.
      if (next?.node?.kind === "attribute" && !next.node.block) return ",";
      return next ? ifBreak("", ",") : "";
    case "sqlBody":
      return item.node?.kind === "attribute" || item.node === block.statements.at(-1) ? "" : ";";
    default:
      return "";
  }
}

function blankBetween(before: Piece, after: Piece): Blank {
  return before.node?.kind === "query" || after.node?.kind === "query" ? "atStart" : "keep";
}

function braces(printer: Printer, node: ast.Node, pieces: readonly Piece[]): Piece {
  const { gaps } = printer;
  const [open, close] = [pieces[0]!, pieces.at(-1)!];
  const items = pieces.filter((piece) => piece.node);
  const [first] = items;
  if (!first) return merged(pieces, ["{", gaps.closing(open, close, ""), "}"]);

  const printed = alignFields(printer, respectIgnore(printer, open, items));
  const body = items.map((item, index) => {
    const before = items[index - 1];
    const gap = before
      ? gaps.between(before, item, line, blankBetween(before, item))
      : gaps.between(open, item, line, "notAtStart");
    return [gap, printed[index]!.doc, terminator(node, item, items[index + 1])];
  });
  const hasAttributes = items.some((item) => item.node?.kind === "attribute");
  const shouldBreak = !compact.has(node.kind) || hasAttributes || gaps.hasLineEnd(open, first);
  const closing = gaps.closing(items.at(-1)!, close, line, "keep");
  return merged(pieces, group(["{", indent(body), closing, "}"], { shouldBreak }));
}

/** A node that ends in a block of its own. */
export function printBlock(printer: Printer, node: ast.Node): Doc {
  const pieces = piecesOf(printer, node);
  const open = pieces.findIndex((piece) => piece.token === "{");
  // A list of mixins may end with a comma.
  const end = pieces[open - 1]?.token === "," ? open - 1 : open;
  const header = foldBrackets(printer, node.kind, pieces.slice(0, end));
  return spaced(printer, node.kind, [...header, braces(printer, node, pieces.slice(open))]);
}

export function printDocument(printer: Printer, node: ast.Document): Doc {
  const { gaps, file } = printer;
  const start = { start: 0, end: 0 };
  const declarations = piecesOf(printer, node);
  const printed = respectIgnore(printer, start, declarations);
  const body = declarations.map((declaration, index) => {
    const before = declarations[index - 1];
    if (!before) return [gaps.between(start, declaration, "", "notAtStart"), printed[0]!.doc];
    const areScalars = before.node?.kind === "scalar" && declaration.node?.kind === "scalar";
    const gap = gaps.between(before, declaration, hardline, areScalars ? "keep" : "atStart");
    return [gap, printed[index]!.doc];
  });
  const isEmpty = declarations.length === 0 && file.comments.length === 0;
  return isEmpty ? "" : [body, gaps.atEnd(declarations.at(-1) ?? start), hardline];
}
