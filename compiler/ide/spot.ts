import {
  firstAtOrAfter,
  parse,
  pathTo,
  type ast,
  type Range,
  type Token,
} from "../../grammar/index.js";
import type { Cursor } from "./analysis.js";

const PLACEHOLDER = "dsm_cursor";

/** Where the cursor is, found by parsing its declaration with a name typed there. */
export interface Spot extends Cursor {
  /** The word being typed; empty where there is none yet. */
  readonly word: Range;
  /** The token before that word. */
  readonly previous: Token | undefined;
  /** The nodes around the cursor, innermost first. Their ranges are not offsets into the file. */
  readonly around: readonly ast.Node[];
  /** The typed name, unless no name can stand there. */
  readonly name: ast.Name | undefined;
  /** The cursor in the terms of `around`. */
  readonly position: number;
}

export function isInComment({ file, offset }: Cursor): boolean {
  const comment = file.comments[firstAtOrAfter(file.comments, offset) - 1];
  return comment !== undefined && offset < comment.end + (comment.kind === "block" ? 0 : 1);
}

/** The token that the cursor is in or at the end of. */
export function tokenAt({ file, offset }: Cursor): Token | undefined {
  const token = file.tokens[firstAtOrAfter(file.tokens, offset) - 1];
  return token && offset <= token.end ? token : undefined;
}

export function spotAt(cursor: Cursor): Spot {
  const { file, offset } = cursor;
  const { text } = file.source;
  const token = tokenAt(cursor);
  const word = token && token.kind !== "symbol" ? token : { start: offset, end: offset };

  const starts = file.tree.declarations.map(({ range }) => range.start);
  const from = starts.findLast((start) => start < word.start) ?? 0;
  const to = starts.find((start) => start >= word.end && start > from) ?? text.length;
  const probe = `${text.slice(from, word.start)}${PLACEHOLDER} ${text.slice(word.end, to)}`;
  const position = word.start - from + 1;
  const around = pathTo(parse({ path: "", text: probe }).tree, position).reverse();
  const [innermost] = around;
  const name = innermost?.kind === "name" ? innermost : undefined;
  return {
    ...cursor,
    word: { start: word.start, end: word.end },
    previous: file.tokens[firstAtOrAfter(file.tokens, word.start) - 1],
    around: name ? around.slice(1) : around,
    name,
    position,
  };
}

export function closest<Kind extends ast.Node["kind"]>(
  { around }: Pick<Spot, "around">,
  ...kinds: Kind[]
): ast.NodeOf<Kind> | undefined {
  return around.find((node): node is ast.NodeOf<Kind> => (kinds as string[]).includes(node.kind));
}

export function attributeName({ block, name }: ast.Attribute): string {
  return (block ? "@@" : "@") + name.text;
}
