import { asResuming, upJob } from "../../../../runtime/for-commands.js";
import type { DatabaseOptions } from "../../database.js";
import { noteOwedMigration } from "../../load-project.js";
import { applyAndReport, printScript } from "../../migrate/apply.js";
import {
  pendingUpTo,
  requireSoundHistory,
  withHooks,
  withMigrations,
} from "../../migrate/context.js";
import { note, print } from "../../terminal.js";

export interface UpOptions extends DatabaseOptions {
  readonly to?: string;
  readonly dryRun?: boolean;
}

export function run(options: UpOptions): Promise<void> {
  return withMigrations(options, options.dryRun ? "preview" : "write", async (context) => {
    const { project, session } = context;
    const statuses = options.dryRun ? context.statuses : asResuming(context.statuses);
    requireSoundHistory(statuses);
    const pending = pendingUpTo({ ...context, statuses }, options.to);
    const isDue = (name: string): boolean => pending.some((migration) => migration.name === name);
    for (const { name, late } of statuses) {
      if (late && isDue(name))
        note(`${name} is older than one that is applied, and runs out of order.`);
    }

    if (options.dryRun) {
      for (const migration of pending) printScript(upJob(session, migration).file, migration.up);
      for (const { name, hasHooks } of project.recorded) {
        if (hasHooks && isDue(name)) note(`${name} also has hooks, which this SQL does not show.`);
      }
      if (pending.length === 0) note("There is nothing to apply.");
    } else {
      const ready = await Promise.all(pending.map((migration) => withHooks(project, migration)));
      const applied = await applyAndReport(session, ready);
      if (applied === 0)
        print(options.to ? "There is nothing to apply." : "The database is up to date.");
    }
    noteOwedMigration(project);
  });
}
