import type { ast, ParsedFile, Range } from "../../grammar/index.js";
import type { TextEdit } from "../diagnostics/index.js";

export function replace({ source }: ParsedFile, { start, end }: Range, text: string): TextEdit {
  return { location: { file: source.path, start, end }, text };
}

/** Removes a node with the white space before it, unless a comment would then run on. */
export function remove(file: ParsedFile, { range }: ast.NodeBase): TextEdit {
  const start = file.source.text.slice(0, range.start).trimEnd().length;
  const followsComment = file.comments.some(({ end }) => start <= end && end <= range.start);
  return replace(file, followsComment ? range : { start, end: range.end }, "");
}

export function addAttribute(
  file: ParsedFile,
  { range: { end } }: ast.NodeBase,
  text: string,
): TextEdit {
  return replace(file, { start: end, end }, ` ${text}`);
}

/** Adds a line to a block, after the line on which `after` ends, and indented like it. */
export function addLine(file: ParsedFile, after: ast.NodeBase, line: string): TextEdit {
  const { text } = file.source;
  const { start, end } = after.range;
  const rest = /^[ \t]*,?[ \t]*(?:\/\/(?!\/).*)?(?=(\r\n?|\n))/.exec(text.slice(end));
  const offset = end + (rest?.[0].length ?? 0);
  const indentation = /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", start) + 1))![0];
  const separator = rest ? rest[1] + (indentation || "  ") : " ";
  return replace(file, { start: offset, end: offset }, separator + line);
}

export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let edited = "";
  let offset = 0;
  for (const { location, text: inserted } of edits.toSorted(
    (a, b) => a.location.start - b.location.start,
  )) {
    edited += text.slice(offset, location.start) + inserted;
    offset = location.end;
  }
  return edited + text.slice(offset);
}
