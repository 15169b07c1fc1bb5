import type { Doc } from "prettier";
import { builders, utils } from "prettier/doc";
import { assignment, type Expression } from "./assignment.js";
import { bracedList, bracketed, concat } from "./pieces.js";
import { SET_ASIDE, type Reader } from "./reader.js";
import { typeArguments } from "./types.js";

const { breakParent, conditionalGroup, fill, group, ifBreak, indent } = builders;
const { indentIfBreak, join, line, literalline, softline } = builders;

const NORMAL_NUMBER = /^(?:0x[\da-f]+|(?:0|[1-9]\d*)(?:n|(?:\.\d*[1-9])?(?:e[+-][1-9]\d*)?))$/;
const PARAMETERS = /\w*\) =>/y;
/** Prettier has layouts of its own for modules' and tests' calls. */
const SPECIAL_CALLEE = /^(?:require|define|import|async|inject|[fx]?(?:it|test|describe)|skip)\b/;

export function expression(reader: Reader): Expression {
  const read = operand(reader);
  if (!reader.accept("as")) return read;
  reader.expect("const");
  return read.kind === "object" ? { kind: "cast", doc: [read.doc, " as const"] } : reader.giveUp();
}

function operand(reader: Reader): Expression {
  if (reader.kind === "string") return { kind: "string", doc: reader.stringLiteral() };
  if (reader.kind === "word") return named(reader);
  if (reader.kind === "template") return { kind: "template", doc: template(reader) };
  if (reader.accept("{")) return object(reader);
  if (reader.accept("[")) return array(reader);
  const sign = reader.accept("-") ? "-" : "";
  if (!NORMAL_NUMBER.test(reader.token)) reader.giveUp();
  const doc = sign + reader.take().replace("e+", "e");
  return { kind: doc.endsWith("n") ? "literal" : sign ? "negative" : "number", doc };
}

/** Only the first line and the last bear on the layout. */
function template(reader: Reader): Doc {
  const text = reader.take();
  const [first, last] = [text.indexOf("\n"), text.lastIndexOf("\n")];
  if (first < 0) return text;
  if (first < last) reader.setAside.push(text.slice(first + 1, last));
  const middle = first < last ? [SET_ASIDE] : [];
  return join(literalline, [text.slice(0, first), ...middle, text.slice(last + 1)]);
}

function object(reader: Reader): Expression {
  const isOpen = reader.startsOpen();
  const members = reader.commaList("}", property);
  const size = members.length;
  return { kind: "object", doc: size === 0 ? "{}" : bracedList(reader, members, isOpen), size };
}

function property(reader: Reader): Doc {
  const comment = reader.leadingComment();
  const isComputed = reader.accept("[");
  const key = isComputed ? `[${reader.stringLiteral()}]` : reader.memberKey();
  if (isComputed) reader.expect("]");
  if (!reader.accept(":")) return concat(comment, key);
  const value = reader.at("(") ? arrow(reader) : expression(reader);
  return concat(comment, assignment(reader, key, ":", value));
}

function array(reader: Reader): Expression {
  const items = reader.commaList("]", () => {
    const comment = reader.leadingComment();
    const item = expression(reader);
    return comment === "" ? item : { ...item, doc: [comment, item.doc] };
  });
  const size = items.length;
  if (size === 0) return { kind: "array", doc: "[]", size };
  const comma = reader.trailingComma("es5");
  if (items.every(({ kind }) => kind === "number" || kind === "negative")) {
    const id = Symbol();
    const last = comma && ifBreak(",", "", { groupId: id });
    const numbers = items.map(({ doc }, at) => [doc, at < size - 1 ? "," : last]);
    const doc = group(["[", indent([softline, fill(join(line, numbers))]), softline, "]"], { id });
    return { kind: "array", doc, size };
  }
  const isTable =
    size > 1 && items.every((item) => item.kind === items[0]!.kind && (item.size ?? 0) > 1);
  const docs = items.map(({ doc }) => (typeof doc === "string" ? doc : group(doc)));
  const doc = group(bracketed("[", docs, comma, "]"), { shouldBreak: isTable });
  return { kind: "array", doc, size };
}

/** As a property's value: one arrow function, or a chain of them. */
function arrow(reader: Reader): Expression {
  const signatures: Doc[] = [];
  do {
    reader.expect("(");
    const name = reader.at(")") ? "" : reader.word();
    reader.expect(")");
    reader.expect("=>");
    if (name === "" || reader.style.arrowParens === "avoid") signatures.push(name || "()");
    else signatures.push(group(bracketed("(", [name], reader.trailingComma("all"), ")")));
  } while (reader.at("(") && reader.isFollowedBy(PARAMETERS));

  if (reader.at("{")) reader.giveUp();
  const isWrapped = reader.accept("(");
  const { kind, doc } = operand(reader);
  if (isWrapped) reader.expect(")");
  if (kind === "template") reader.giveUp();
  const body =
    kind === "object" ? [" (", doc, ")"] : kind === "array" ? [" ", doc] : indent([line, doc]);
  if (signatures.length === 1)
    return { kind: "other", doc: group([signatures, " =>", group(body)]) };
  const id = Symbol();
  const chain = group(indent([softline, group(join([" =>", line], signatures))]), { id });
  return { kind: "other", doc: group([chain, " =>", indentIfBreak(body, { groupId: id })]) };
}

/** A name, with at most one member and one call after it. */
function named(reader: Reader): Expression {
  const isNew = reader.accept("new");
  const name = reader.word();
  if (name === "true" || name === "false") return { kind: "boolean", doc: name };
  if (name === "null") return { kind: "literal", doc: name };
  const member = memberAccess(reader);
  const callee = concat(isNew ? `new ${name}` : name, member);
  const generic = reader.accept("<") ? typeArguments(reader) : undefined;
  if (!isNew && !generic && !reader.at("(")) {
    return { kind: member === "" ? "name" : "member", doc: callee };
  }
  if (SPECIAL_CALLEE.test(name) || generic?.types.length === 1) reader.giveUp();
  reader.expect("(");
  const items = reader.commaList(")", expression);
  const doc = [callee, generic?.doc ?? "", callArguments(reader, items)];
  if (isNew) return { kind: "other", doc };
  return {
    kind: "call",
    doc: member === "" ? doc : group(doc),
    arguments: generic ? undefined : items,
  };
}

function memberAccess(reader: Reader): Doc {
  if (reader.accept(".")) return `.${reader.word()}`;
  if (!reader.accept("[")) return "";
  const { kind, doc } = operand(reader);
  reader.expect("]");
  if (kind === "number") return `[${doc as string}]`;
  return group(["[", indent([softline, doc]), softline, "]"]);
}

function callArguments(reader: Reader, items: readonly Expression[]): Doc {
  const last = items.at(-1);
  if (!last) return "()";
  if (items.some(({ kind }) => kind === "template" || kind === "cast")) reader.giveUp();
  const docs = items.map(({ doc }) => doc);
  const apart = bracketed("(", docs, reader.trailingComma("all"), ")");
  if (!last.size) return group(apart);
  // An object or an array that is the last argument keeps its brackets beside the call's.
  if (items.length > 1) reader.giveUp();
  const allApart = group(apart, { shouldBreak: true });
  const hugged = ["(", group(last.doc, { shouldBreak: true }), ")"];
  return utils.willBreak(last.doc)
    ? [breakParent, conditionalGroup([hugged, allApart])]
    : conditionalGroup([["(", last.doc, ")"], hugged, allApart]);
}
