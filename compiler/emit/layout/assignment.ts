import type { Doc } from "prettier";
import { builders, printer, utils } from "prettier/doc";
import { breakAfterOperator, breakIfNeeded, concat } from "./pieces.js";
import type { Reader } from "./reader.js";

const { group, softline } = builders;

export interface Expression {
  readonly kind:
    | ("string" | "template" | "number" | "negative" | "boolean" | "literal")
    | ("name" | "member" | "call" | "object" | "array" | "cast" | "other");
  readonly doc: Doc;
  /** The number of an object's or an array's members. */
  readonly size?: number;
  /** Those of a call that has no type arguments. */
  readonly arguments?: readonly Expression[];
}

/** A constant with ` =`, or a property with `:`. */
export function assignment(
  reader: Reader,
  left: Doc,
  operator: " =" | ":",
  right: Expression,
): Doc {
  const head = concat(typeof left === "string" ? left : group(left), operator);
  // Moving a value below so short a key would gain no room.
  const isShortKey = operator === ":" && isNarrowerThan(left as string, reader.style.tabWidth + 3);
  if (!isShortKey && hasNoGoodBreak(reader, right)) return breakAfterOperator(head, right.doc);
  const staysBeside = isShortKey || ["template", "boolean", "number"].includes(right.kind);
  if (!staysBeside || (typeof left !== "string" && utils.canBreak(left))) {
    return breakIfNeeded(head, right.doc);
  }
  const doc = concat(concat(head, " "), right.doc);
  return typeof doc === "string" ? doc : group(doc);
}

function hasNoGoodBreak(reader: Reader, { kind, arguments: items }: Expression): boolean {
  if (kind === "string" || kind === "member") return true;
  if (!items || items.length > 1) return false;
  return items.every((item) => isShortArgument(reader, item));
}

function isShortArgument(reader: Reader, { kind, doc, arguments: items }: Expression): boolean {
  if (kind === "call" && items?.length === 0 && Array.isArray(doc)) reader.giveUp();
  if (kind !== "name" && kind !== "string") {
    return ["number", "negative", "boolean", "literal"].includes(kind);
  }
  return doc === "this" || (doc as string).length <= reader.style.printWidth / 4;
}

function isNarrowerThan(text: string, columns: number): boolean {
  if (/^[ -~]*$/.test(text)) return text.length < columns;
  // Only the printer knows how wide other scripts are.
  const probe = group([text, softline, "."]);
  return !printer
    .printDocToString(probe, { printWidth: columns, tabWidth: 1 })
    .formatted.includes("\n");
}
