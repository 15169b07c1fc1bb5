import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import type { Node } from "../ast/index.js";
import { joined, merged, splitBefore, type Piece, type Printer } from "./pieces.js";

const { group, ifBreak, indent, line, softline } = builders;

type Kind = Node["kind"];

/** No spaces at all between their parts. */
const tight = new Set<Kind>([
  "name",
  "number",
  "reference",
  "star",
  "parameterUse",
  "attribute",
  "typeReference",
  "resultForm",
]);
/** Their `(` follows a name with no space. */
const callLike = new Set<Kind>([
  "call",
  "query",
  "function",
  "seed",
  "commonTable",
  "commonWrite",
  "subquerySource",
  "functionSource",
]);
const withTrailingComma = new Set<Kind>(["attribute", "query", "seed"]);
const shortLiterals = new Set<Kind | undefined>(["number", "string"]);

function space(kind: Kind, before: Piece, after: Piece): Doc {
  if (
    before.node?.kind === "typeReference" &&
    after.node?.kind === "string" &&
    before.end === after.start
  )
    return "";
  if (kind === "typeReference" && /^[a-z]/.test(after.token ?? "")) return " ";
  if (tight.has(kind) || after.token === ":" || after.token === ",") return "";
  if (after.token === "[]" && (kind === "list" || kind === "operation")) return "";
  if ([before.token, after.token].some((token) => token === "::" || token === ".")) return "";
  if (after.token === "()") {
    const isCall = callLike.has(kind) ? before.node?.kind === "name" : before.token === "cast";
    if (isCall) return "";
  }
  return " ";
}

/** Pieces on one line, spaced as a node of this kind wants. */
export function spaced(printer: Printer, kind: Kind, pieces: readonly Piece[]): Doc {
  return joined(printer, pieces, (before, after) => space(kind, before, after));
}

/** The items between commas. The commas are dropped, to be printed afresh. */
export function commaItems(printer: Printer, kind: Kind, pieces: readonly Piece[]): Piece[] {
  const inner = tight.has(kind) ? "argument" : kind;
  return splitBefore(pieces, (_, previous) => previous.token === ",")
    .map((run) => run.filter((piece) => piece.token !== ","))
    .map((run) => (run.length === 1 ? run[0]! : merged(run, spaced(printer, inner, run))));
}

/** All on one line or each on its own, except that numbers and strings fill their lines. */
export function commaSeparated(printer: Printer, items: readonly Piece[]): Doc {
  const fills = items.every((item) => shortLiterals.has(item.node?.kind));
  const withCommas = items.map((item, index) =>
    index < items.length - 1 ? merged([item], [item.doc, ","]) : item,
  );
  return joined(printer, withCommas, fills ? group(line) : line);
}

export type Content = (pieces: readonly Piece[]) => Doc;

/** Turns each `(...)` and `[...]` among a node's own tokens into one piece. */
export function foldBrackets(
  printer: Printer,
  kind: Kind,
  pieces: readonly Piece[],
  content: Content = (inner) => commaSeparated(printer, commaItems(printer, kind, inner)),
): Piece[] {
  const folded: Piece[] = [];
  const openings: number[] = [];
  for (const piece of pieces) {
    if (piece.token === "(" || piece.token === "[") openings.push(folded.length);
    if (piece.token !== ")" && piece.token !== "]") {
      folded.push(piece);
      continue;
    }
    const [open, ...inner] = folded.splice(openings.pop()!) as [Piece, ...Piece[]];
    const comma =
      withTrailingComma.has(kind) || (piece.token === "]" && kind !== "operation")
        ? ifBreak(",")
        : "";
    const doc = bracketed(printer, open, inner, piece, [content(inner), comma]);
    folded.push({ ...merged([open, piece], doc), token: `${open.token}${piece.token}` });
  }
  return folded;
}

function bracketed(
  { gaps }: Printer,
  open: Piece,
  inner: readonly Piece[],
  close: Piece,
  content: Doc,
): Doc {
  const last = inner.findLast((piece) => piece.token !== ",");
  if (!last) return [open.doc, gaps.closing(open, close, ""), close.doc];
  const body = indent([gaps.between(open, inner[0]!, softline), content]);
  return group([open.doc, body, gaps.closing(last, close, softline), close.doc]);
}
