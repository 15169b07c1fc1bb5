import picocolors from "picocolors";
import type { Location, SourceFile } from "../../grammar/source.js";
import { countOf } from "../util/wording.js";
import type { Diagnostic } from "./diagnostic.js";
import { excerpt, printable } from "./excerpt.js";
import { lineIndexes, type LineIndexes } from "./line-index.js";

export interface RenderOptions {
  readonly color?: boolean;
  /** How a file is named in the output, such as relative to the current folder. */
  readonly displayPath?: (file: string) => string;
}

interface Canvas {
  readonly colors: ReturnType<typeof picocolors.createColors>;
  readonly indexOf: LineIndexes;
  readonly displayPath: (file: string) => string;
}

/** Diagnostics as terminal text, with no final line end. A file not in `sources` is only named. */
export function renderDiagnostics(
  diagnostics: readonly Diagnostic[],
  sources: readonly SourceFile[],
  { color = false, displayPath = (file) => file }: RenderOptions = {},
): string {
  const colors = picocolors.createColors(color);
  const canvas = { colors, indexOf: lineIndexes(sources), displayPath };
  return diagnostics.map((diagnostic) => render(diagnostic, canvas).join("\n")).join("\n\n");
}

/** Such as "2 errors, 1 warning"; empty where there is neither. */
export function summarize(diagnostics: readonly Diagnostic[]): string {
  return ["error", "warning"]
    .flatMap((severity) => {
      const count = diagnostics.filter((diagnostic) => diagnostic.severity === severity).length;
      return count === 0 ? [] : countOf(count, severity);
    })
    .join(", ");
}

function render(diagnostic: Diagnostic, canvas: Canvas): string[] {
  const { bold, cyan, red, yellow } = canvas.colors;
  const { severity, code, message, location, related, help } = diagnostic;
  const paint = severity === "error" ? red : yellow;
  const label = paint(bold(`${severity}[${code}]`));
  return [
    `${place(location, canvas)}: ${label}: ${bold(printable(message))}`,
    ...underlined(location, (width) => paint("^".repeat(width)), canvas),
    ...related.flatMap((note) => [
      `  ${place(note.location, canvas)}: ${printable(note.message)}`,
      ...underlined(note.location, (width) => cyan("-".repeat(width)), canvas),
    ]),
    ...(help === undefined ? [] : [`  ${cyan("help")}: ${printable(help)}`]),
  ];
}

function place({ file, start }: Location, canvas: Canvas): string {
  const path = printable(canvas.displayPath(file));
  const position = canvas.indexOf(file)?.positionAt(start);
  return position ? `${path}:${position.line}:${position.column}` : path;
}

/** A range over several lines is underlined to the end of its first. */
function underlined(location: Location, mark: (width: number) => string, canvas: Canvas): string[] {
  const index = canvas.indexOf(location.file);
  if (!index) return [];
  const { line, column } = index.positionAt(location.start);
  const start = column - 1;
  const shown = excerpt(index.lineText(line), start, start + location.end - location.start);
  const number = String(line).padStart(4);
  const { dim } = canvas.colors;
  return [
    `${dim(`${number} |`)} ${shown.text}`.trimEnd(),
    `${dim(`${" ".repeat(number.length)} |`)} ${" ".repeat(shown.indent)}${mark(shown.width)}`,
  ];
}
