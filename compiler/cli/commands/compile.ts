import { join } from "node:path";
import { setFlagsFromString } from "node:v8";
import type { Project } from "../../project/discover.js";
import { Failure } from "../failure.js";
import {
  failureOf,
  locateProject,
  noteOwedMigration,
  planProject,
  showDiagnostics,
  type PlannedProject,
} from "../load-project.js";
import { outputChanges, updateOutput } from "../output/index.js";
import { bulleted, displayPath, print } from "../terminal.js";

export interface CompileOptions {
  readonly watch?: boolean;
  readonly check?: boolean;
}

export async function run(path: string | undefined, options: CompileOptions): Promise<void> {
  if (!options.watch) expectShortRun();
  if (options.check) return checkOutput(soundProject(locateProject(path)));
  if (!options.watch) return updateOutput(soundProject(locateProject(path)));

  const { watchProject } = await import("../watch.js");
  await watchProject(locateProject(path).root, async (alsoWatch) => {
    const project = soundProject(locateProject(path));
    alsoWatch(project.migrationsFolder);
    await updateOutput(project);
  });
}

function soundProject(project: Project): PlannedProject {
  const { planned, diagnostics, sources } = planProject(project);
  if (!planned) throw failureOf(diagnostics, sources);
  showDiagnostics(diagnostics, sources);
  return planned;
}

async function checkOutput(project: PlannedProject): Promise<void> {
  const { write, remove } = await outputChanges(project);
  const folder = project.outputFolder;
  const stale = [...write.map((file) => file.path), ...remove];
  if (stale.length > 0) {
    const list = bulleted(stale.map((path) => displayPath(join(folder, path))));
    throw new Failure(`The generated code is out of date. Run \`dsmc compile\`.\n${list}`);
  }
  print(`${displayPath(folder)} is up to date.`);
  noteOwedMigration(project);
}

/**
 * Node 20 optimises a function after so little use that a run of a second spends more on that than
 * it gains. Later versions have a cheaper tier for such code, and lack the flag.
 */
function expectShortRun(): void {
  if (process.versions.node.startsWith("20.")) setFlagsFromString("--interrupt-budget=1500000");
}
