import { relative, resolve } from "node:path";
import type { SourceFile } from "../grammar/source.js";
import { check } from "./check/index.js";
import { hasErrors, sortDiagnostics, type Diagnostic } from "./diagnostics/index.js";
import { dialects } from "./dialects/index.js";
import { emitTypeScript } from "./emit/index.js";
import { emitMigrations } from "./emit/migrations.js";
import { emitSqlFiles } from "./emit/sql-files.js";
import {
  cipherLabels,
  planMigration,
  planStores,
  type Plan,
  type RecordedMigration,
} from "./migration-planner/index.js";
import type { RecordedByStore } from "./migration-planner/stores.js";
import { withHeader } from "./project/generated-header.js";
import type { Schema } from "./schema/index.js";
import { storeFolder } from "./schema/stores.js";

export interface GeneratedFile {
  /** From the output folder, with forward slashes. */
  readonly path: string;
  readonly text: string;
}

export interface CompileOptions {
  /** Oldest first. */
  readonly recorded?: readonly RecordedMigration[];
  readonly recordedByStore?: RecordedByStore;
  /** The project's folder. It matters only where the output or the migrations are outside it. */
  readonly root?: string;
  /**
   * The file with the `database` block, from the package's folder. `connect` finds the project
   * by it, so that a relative URL in the schema means the same file wherever a program starts.
   */
  readonly schemaFile?: string;
}

export interface Compilation {
  readonly diagnostics: readonly Diagnostic[];
  /** Not yet formatted. There are none where a diagnostic is an error. */
  readonly files: readonly GeneratedFile[];
  readonly schema?: Schema;
  readonly plan?: Plan;
}

/**
 * Turns a project's texts into its generated files. It reads and writes nothing.
 *
 * @example
 * const { files, diagnostics } = compile([{ path: "schema.dsm", text: "model Tag { id: int @id }" }]);
 */
export function compile(sources: readonly SourceFile[], options: CompileOptions = {}): Compilation {
  const { schema, diagnostics: checked } = check(sources, dialects);
  if (hasErrors(checked)) return { diagnostics: checked, files: [] };
  const plan = planMigration(schema, options.recorded ?? [], dialects);
  const plans = [
    plan,
    ...planStores(schema, options.recordedByStore, dialects).map((store) => store.plan),
  ];
  const diagnostics = sortDiagnostics([...checked, ...plans.flatMap((each) => each.diagnostics)]);
  const files = hasErrors(diagnostics) ? [] : generate(schema, plan, options);
  return { diagnostics, files, schema, plan };
}

/** The files for a schema and a plan that have no errors. */
export function generate(
  schema: Schema,
  plan: Plan,
  { recorded = [], recordedByStore, root = "/", schemaFile }: CompileOptions,
): GeneratedFile[] {
  const stores = planStores(schema, recordedByStore, dialects);
  const parts = [
    { folder: "", schema, recorded, plan },
    ...stores.map((store) => ({ folder: `${storeFolder(store.name)}/`, ...store })),
  ];
  const labels = new Map(
    parts
      .filter((part) => hasEncryptedFields(part.schema))
      .flatMap((part) => [...cipherLabels(part.schema, part.recorded)]),
  );
  const files = [
    ...emitTypeScript(schema, dialects, { cipherLabels: labels, root, schemaFile }),
    ...parts.flatMap((part) => {
      const { output, migrations } = part.schema.settings;
      const hooksFolder = relative(resolve(root, output, part.folder), resolve(root, migrations));
      return [
        ...emitMigrations(
          part.schema,
          part.recorded,
          part.plan,
          hooksFolder.replaceAll("\\", "/"),
          dialects,
        ),
        ...emitSqlFiles(part.schema, part.plan, dialects),
      ].map(({ path, text }) => ({ path: part.folder + path, text }));
    }),
  ];
  return files.map(({ path, text }) => ({ path, text: withHeader(path, text) }));
}

function hasEncryptedFields({ models }: Schema): boolean {
  return [...models.values()].some(({ columns }) => columns.some(({ encrypted }) => encrypted));
}
