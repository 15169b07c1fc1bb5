import { diagnosticsToJson, hasErrors, summarize } from "../../diagnostics/index.js";
import { failureOf, locateProject, planProject, showDiagnostics } from "../load-project.js";
import { displayPath, print, printJson } from "../terminal.js";

export function run(path: string | undefined, options: { readonly json?: boolean }): number {
  const { diagnostics, sources } = planProject(locateProject(path));
  if (options.json) {
    printJson(diagnosticsToJson(diagnostics, sources, { displayPath }));
    return hasErrors(diagnostics) ? 1 : 0;
  }
  if (hasErrors(diagnostics)) throw failureOf(diagnostics, sources);
  showDiagnostics(diagnostics, sources);
  print(diagnostics.length === 0 ? "No problems found." : `Found ${summarize(diagnostics)}.`);
  return 0;
}
