import type { Location } from "../../grammar/source.js";

export type Severity = "error" | "warning";

export interface Diagnostic {
  /** A key of the catalogue, such as `unknown-type`. */
  readonly code: string;
  readonly severity: Severity;
  readonly message: string;
  /** What to do about it. */
  readonly help?: string;
  readonly location: Location;
  readonly related: readonly RelatedLocation[];
  /** Alternatives, the likeliest first. */
  readonly fixes: readonly Fix[];
}

export interface RelatedLocation {
  readonly message: string;
  readonly location: Location;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly TextEdit[];
}

/** Replaces the text at `location`; an empty range inserts. */
export interface TextEdit {
  readonly location: Location;
  readonly text: string;
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some((diagnostic) => diagnostic.severity === "error");
}

export function replaceWith(location: Location, text: string): Fix {
  return { title: `Change to \`${text}\``, edits: [{ location, text }] };
}

/** By file, then by position. */
export function sortDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.toSorted(({ location: a }, { location: b }) => {
    if (a.file !== b.file) return a.file < b.file ? -1 : 1;
    return a.start - b.start;
  });
}
