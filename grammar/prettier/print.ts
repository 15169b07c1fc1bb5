import type { Doc } from "prettier";
import type { Node } from "../ast/index.js";
import type { ParsedFile } from "../parsed-file.js";
import { walk } from "../walk.js";
import { printBlock, printDocument } from "./blocks.js";
import { printBinary, printCase, printUnary } from "./expressions.js";
import { Gaps } from "./gaps.js";
import { foldBrackets, spaced } from "./inline.js";
import { piecesOf, type Printer } from "./pieces.js";
import * as sql from "./sql.js";

const chainKinds = new Set<Node["kind"]>([
  "binary",
  "is",
  "in",
  "like",
  "between",
  "setOperation",
  "operation",
]);

/**
 * Lays out a file that has no syntax errors. Layouts arrange the file's own tokens, and add or drop
 * only commas and semicolons.
 */
export function printFile(file: ParsedFile): Doc {
  const docs = new Map<Node, Doc>();
  const printer: Printer = {
    file,
    gaps: new Gaps(file),
    print: (node) => docs.get(node) ?? print(printer, node),
  };
  // A chain of operators is as deep as it is long, so it is printed from the inside out.
  const links: Node[] = [];
  walk(file.tree, (node) => {
    if (chainKinds.has(node.kind)) links.push(node);
  });
  for (const link of links.reverse()) docs.set(link, print(printer, link));
  return print(printer, file.tree);
}

function print(printer: Printer, node: Node): Doc {
  switch (node.kind) {
    case "document":
      return printDocument(printer, node);
    case "database":
    case "store":
    case "enum":
    case "model":
    case "single":
    case "type":
    case "mixin":
    case "union":
    case "seed":
    case "object":
    case "sqlBody":
    case "declaredRow":
    case "nativeBody":
      return printBlock(printer, node);
    case "select":
    case "insert":
    case "update":
    case "delete":
      return sql.printStatement(printer, node);
    case "selectCore":
    case "values":
    case "onConflict":
      return sql.printClauses(printer, node);
    case "with":
      return sql.printWith(printer, node);
    case "setOperation":
      return sql.printSetOperation(printer, node);
    case "from":
      return sql.printFrom(printer, node);
    case "call":
    case "window":
      return sql.printWithInnerClauses(printer, node);
    case "binary":
      return printBinary(printer, node);
    case "unary":
      return printUnary(printer, node);
    case "case":
      return printCase(printer, node);
    default:
      return spaced(printer, node.kind, foldBrackets(printer, node.kind, piecesOf(printer, node)));
  }
}
