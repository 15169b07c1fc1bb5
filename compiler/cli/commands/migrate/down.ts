import {
  downJob,
  revertMigration,
  type MigrationStatus,
} from "../../../../runtime/for-commands.js";
import type { DatabaseOptions } from "../../database.js";
import { Failure } from "../../failure.js";
import { printScript, reportInterruption } from "../../migrate/apply.js";
import {
  downScriptOf,
  findName,
  requireSoundHistory,
  withMigrations,
} from "../../migrate/context.js";
import { bulleted, print, warn } from "../../terminal.js";

export interface DownOptions extends DatabaseOptions {
  readonly to?: string;
  readonly steps?: number;
  readonly allowDestructive?: boolean;
  readonly dryRun?: boolean;
}

export function run(options: DownOptions): Promise<void> {
  return withMigrations(options, options.dryRun ? "preview" : "write", async (context) => {
    const { session, statuses } = context;
    const chosen = choose(statuses, options);
    requireSoundHistory([...chosen, ...statuses.filter(({ state }) => state === "dirty")]);
    if (chosen.length === 0) return print("There is nothing to revert.");

    const reverts = chosen.map(({ name }) => {
      const sql = downScriptOf(context, name);
      return { name, sql, job: downJob(session, name, sql) };
    });
    if (options.dryRun) return reverts.forEach(({ job, sql }) => printScript(job.file, sql));

    const losses = reverts.flatMap(({ name, job }) => job.losses.map((loss) => `${name}: ${loss}`));
    if (losses.length > 0 && !options.allowDestructive) {
      throw new Failure(
        `Reverting would destroy data:\n${bulleted(losses)}\n` +
          "Nothing was changed. To go ahead, pass --allow-destructive.",
      );
    }
    for (const { name, job } of reverts) {
      if (job.steps.length === 0) warn(`${job.file} has no statements, so it undoes nothing.`);
      reportInterruption(session, `reverting ${name}`);
      await revertMigration(session, name, job).finally(() => reportInterruption(session));
      print(`Reverted ${name}`);
    }
  });
}

/** The last to be applied comes first, whatever its timestamp. */
function choose(
  statuses: readonly MigrationStatus[],
  { to, steps = 1 }: DownOptions,
): MigrationStatus[] {
  const applied = statuses.filter(({ state }) => state !== "pending").reverse();
  if (to === undefined) return applied.slice(0, steps);
  const kept = findName(to, applied);
  return applied.slice(
    0,
    applied.findIndex(({ name }) => name === kept),
  );
}
