import { readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { seederProblem, type Seeder, type SeedResult } from "../../../runtime/for-commands.js";
import type { DatabaseOptions } from "../database.js";
import { Failure, UsageError } from "../failure.js";
import { interruptible } from "../interrupt.js";
import { requireProject } from "../load-project.js";
import { withProjectDatabase, type OpenProject } from "../open-project.js";
import { displayPath, print, printJson } from "../terminal.js";

const MODULE = /\.[cm]?[jt]s$/i;
/** Helpers, hidden files, declarations and tests. */
const PASSED_OVER = /^[_.]|\.(d|test|spec)\.[cm]?[jt]s$/;

interface SeedCommandOptions extends DatabaseOptions {
  readonly env?: string;
  readonly only?: readonly string[];
  readonly seeders?: string;
  readonly allowProduction?: boolean;
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

export async function run(options: SeedCommandOptions): Promise<void> {
  const { env, only, allowProduction, dryRun, json } = options;
  // An unset shell variable must not choose the default.
  if (env === "") throw new UsageError("--env is empty.");
  if (options.seeders === "") throw new UsageError("--seeders is empty.");
  const project = requireProject(options.schema);
  const files = seederFiles(options.seeders, project.root);
  const result = await withProjectDatabase(project, options, async (opened) => {
    const seeders: Seeder<unknown>[] = [];
    for (const file of files) seeders.push(...(await loadSeeders(opened, file)));
    const onSeeded = json ? undefined : (name: string) => print(`Seeded ${name}`, "green");
    return interruptible("A seeder stores all or nothing. Seed again to run the rest.", () =>
      opened.db.seed({ env, only, allowProduction, dryRun, seeders, onSeeded }),
    );
  });
  if (json) printJson(result);
  else if (result.ran.length === 0) print(whyNothingRan(result));
  else if (dryRun) for (const name of result.ran) print(`Would seed ${name}`);
}

function whyNothingRan({ env, skipped }: SeedResult): string {
  return skipped.length > 0
    ? `The seeders for ${env} have all run.`
    : `There are no seeders for ${env}.`;
}

/** In the order of their names, which is the seeders' where nothing else settles it. */
function seederFiles(given: string | undefined, root: string): string[] {
  const path = given === undefined ? join(root, "seeds") : resolve(given);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) {
    const names = readdirSync(path).filter((name) => MODULE.test(name) && !PASSED_OVER.test(name));
    return names.sort().map((name) => join(path, name));
  }
  if (given === undefined) return [];
  if (!stats) throw new UsageError(`There is no file or folder ${given}.`);
  return [path];
}

async function loadSeeders(opened: OpenProject, file: string): Promise<Seeder<unknown>[]> {
  const exported = (await opened.importModule(file)).default;
  if (exported === undefined) {
    throw new Failure(
      `${displayPath(file)} must have a seeder, or an array of them, as its default export. ` +
        "If it is a helper, start its name with an underscore.",
    );
  }
  const seeders = [exported].flat();
  for (const seeder of seeders) {
    const problem = seederProblem(seeder);
    if (problem) throw new Failure(`The seeder in ${displayPath(file)} ${problem}.`);
  }
  return seeders as Seeder<unknown>[];
}
