// `dsmc/compiler`. The checked schema and the plan stay inside, so that they are free to change.
import type { SourceFile } from "../grammar/source.js";
import { compile as compileWithPlan, type GeneratedFile } from "./compile.js";
import type { Diagnostic } from "./diagnostics/index.js";

export type { Location, SourceFile } from "../grammar/source.js";
export type { GeneratedFile } from "./compile.js";
export {
  diagnosticsToJson,
  hasErrors,
  renderDiagnostics,
  type Diagnostic,
  type JsonDiagnostic,
} from "./diagnostics/index.js";

export interface Compilation {
  readonly diagnostics: readonly Diagnostic[];
  /** Not yet formatted. There are none where a diagnostic is an error. */
  readonly files: readonly GeneratedFile[];
}

/**
 * Turns a schema's texts into the generated files of a project that has no migration yet. It reads
 * and writes nothing.
 *
 * @example
 * const { files, diagnostics } = compile([{ path: "schema.dsm", text: "model Tag { id: int @id }" }]);
 */
export function compile(sources: readonly SourceFile[]): Compilation {
  const { diagnostics, files } = compileWithPlan(sources);
  return { diagnostics, files };
}
