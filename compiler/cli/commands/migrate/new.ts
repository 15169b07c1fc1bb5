import { hasErrors } from "../../../diagnostics/index.js";
import { dialects } from "../../../dialects/index.js";
import {
  describeRisks,
  emptyMigrationFiles,
  migrationFiles,
  missingScripts,
  planMigration,
  type Plan,
  type RenameCandidate,
} from "../../../migration-planner/index.js";
import { countOf } from "../../../util/wording.js";
import type { DatabaseOptions } from "../../database.js";
import { Failure, UsageError } from "../../failure.js";
import { failureOf, requirePlannedProject, type PlannedProject } from "../../load-project.js";
import { isWorthAmending, withoutLast } from "../../migrate/amend.js";
import {
  addScripts,
  migrationSlug,
  recordMigration,
  replaceMigration,
} from "../../migrate/record.js";
import { updateOutput } from "../../output/index.js";
import { confirm } from "../../prompt.js";
import { inEachStore } from "../../stores.js";
import { bulleted, displayPath, isInteractive, note, print } from "../../terminal.js";

export interface NewOptions extends DatabaseOptions {
  readonly allowDestructive?: boolean;
  readonly empty?: boolean;
  readonly amend?: boolean;
}

export async function run(name: string, options: NewOptions): Promise<void> {
  const slug = migrationSlug(name);
  if (options.url !== undefined && !options.amend) {
    throw new UsageError("--url is only for --amend. A new migration needs no database.");
  }
  let hasRecorded = false;
  const recordOne = async (ofStore: NewOptions): Promise<void> => {
    if (await record(slug, ofStore)) hasRecorded = true;
  };
  try {
    await inEachStore(options, recordOne, { opensDatabase: false });
  } finally {
    if (hasRecorded) await updateOutput(requirePlannedProject(options.schema));
  }
}

/** Gives whether anything was written. */
async function record(slug: string, options: NewOptions): Promise<boolean> {
  const found = requirePlannedProject(options.schema, options.store);
  const replaced = options.amend ? found.recorded.at(-1) : undefined;
  const project = options.amend ? await withoutLast(found, options) : found;
  const { schema, recorded } = project;
  const missing = missingScripts(schema, recorded, dialects);
  const changed = project.plan.targets.some(({ up }) => up.length > 0);
  if (!changed && !options.empty && missing.length === 0) {
    print("No changes: the migrations already match the schema.");
    if (isWorthAmending(project)) {
      note(
        `Today's schema would give ${recorded.at(-1)?.name} other steps. ` +
          "To record it again, add --amend.",
      );
    }
    return false;
  }

  const plan = changed && !options.empty ? await approvedPlan(project, options) : undefined;
  if (missing.length > 0) {
    addScripts(project.migrationsFolder, missing);
    print(`Added ${countOf(missing.length, "script")} to earlier migrations, for a new target.`);
  }
  if (plan) {
    const files = migrationFiles(plan);
    const folder = replaced
      ? replaceMigration(project, replaced, slug, files)
      : recordMigration(project, slug, files);
    print(`Recorded ${displayPath(folder)}${replaced ? " again" : ""}`);
    print(bulleted(describeSteps(plan)));
  } else if (options.empty) {
    const folder = recordMigration(project, slug, emptyMigrationFiles(schema, recorded));
    print(`Recorded ${displayPath(folder)}. Write its SQL, then run \`dsmc compile\`.`);
  }
  return true;
}

async function approvedPlan(project: PlannedProject, options: NewOptions): Promise<Plan> {
  const asked = isInteractive();
  const plan = asked ? await planWithRenames(project) : project.plan;
  const doubts = asked ? [] : plan.renameCandidates;
  if (options.allowDestructive || plan.losses.length + doubts.length === 0) return plan;

  const losses = plan.losses.map((loss) => loss.message);
  const hints = doubts.map(
    ({ question, hint, to }) => `${question} If so, add ${hint} to \`${to}\`.`,
  );
  throw new Failure(
    [
      ...(losses.length > 0 ? ["This migration would destroy data:", bulleted(losses)] : []),
      ...(hints.length > 0 ? ["A rename would keep the data:", bulleted(hints)] : []),
      "Nothing was recorded. To record it as it is, pass --allow-destructive.",
    ].join("\n"),
  );
}

/** A renamed model may bring up more questions, about its fields. */
async function planWithRenames(project: PlannedProject): Promise<Plan> {
  const asked = new Set<string>();
  const renames: RenameCandidate[] = [];
  let { plan } = project;
  for (;;) {
    const candidate = plan.renameCandidates.find(({ question }) => !asked.has(question));
    if (!candidate) return plan;
    asked.add(candidate.question);
    if (!(await confirm(candidate.question))) continue;
    renames.push(candidate);
    plan = planMigration(project.schema, project.recorded, dialects, { renames });
    if (hasErrors(plan.diagnostics)) throw failureOf(plan.diagnostics, project.sources);
  }
}

/** A step that every target takes alike is listed once. */
function describeSteps({ targets }: Plan): string[] {
  const targetsByLine = new Map<string, Set<string>>();
  for (const { target, up } of targets) {
    for (const { summary, risks } of up) {
      const line = risks.length > 0 ? `${summary} [${describeRisks(risks)}]` : summary;
      targetsByLine.set(line, (targetsByLine.get(line) ?? new Set<string>()).add(target));
    }
  }
  return [...targetsByLine].map(([line, some]) =>
    some.size === targets.length ? line : `${[...some].join(", ")}: ${line}`,
  );
}
