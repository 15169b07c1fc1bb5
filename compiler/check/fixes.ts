import { spellName, type ast, type SourceFile } from "../../grammar/index.js";
import type { Fix, TextEdit } from "../diagnostics/index.js";
import type { Context } from "./state/context.js";

export const KEY_FIELD = "id: int @id @auto";

/** Inserts text, with the line ends that the file already has. */
export function insertAt(source: SourceFile, offset: number, text: string): TextEdit {
  const lineEnd = /\r\n?|\n/.exec(source.text)?.[0] ?? "\n";
  const location = { file: source.path, start: offset, end: offset };
  return { location, text: text.replaceAll("\n", lineEnd) };
}

/** Removes a node and the spaces before it. */
export function remove(context: Context, node: ast.NodeBase): TextEdit {
  let { start } = node.range;
  while (/[ \t]/.test(context.sourceOf(node).text[start - 1] ?? "")) start--;
  return { location: { ...context.at(node), start }, text: "" };
}

export function createModelFix(context: Context, name: string): Fix {
  const { text } = context.source;
  const gap = /[\r\n]$/.test(text.slice(-1)) ? "\n" : "\n\n";
  const model = `${gap}model ${spellName(name)} {\n  ${KEY_FIELD}\n}\n`;
  return {
    title: `Create the model \`${name}\``,
    edits: [insertAt(context.source, text.length, model)],
  };
}

export function addAttributeFix(context: Context, field: ast.Field, attribute: string): Fix {
  return {
    title: `Add \`${attribute}\` to \`${field.name.text}\``,
    edits: [insertAt(context.sourceOf(field), field.range.end, ` ${attribute}`)],
  };
}

/** Adds a line to a block, before its fields or after them. */
export function addLineFix(
  context: Context,
  block: ast.ModelDeclaration,
  line: string,
  position: "first" | "last",
): Fix {
  const { text } = context.source;
  const own = block.fields.filter((field) => !context.project.mixinSources.has(field.range));
  const previous = position === "last" ? own.at(-1) : undefined;
  const after = previous?.range.end ?? text.indexOf("{", block.name.range.end) + 1;
  // A comment at the end of the line stays with that line.
  const rest = /^[ \t]*(?:\/\/.*)?(?=[\r\n])/.exec(text.slice(after, block.range.end));
  const edit = insertAt(
    context.source,
    after + (rest?.[0].length ?? 0),
    `\n  ${line}${rest ? "" : "\n"}`,
  );
  return { title: `Add \`${line}\` to \`${block.name.text}\``, edits: [edit] };
}
