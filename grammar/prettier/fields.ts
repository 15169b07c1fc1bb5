import stringWidth from "fast-string-width";
import type { Doc } from "prettier";
import { builders, printer as docPrinter } from "prettier/doc";
import type * as ast from "../ast/index.js";
import { spaced } from "./inline.js";
import { merged, piecesOf, splitBefore, type Piece, type Printer } from "./pieces.js";

const { group, ifBreak, indent, line } = builders;

/** A longer cell sticks out rather than push its neighbours' attributes off the screen. */
const WIDEST_CELL = 40;

interface Row {
  readonly piece: Piece;
  readonly name: Piece;
  readonly type: Piece;
  readonly attributes: readonly Piece[];
}

function rowOf(printer: Printer, piece: Piece, field: ast.Field): Row {
  const pieces = piecesOf(printer, field);
  const cell = (parts: readonly Piece[]): Piece => merged(parts, spaced(printer, "field", parts));
  const attributes = pieces.splice(pieces.length - field.attributes.length);
  return { piece, name: cell(pieces.slice(0, 2)), type: cell(pieces.slice(2)), attributes };
}

function widthOf({ doc }: Piece): number {
  const options = { printWidth: Infinity, tabWidth: 1 };
  const { formatted } = docPrinter.printDocToString(doc, options);
  return formatted.includes("\n") ? Infinity : stringWidth(formatted);
}

/** The spaces after each cell, besides the usual one, that bring what follows into one column. */
function paddings(cells: readonly Piece[]): Map<Piece, Doc> {
  const widths = cells.map(widthOf);
  const widest = widths.reduce(
    (most, width) => (width > WIDEST_CELL ? most : Math.max(most, width)),
    0,
  );
  const padding = (width: number): Doc => ifBreak(" ".repeat(Math.max(widest - width, 0)));
  return new Map(cells.map((cell, index) => [cell, padding(widths[index]!)]));
}

function printRows({ gaps }: Printer, rows: readonly Row[]): Piece[] {
  const afterName = paddings(rows.map((row) => row.name));
  const afterType = paddings(
    rows.filter((row) => row.attributes.length > 0).map((row) => row.type),
  );
  return rows.map(({ piece, name, type, attributes }) => {
    // Each attribute that does not fit moves to the next line before it breaks inside.
    const printed = attributes.map((attribute, index) =>
      group(indent([gaps.between(attributes[index - 1] ?? type, attribute, line), attribute.doc])),
    );
    const isAligned = attributes[0] && gaps.commentsBetween(type, attributes[0]).length === 0;
    const gap = indent(gaps.between(name, type, [afterName.get(name)!, " "]));
    const doc = [name.doc, gap, type.doc, isAligned ? afterType.get(type)! : "", printed];
    return { ...merged([piece], doc), node: piece.node };
  });
}

/** Prints the fields among `items`, in columns wherever they follow each other with no blank line. */
export function alignFields(printer: Printer, items: readonly Piece[]): Piece[] {
  const isField = (piece: Piece): boolean => piece.node?.kind === "field";
  const runs = splitBefore(
    items,
    (piece, previous) =>
      !isField(piece) || !isField(previous) || printer.gaps.hasBlankLine(previous, piece),
  );
  return runs.flatMap((run) => {
    if (!isField(run[0]!)) return run;
    return printRows(
      printer,
      run.map((piece) => rowOf(printer, piece, piece.node as ast.Field)),
    );
  });
}
