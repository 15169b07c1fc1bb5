import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import { assignment } from "./assignment.js";
import { expression } from "./expressions.js";
import {
  block,
  bracedList,
  bracketed,
  breakAfterOperator,
  breakIfNeeded,
  concat,
} from "./pieces.js";
import type { Reader } from "./reader.js";
import { annotation, type, typeArguments, typedName, typeMembers } from "./types.js";

const { group, hardline, ifBreak, indent, join, line } = builders;

/** A whole module, which may start with a line comment. */
export function module(reader: Reader): Doc {
  const header = /^\/\/ Generated .*\S$/.test(reader.token) ? [reader.take(), gap(reader)] : "";
  return [header, sequence(reader, "", statement), hardline];
}

/** Statements or a class's members, up to and including `close`. */
function sequence(reader: Reader, close: string, item: (reader: Reader) => Doc): Doc[] {
  const parts = [reader.leadingComment(), item(reader)];
  while (!reader.accept(close)) parts.push(gap(reader), reader.leadingComment(), item(reader));
  return parts;
}

function gap({ breaks }: Reader): Doc {
  return breaks > 1 ? [hardline, hardline] : hardline;
}

function statement(reader: Reader): Doc {
  const exported = reader.accept("export") ? "export " : "";
  if (reader.accept("interface")) return [exported, interfaceDeclaration(reader)];
  if (reader.accept("class")) return [exported, classDeclaration(reader)];
  if (reader.accept("function")) return [exported, "function ", reader.word(), method(reader)];
  const doc = simpleStatement(reader);
  reader.expect(";");
  return concat(concat(exported, doc), reader.semicolon());
}

function simpleStatement(reader: Reader): Doc {
  if (reader.accept("const")) return ["const ", constant(reader)];
  if (reader.accept("*")) return `*${source(reader)}`;
  if (reader.accept("import")) {
    const head = reader.accept("type") ? "import type " : "import ";
    return concat(concat(head, imported(reader)), source(reader));
  }
  reader.expect("type");
  const left = `type ${reader.word()} =`;
  reader.expect("=");
  const { kind, doc } = type(reader);
  return kind === "union" ? breakAfterOperator(left, doc) : breakIfNeeded(left, doc);
}

function imported(reader: Reader): Doc {
  if (reader.accept("*")) {
    reader.expect("as");
    return `* as ${reader.word()}`;
  }
  reader.expect("{");
  const names = reader.commaList("}", () => {
    let name = reader.kind === "string" ? reader.stringLiteral() : reader.word();
    while (reader.kind === "word") name += ` ${reader.take()}`;
    return name;
  });
  if (names.length > 1) return bracedList(reader, names);
  const [only = reader.giveUp()] = names;
  return reader.style.bracketSpacing ? `{ ${only} }` : `{${only}}`;
}

function source(reader: Reader): string {
  reader.expect("from");
  return ` from ${reader.stringLiteral()}`;
}

function constant(reader: Reader): Doc {
  const name = reader.word();
  const declared = reader.at(":") ? annotation(reader) : undefined;
  const parameters = declared?.arguments ?? [];
  if (parameters.length > 1 && parameters.some(({ kind }) => kind === "generic")) reader.giveUp();
  reader.expect("=");
  return assignment(reader, concat(name, declared?.doc ?? ""), " =", expression(reader));
}

function interfaceDeclaration(reader: Reader): Doc {
  const head = `interface ${reader.word()} `;
  reader.expect("{");
  const members = typeMembers(reader).map((member) => concat(member, reader.semicolon()));
  return [head, block(join(hardline, members))];
}

function classDeclaration(reader: Reader): Doc {
  const name = `class ${reader.word()}`;
  reader.expect("extends");
  const namespace = reader.word();
  reader.expect(".");
  const base = `extends ${namespace}.${reader.word()}`;
  const generic = reader.accept("<") ? typeArguments(reader) : undefined;
  reader.expect("{");
  const body = reader.accept("}") ? "{}" : block(sequence(reader, "}", classMember));
  if (generic) return [name, " ", base, generic.doc, " ", body];
  const id = Symbol();
  const space = body === "{}" ? " " : ifBreak(hardline, " ", { groupId: id });
  return [group([name, indent([line, base])], { id }), space, body];
}

function classMember(reader: Reader): Doc {
  return [reader.accept("get") ? "get " : "", reader.memberKey(), method(reader)];
}

/** What follows the name of a function that has just a `return`. */
function method(reader: Reader): Doc {
  const generic = reader.accept("<") ? typeParameter(reader) : "";
  reader.expect("(");
  const names = reader.commaList(")", typedName);
  // A lone parameter has rules of its own.
  if (names.length === 1) reader.giveUp();
  const parameters = bracketed("(", names, reader.trailingComma("all"), ")");
  const signature = group([names.length > 0 ? parameters : "()", annotation(reader).doc]);
  reader.expect("{");
  reader.expect("return");
  const result = expression(reader).doc;
  reader.expect(";");
  reader.expect("}");
  return [generic, signature, " ", block(["return ", result, reader.semicolon()])];
}

function typeParameter(reader: Reader): Doc {
  reader.expect("const");
  const head = `const ${reader.word()} extends`;
  reader.expect("extends");
  const { kind, doc } = type(reader);
  if (kind !== "name") reader.giveUp();
  reader.expect(">");
  return group(bracketed("<", [breakIfNeeded(head, doc)], reader.trailingComma("es5"), ">"));
}
