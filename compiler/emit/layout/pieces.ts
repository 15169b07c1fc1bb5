// What types, expressions and statements have in common.
import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import type { Reader } from "./reader.js";

export const { align, conditionalGroup, fill, group, ifBreak, indent, indentIfBreak } = builders;
export const { breakParent, hardline, join, line, literalline, softline } = builders;

export const COMMA_LINE: Doc = [",", line];
const COMMA_IF_BROKEN = ifBreak(",");

/** Text stays text, which is much quicker to print than a list of parts. */
export function concat(left: Doc, right: Doc): Doc {
  return typeof left === "string" && typeof right === "string" ? left + right : [left, right];
}

/** `level` is the least `trailingComma` that asks for one here. */
export function trailingComma({ style }: Reader, level: "es5" | "all"): Doc {
  return style.trailingComma === "all" || style.trailingComma === level ? COMMA_IF_BROKEN : "";
}

export function semicolon({ style }: Reader): string {
  return style.semi ? ";" : "";
}

/** Reads up to and including `close`. */
export function commaList<Item>(
  reader: Reader,
  close: string,
  item: (reader: Reader) => Item,
): Item[] {
  const items: Item[] = [];
  while (!reader.accept(close)) {
    if (reader.breaks > 1) reader.giveUp();
    items.push(item(reader));
    if (!reader.at(close)) reader.expect(",");
  }
  return items;
}

export function bracketed(open: string, items: Doc[], trailing: Doc, close: string): Doc {
  return [open, indent([softline, join(COMMA_LINE, items)]), trailing, softline, close];
}

export function braced({ style }: Reader, contents: Doc, shouldBreak = false): Doc {
  const edge = style.bracketSpacing ? line : softline;
  return group(["{", indent([edge, contents]), edge, "}"], { shouldBreak });
}

export function block(contents: Doc): Doc {
  return ["{", indent([hardline, contents]), hardline, "}"];
}

/** Just after a `{`: whether the object is to stay open, however short it is. */
export function startsOpen({ style, breaks }: Reader): boolean {
  return breaks > 0 && style.objectWrap === "preserve";
}

/** A comment on lines of its own, with its line end; or nothing. */
export function leadingComment(reader: Reader): Doc {
  if (reader.kind !== "comment") return "";
  const startsLine = reader.breaks > 0;
  const text = reader.take();
  const isDoc = /^\/\*\*(?: .*|(?:\n \*(?: .*\S)?)+\n) \*\/$/.test(text);
  if (!isDoc || !startsLine || reader.breaks !== 1) reader.giveUp();
  return text.split("\n").map((each) => [each, hardline]);
}

/** In the quotes that need fewer escapes. Generated code has only double ones. */
export function stringLiteral(reader: Reader): string {
  if (reader.kind !== "string") reader.giveUp();
  const { singleQuote } = reader.style;
  const literal = reader.take();
  if (!singleQuote && !literal.includes('\\"')) return literal;
  const text = literal.slice(1, -1);
  const surplus = text.split('"').length - text.split("'").length;
  if (singleQuote ? surplus < 0 : surplus <= 0) return literal;
  const requoted = text.replace(/\\.|'/g, (found) =>
    found === "'" ? "\\'" : found === '\\"' ? '"' : found,
  );
  return `'${requoted}'`;
}

export function memberKey(reader: Reader): string {
  if (reader.kind !== "string") return reader.word();
  // Prettier may take the quotes off a name in another script, or put them on its neighbours.
  const mayBeName = /^"(?!\d)[\w$\u0080-\uffff]+"$/.test(reader.token);
  const { quoteProps } = reader.style;
  if (quoteProps === "consistent" || (quoteProps === "as-needed" && mayBeName)) reader.giveUp();
  return stringLiteral(reader);
}

/** The right side goes on the next line whenever it does not fit on this one. */
export function breakAfterOperator(left: Doc, right: Doc): Doc {
  return group([left, group(indent([line, right]))]);
}

/** The right side goes on the next line only if not even its start fits on this one. */
export function breakIfNeeded(left: Doc, right: Doc): Doc {
  const id = Symbol();
  return group([left, group(indent(line), { id }), indentIfBreak(right, { groupId: id })]);
}
