import type { Location, SourceFile } from "../../grammar/source.js";
import type { Diagnostic, Severity } from "./diagnostic.js";
import { lineIndexes } from "./line-index.js";
import type { RenderOptions } from "./render.js";

/** Lines and columns count from 1, and the end is exclusive. */
export interface JsonPlace {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export interface JsonDiagnostic extends JsonPlace {
  readonly code: string;
  readonly severity: Severity;
  readonly message: string;
  readonly help?: string;
  readonly related?: readonly (JsonPlace & { readonly message: string })[];
  readonly fixes?: readonly {
    readonly title: string;
    readonly edits: readonly (JsonPlace & { readonly text: string })[];
  }[];
}

/** What `dsmc check --json` prints. A place in a file not in `sources` is its first character. */
export function diagnosticsToJson(
  diagnostics: readonly Diagnostic[],
  sources: readonly SourceFile[],
  { displayPath = (file) => file }: Pick<RenderOptions, "displayPath"> = {},
): JsonDiagnostic[] {
  const indexOf = lineIndexes(sources);

  function place({ file, start, end }: Location): JsonPlace {
    const from = indexOf(file)?.positionAt(start) ?? { line: 1, column: 1 };
    const to = indexOf(file)?.positionAt(end) ?? from;
    return { file: displayPath(file), ...from, endLine: to.line, endColumn: to.column };
  }

  return diagnostics.map(({ code, severity, message, help, location, related, fixes }) => ({
    code,
    severity,
    message,
    ...place(location),
    ...(help !== undefined && { help }),
    ...(related.length > 0 && {
      related: related.map((note) => ({ message: note.message, ...place(note.location) })),
    }),
    ...(fixes.length > 0 && {
      fixes: fixes.map(({ title, edits }) => ({
        title,
        edits: edits.map((edit) => ({ ...place(edit.location), text: edit.text })),
      })),
    }),
  }));
}
