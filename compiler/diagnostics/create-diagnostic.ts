import type { Location } from "../../grammar/source.js";
import { catalogue, type Code, type ParametersOf } from "./catalogue/index.js";
import { replaceWith, type Diagnostic, type Fix, type RelatedLocation } from "./diagnostic.js";

export interface Details {
  /** Source text to put at the location. It becomes "Did you mean" and the first fix. */
  readonly suggestion?: string | undefined;
  readonly related?: readonly RelatedLocation[];
  readonly fixes?: readonly Fix[];
}

export type Report = <C extends Code>(
  code: C,
  location: Location,
  parameters: ParametersOf<C>,
  details?: Details,
) => void;

export function createDiagnostic<C extends Code>(
  code: C,
  location: Location,
  parameters: ParametersOf<C>,
  { suggestion, related = [], fixes = [] }: Details = {},
): Diagnostic {
  const entry = catalogue[code];
  const advice = typeof entry.help === "function" ? entry.help(parameters) : entry.help;
  const help = suggestion === undefined ? advice : `Did you mean ${inBackticks(suggestion)}?`;
  return {
    code,
    severity: entry.severity,
    message: entry.message(parameters),
    ...(help !== undefined && { help }),
    location,
    related,
    fixes: suggestion === undefined ? fixes : [replaceWith(location, suggestion), ...fixes],
  };
}

function inBackticks(text: string): string {
  return text.startsWith("`") ? text : `\`${text}\``;
}
