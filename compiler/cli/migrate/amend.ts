import { readdirSync } from "node:fs";
import { join } from "node:path";
import { settledHistory, withSession } from "../../../runtime/for-commands.js";
import { hasErrors } from "../../diagnostics/index.js";
import { dialects } from "../../dialects/index.js";
import {
  editedScripts,
  isSameScript,
  planMigration,
  renderScript,
  SNAPSHOT_FILE,
  type RecordedMigration,
} from "../../migration-planner/index.js";
import { databaseAddress, withDatabase, type DatabaseOptions } from "../database.js";
import { Failure } from "../failure.js";
import { failureOf, type PlannedProject } from "../load-project.js";
import { withoutPassword } from "../passwords.js";
import { bulleted, displayPath } from "../terminal.js";
import { isInMemory } from "../urls.js";

/** The project as it would be without its last migration, which must be safe to replace. */
export async function withoutLast(
  project: PlannedProject,
  options: DatabaseOptions,
): Promise<PlannedProject> {
  const last = project.recorded.at(-1);
  if (!last) throw new Failure("There is no migration to amend. Leave out --amend.");
  refuseHandwork(project, last);
  await refuseApplied(project, last, options);
  const recorded = project.recorded.slice(0, -1);
  const plan = planMigration(project.schema, recorded, dialects);
  if (hasErrors(plan.diagnostics)) throw failureOf(plan.diagnostics, project.sources);
  if (plan.owed) return { ...project, recorded, plan };
  throw new Failure(
    `Today's schema leaves nothing for ${last.name} to do. Delete ${displayPath(last.folder)}, ` +
      "and run `dsmc compile`.",
  );
}

/** A @backfill changes no table and so owes no migration, but it changes the one that it is for. */
export function isWorthAmending({ schema, recorded }: PlannedProject): boolean {
  const last = recorded.at(-1);
  if (!last || editedScripts(recorded, last, dialects).length > 0) return false;
  const { targets, renameCandidates } = planMigration(schema, recorded.slice(0, -1), dialects);
  // A hint of a rename may go once it is recorded.
  if (renameCandidates.length > 0) return false;
  return targets.some(({ target, up }) => !isSameScript(renderScript(up), last.up[target] ?? ""));
}

function refuseHandwork({ recorded }: PlannedProject, last: RecordedMigration): void {
  const own = [
    SNAPSHOT_FILE,
    ...Object.keys(dialects).flatMap((target) => [`${target}.up.sql`, `${target}.down.sql`]),
  ];
  const others = readdirSync(last.folder).filter((name) => !own.includes(name) && name[0] !== ".");
  const files = [...editedScripts(recorded, last, dialects), ...others];
  if (files.length === 0) return;
  throw new Failure(
    "Amending would lose these files, which are not as dsmc would write them:\n" +
      `${bulleted(files.map((name) => displayPath(join(last.folder, name))))}\n` +
      "Nothing was changed. Move the folder out of the migrations, run `dsmc migrate new NAME`, " +
      "and copy your own work into the new folder.",
  );
}

async function refuseApplied(
  project: PlannedProject,
  { name }: RecordedMigration,
  options: DatabaseOptions,
): Promise<void> {
  const { url } = databaseAddress(project, options);
  if (isInMemory(url)) return;
  const history = await withDatabase(
    project,
    options,
    (driver) => withSession(driver, {}, settledHistory),
    "preview",
  );
  const state = history.find((entry) => entry.name === name)?.state;
  if (state === undefined) return;
  const place = withoutPassword(url);
  throw new Failure(
    state === "applied" || state === "baseline"
      ? `${name} is applied to ${place}. Revert it first with \`dsmc migrate down\`, ` +
          "or leave out --amend to record a further migration."
      : `${name} stopped partway in ${place}. Undo its steps by hand and run ` +
          "`dsmc migrate repair --reverted` first.",
  );
}
