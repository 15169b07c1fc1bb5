import { statSync } from "node:fs";
import { resolve } from "node:path";
import type { SourceFile } from "../../grammar/source.js";
import {
  hasErrors,
  renderDiagnostics,
  sortDiagnostics,
  summarize,
  type Diagnostic,
} from "../diagnostics/index.js";
import { dialects } from "../dialects/index.js";
import {
  planMigration,
  planStores,
  type Plan,
  type StorePlan,
} from "../migration-planner/index.js";
import { projectOf, projectsNear, type Project } from "../project/discover.js";
import { loadProject, type CheckedProject, type LoadedProject } from "../project/load.js";
import { nodeHost } from "../project/node-host.js";
import { MAIN_STORE } from "../schema/stores.js";
import { Failure, UsageError } from "./failure.js";
import { bulleted, displayPath, note, wantsColor } from "./terminal.js";

export interface ProjectOptions {
  readonly schema?: string;
  /** For the commands that work on one database. */
  readonly store?: string;
}

export interface PlannedProject extends CheckedProject {
  readonly plan: Plan;
  /** Empty where the project stands for just one of its databases. */
  readonly stores: readonly StorePlan[];
  readonly sources: readonly SourceFile[];
}

/** The one project that a path, or the current folder, stands for. */
export function locateProject(path = "."): Project {
  const absolute = resolve(path);
  const stats = statSync(absolute, { throwIfNoEntry: false });
  if (!stats) throw new UsageError(`There is no file or folder ${path}.`);
  if (!stats.isDirectory()) {
    if (!absolute.endsWith(".dsm")) throw new UsageError(`${path} is not a .dsm file.`);
    return projectOf(nodeHost, absolute);
  }
  const [project, ...others] = projectsNear(nodeHost, absolute);
  if (!project) {
    throw new Failure(`There is no .dsm file in or below ${absolute}. Start with \`dsmc init\`.`);
  }
  if (others.length > 0) {
    const names = [project, ...others].map(({ root, files: [file, second] }) =>
      displayPath(file !== undefined && second === undefined ? file : root),
    );
    throw new UsageError(
      `There are several projects here. Give the path of one:\n${bulleted(names)}\n` +
        "Files form one project where their folder, or one above it, has a `database` block.",
    );
  }
  return project;
}

/** For a command that needs a sound schema. It shows errors and fails, and is silent on warnings. */
export function requireProject(path?: string): CheckedProject {
  const { checked, diagnostics, sources } = loadProject(nodeHost, locateProject(path), dialects);
  if (checked) return checked;
  throw failureOf(diagnostics, sources);
}

/** Also compares the schema with its migrations, and adds the diagnostics of that. */
export function planProject(project: Project): LoadedProject & { planned?: PlannedProject } {
  const loaded = loadProject(nodeHost, project, dialects);
  if (!loaded.checked) return loaded;
  const plan = planMigration(loaded.checked.schema, loaded.checked.recorded, dialects);
  const stores = planStores(loaded.checked.schema, loaded.checked.recordedByStore, dialects);
  const ofPlans = [plan, ...stores.map((store) => store.plan)].flatMap((each) => each.diagnostics);
  const diagnostics = sortDiagnostics([...loaded.diagnostics, ...ofPlans]);
  if (hasErrors(diagnostics)) return { sources: loaded.sources, diagnostics };
  return {
    ...loaded,
    diagnostics,
    planned: { ...loaded.checked, plan, stores, sources: loaded.sources },
  };
}

/** With `store`, the project as the migrations of that one database see it. */
export function requirePlannedProject(path?: string, store?: string): PlannedProject {
  const { planned, diagnostics, sources } = planProject(locateProject(path));
  if (!planned) throw failureOf(diagnostics, sources);
  if (store === undefined) return planned;
  if (store === MAIN_STORE) return { ...planned, stores: [] };
  const part = planned.stores.find(({ name }) => name === store);
  if (!part) {
    const names = [MAIN_STORE, ...planned.stores.map(({ name }) => name)];
    throw new UsageError(`There is no store ${store}. The choices are ${names.join(", ")}.`);
  }
  const migrationsFolder = resolve(planned.root, part.schema.settings.migrations);
  return { ...planned, ...part, migrationsFolder, stores: [] };
}

export function showDiagnostics(
  diagnostics: readonly Diagnostic[],
  sources: readonly SourceFile[],
): void {
  if (diagnostics.length === 0) return;
  const color = wantsColor(process.stderr);
  process.stderr.write(`${renderDiagnostics(diagnostics, sources, { color, displayPath })}\n\n`);
}

/** Shows the diagnostics, and gives the failure to throw for them. */
export function failureOf(
  diagnostics: readonly Diagnostic[],
  sources: readonly SourceFile[],
): Failure {
  showDiagnostics(diagnostics, sources);
  return new Failure(`Found ${summarize(diagnostics)}.`);
}

export function noteOwedMigration({ plan, stores }: PlannedProject): void {
  if (!plan.owed && !stores.some((store) => store.plan.owed)) return;
  note(
    "A migration is owed: the schema has changes that none records. Run `dsmc migrate new NAME`.",
  );
}
