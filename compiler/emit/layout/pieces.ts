// What types, expressions and statements have in common.
import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import type { Reader } from "./reader.js";

const { group, hardline, indent, indentIfBreak, join, line, softline } = builders;

const COMMA_LINE: Doc = [",", line];

/** Text stays text, which is much quicker to print than a list of parts. */
export function concat(left: Doc, right: Doc): Doc {
  return typeof left === "string" && typeof right === "string" ? left + right : [left, right];
}

export function bracketed(open: string, items: Doc[], trailing: Doc, close: string): Doc {
  return [open, indent([softline, join(COMMA_LINE, items)]), trailing, softline, close];
}

export function braced({ style }: Reader, contents: Doc, shouldBreak = false): Doc {
  const edge = style.bracketSpacing ? line : softline;
  return group(["{", indent([edge, contents]), edge, "}"], { shouldBreak });
}

export function bracedList(reader: Reader, items: Doc[], shouldBreak?: boolean): Doc {
  return braced(reader, [join(COMMA_LINE, items), reader.trailingComma("es5")], shouldBreak);
}

export function block(contents: Doc): Doc {
  return ["{", indent([hardline, contents]), hardline, "}"];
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
