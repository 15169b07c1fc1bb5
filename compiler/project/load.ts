import { basename, dirname, join, relative, resolve } from "node:path";
import type { SourceFile } from "../../grammar/source.js";
import { check } from "../check/index.js";
import type { Dialects } from "../contracts/dialect.js";
import { hasErrors, sortDiagnostics, type Diagnostic } from "../diagnostics/index.js";
import type { RecordedByStore } from "../migration-planner/stores.js";
import type { RecordedMigration } from "../migration-planner/types.js";
import type { Schema } from "../schema/index.js";
import { storeNames } from "../schema/stores.js";
import { hasDatabaseBlock, type Project } from "./discover.js";
import type { ProjectHost } from "./host.js";
import { readProjectMigrations } from "./recorded.js";
import { readSource } from "./sources.js";

export interface CheckedProject {
  readonly root: string;
  /** As `CompileOptions` has it. */
  readonly schemaFile: string;
  readonly schema: Schema;
  readonly recorded: readonly RecordedMigration[];
  readonly recordedByStore: RecordedByStore;
  readonly outputFolder: string;
  readonly migrationsFolder: string;
}

export interface LoadedProject {
  /** The files that the diagnostics point into. */
  readonly sources: readonly SourceFile[];
  readonly diagnostics: readonly Diagnostic[];
  /** Absent where a diagnostic is an error. */
  readonly checked?: CheckedProject;
}

/** Reads and checks a project's schema, and reads its migrations. */
export function loadProject(
  host: ProjectHost,
  project: Project,
  dialects: Dialects,
): LoadedProject {
  const read = project.files.flatMap((path) => readSource(host, path) ?? []);
  const texts = read.map(({ source }) => source);
  const undecoded = read.flatMap(({ diagnostic }) => diagnostic ?? []);
  // Errors in text that was decoded wrongly would only distract from their cause.
  if (hasErrors(undecoded)) return { sources: texts, diagnostics: undecoded };
  const { schema, diagnostics: ofSchema } = check(texts, dialects);
  if (hasErrors(ofSchema)) return { sources: texts, diagnostics: ofSchema };

  const { root } = project;
  const outputFolder = resolve(root, schema.settings.output);
  const migrationsFolder = resolve(root, schema.settings.migrations);
  const recorded = readProjectMigrations(host, migrationsFolder, storeNames(schema));
  const sources = [...texts, ...recorded.sources];
  const diagnostics = sortDiagnostics([...ofSchema, ...recorded.diagnostics]);
  if (hasErrors(diagnostics)) return { sources, diagnostics };
  const checked = {
    root,
    schemaFile: schemaFileOf(host, project),
    schema,
    recorded: recorded.migrations,
    recordedByStore: recorded.byStore,
    outputFolder,
    migrationsFolder,
  };
  return { sources, diagnostics, checked };
}

function schemaFileOf(host: ProjectHost, { root, files }: Project): string {
  const file = files.find((path) => hasDatabaseBlock(host, path)) ?? files[0] ?? root;
  for (let folder = root; ; folder = dirname(folder)) {
    const isPackage = host.readFile(join(folder, "package.json")) !== undefined;
    if (isPackage) return relative(folder, file).replaceAll("\\", "/");
    if (folder === dirname(folder)) return basename(file);
  }
}
