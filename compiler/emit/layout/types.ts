import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import { braced, bracketed, concat } from "./pieces.js";
import type { Reader } from "./reader.js";

const { align, group, ifBreak, indent, join, line, softline } = builders;

export interface Type {
  /** `nullable` is a union that is kept on its line: a name or an object, with `null`. */
  readonly kind:
    "keyword" | "null" | "name" | "generic" | "object" | "nullable" | "union" | "other";
  readonly doc: Doc;
  readonly arguments?: readonly Type[];
}

const KEYWORDS = new Set("bigint boolean never number object string undefined unknown".split(" "));
/** Words that would mean something in a type, and that are never generated. */
const UNFAMILIAR = new Set("any void symbol keyof infer unique asserts new this".split(" "));
const AFTER_NAME = /\??:/y;
const FIRST_BAR = ifBreak("| ");

export function type(reader: Reader): Type {
  const first = operand(reader);
  if (!reader.at("|")) return first;
  const members = [first];
  while (reader.accept("|")) members.push(operand(reader));
  const [only, ...others] = members.filter(({ kind }) => kind !== "null");
  if (others.length === 0 && ["name", "generic", "object"].includes(only?.kind ?? "")) {
    const docs = members.map(({ doc }) => doc);
    return {
      kind: "nullable",
      doc: docs.reduce((left, right) => concat(concat(left, " | "), right)),
    };
  }
  const docs = members.map(({ doc }) => (typeof doc === "string" ? doc : align(2, doc)));
  return { kind: "union", doc: group([FIRST_BAR, join([line, "| "], docs)]) };
}

/** A colon and a type. */
export function annotation(reader: Reader): Type {
  reader.expect(":");
  const read = type(reader);
  const doc = read.kind === "union" ? group(indent([softline, read.doc])) : read.doc;
  return { kind: read.kind, doc: concat(": ", doc), arguments: read.arguments };
}

/** A parameter, or a tuple's member. */
export function typedName(reader: Reader): Doc {
  return concat(reader.word() + (reader.accept("?") ? "?" : ""), annotation(reader).doc);
}

/** What follows a `<`. */
export function typeArguments(reader: Reader): { doc: Doc; types: readonly Type[] } {
  const types = reader.commaList(">", type);
  const [first = reader.giveUp(), second] = types;
  if (!second && !["generic", "union", "other"].includes(first.kind)) {
    return { doc: concat(concat("<", first.doc), ">"), types };
  }
  const docs = types.map(({ doc }) => doc);
  return { doc: group(bracketed("<", docs, "", ">")), types };
}

/** The members of an interface or an object type, up to and including the `}`. */
export function typeMembers(reader: Reader): Doc[] {
  const members: Doc[] = [];
  while (!reader.accept("}")) {
    if (reader.breaks > 1) reader.giveUp();
    const comment = reader.leadingComment();
    const member = concat(memberHead(reader), annotation(reader).doc);
    members.push(concat(comment, typeof member === "string" ? member : group(member)));
    if (!reader.at("}")) reader.expect(";");
  }
  return members.length > 0 ? members : reader.giveUp();
}

function memberHead(reader: Reader): Doc {
  if (reader.accept("[")) {
    const parameter = typedName(reader);
    reader.expect("]");
    return ["[", group([indent([softline, parameter]), softline]), "]"];
  }
  const isReadonly = reader.at("readonly") && !reader.isFollowedBy(AFTER_NAME);
  const modifier = isReadonly ? `${reader.take()} ` : "";
  return modifier + reader.memberKey() + (reader.accept("?") ? "?" : "");
}

function operand(reader: Reader): Type {
  if (reader.accept("readonly")) {
    return { kind: "other", doc: concat("readonly ", operand(reader).doc) };
  }
  let read = primary(reader);
  while (reader.accept("[")) {
    const index = reader.at("]") ? "" : reader.stringLiteral();
    reader.expect("]");
    read = { kind: "other", doc: concat(read.doc, `[${index}]`) };
  }
  return read;
}

function primary(reader: Reader): Type {
  if (reader.kind === "word") return named(reader);
  if (reader.kind === "string") return { kind: "keyword", doc: reader.stringLiteral() };
  if (reader.accept("{")) return objectType(reader);
  if (reader.accept("[")) return tuple(reader);
  reader.expect("(");
  const isOperator = reader.at("readonly") || reader.at("typeof");
  const { kind, doc } = type(reader);
  reader.expect(")");
  if (!reader.at("[")) reader.giveUp();
  if (kind === "union")
    return { kind, doc: ["(", group([indent([softline, doc]), softline]), ")"] };
  return { kind, doc: isOperator || kind === "nullable" ? ["(", doc, ")"] : doc };
}

function named(reader: Reader): Type {
  if (UNFAMILIAR.has(reader.token)) reader.giveUp();
  if (reader.accept("null")) return { kind: "null", doc: "null" };
  if (KEYWORDS.has(reader.token)) return { kind: "keyword", doc: reader.take() };
  const isQuery = reader.accept("typeof");
  let name = reader.word();
  while (reader.accept(".")) name += `.${reader.word()}`;
  if (isQuery) return reader.at("[") ? reader.giveUp() : { kind: "other", doc: `typeof ${name}` };
  if (!reader.accept("<")) return { kind: "name", doc: name };
  const { doc, types } = typeArguments(reader);
  return { kind: "generic", doc: concat(name, doc), arguments: types };
}

function objectType(reader: Reader): Type {
  const isOpen = reader.startsOpen();
  const [between, last] = reader.style.semi ? [";", ifBreak(";")] : [ifBreak("", ";"), ""];
  const members = join([between, line], typeMembers(reader));
  return { kind: "object", doc: braced(reader, [members, last], isOpen) };
}

function tuple(reader: Reader): Type {
  const members = reader.commaList("]", () => {
    return reader.kind === "string" ? reader.stringLiteral() : group(typedName(reader));
  });
  const doc = group(bracketed("[", members, reader.trailingComma("es5"), "]"));
  return { kind: "other", doc: members.length === 0 ? "[]" : doc };
}
