import type { Severity } from "../diagnostic.js";

export type NoParameters = Record<string, never>;

interface Wording<Parameters> {
  /** One sentence for docs/diagnostics.md: when this is reported. */
  readonly summary: string;
  readonly message: (parameters: Parameters) => string;
  readonly help?: string | ((parameters: Parameters) => string | undefined);
}

export interface Entry<Parameters> extends Wording<Parameters> {
  readonly severity: Severity;
}

export function error<Parameters = NoParameters>(wording: Wording<Parameters>): Entry<Parameters> {
  return { severity: "error", ...wording };
}

export function warning<Parameters = NoParameters>(
  wording: Wording<Parameters>,
): Entry<Parameters> {
  return { severity: "warning", ...wording };
}
