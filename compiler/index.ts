export type { Location, SourceFile } from "../grammar/source.js";
export { compile, type Compilation, type CompileOptions, type GeneratedFile } from "./compile.js";
export {
  diagnosticsToJson,
  hasErrors,
  renderDiagnostics,
  type Diagnostic,
  type JsonDiagnostic,
} from "./diagnostics/index.js";
export type { Plan, RecordedMigration } from "./migrate/index.js";
export type { Schema } from "./model/schema.js";
export { projectOf, projectsNear, type Project } from "./project/discover.js";
export type { ProjectHost } from "./project/host.js";
export { loadProject, type LoadedProject } from "./project/load.js";
export { nodeHost } from "./project/node-host.js";
