import {
  downJob,
  isDirty,
  namesIn,
  placeOf,
  resumeMigration,
  upJob,
  type HistoryEntry,
  type Job,
} from "../../../../runtime/for-commands.js";
import type { DatabaseOptions } from "../../database.js";
import { Failure } from "../../failure.js";
import { reportInterruption } from "../../migrate/apply.js";
import {
  downScriptOf,
  findName,
  withHooks,
  withMigrations,
  type MigrateContext,
} from "../../migrate/context.js";
import { print } from "../../terminal.js";

export interface RepairOptions extends DatabaseOptions {
  readonly resume?: boolean;
  readonly applied?: boolean;
  readonly reverted?: boolean;
  readonly forget?: string;
}

/** Each call does one kind of repair, so that none happens as the side effect of another. */
export function run(options: RepairOptions): Promise<void> {
  return withMigrations(options, "write", async (context) => {
    if (options.forget !== undefined) return forget(context, options.forget);
    const dirty = (await context.session.history.read()).find(isDirty);
    if (dirty) return settle(context, dirty, options);
    if (options.resume || options.applied || options.reverted) {
      return print("No migration has stopped partway.");
    }
    return acceptEdits(context);
  });
}

async function forget({ session, statuses }: MigrateContext, written: string): Promise<void> {
  const unknown = statuses.filter(({ state }) => state === "unknown");
  const name = findName(written, unknown);
  await session.atomically(() => session.history.remove(name));
  print(`Removed ${name} from the history. What it did to the database stays.`);
}

async function acceptEdits({ session, migrations, statuses }: MigrateContext): Promise<void> {
  const names = namesIn(statuses, "changed");
  const changed = migrations.filter(({ name }) => names.includes(name));
  if (changed.length === 0) return print("There is nothing to repair.");
  await session.atomically(async () => {
    for (const { name, checksum } of changed) await session.history.setChecksum(name, checksum);
  });
  for (const name of names)
    print(`Accepted the new checksum of ${name}. Its SQL was not run again.`);
}

async function settle(
  context: MigrateContext,
  entry: HistoryEntry,
  options: RepairOptions,
): Promise<void> {
  const { session } = context;
  const { name } = entry;
  if (options.applied) {
    await session.atomically(() => session.history.mark(name, "applied"));
    print(`Marked ${name} as applied`);
  } else if (options.reverted) {
    await session.atomically(() => session.history.remove(name));
    print(`Marked ${name} as not applied`);
  } else if (options.resume) {
    const job = await jobOf(context, entry);
    reportInterruption(session, `resuming ${name}`);
    await resumeMigration(session, name, job).finally(() => reportInterruption(session));
    print(`${entry.state === "applying" ? "Applied" : "Reverted"} ${name}`);
  } else {
    throw new Failure(describeChoices(await jobOf(context, entry), entry));
  }
  // The usual cure for a failed statement is to edit it.
  const migration = context.migrations.find((other) => other.name === name);
  if (migration) await session.history.setChecksum(name, migration.checksum);
}

async function jobOf(context: MigrateContext, { name, state }: HistoryEntry): Promise<Job> {
  const migration = context.migrations.find((other) => other.name === name);
  if (!migration) {
    throw new Failure(
      `${name} stopped partway, and this project does not have it. ` +
        "Repair it from a version that does, or pass --applied or --reverted.",
    );
  }
  return state === "applying"
    ? upJob(context.session, await withHooks(context.project, migration))
    : downJob(context.session, name, downScriptOf(context, name));
}

function describeChoices(job: Job, { progress }: HistoryEntry): string {
  const step = job.steps[progress];
  return [
    `${job.file} stopped at ${step ? placeOf(job, step) : "its end"}, with ${progress} of its ` +
      `${job.steps.length} steps done. Look at the database, then say what is to happen:`,
    "  --resume    carry on from there",
    "  --applied   you have applied all of the migration by hand",
    "  --reverted  you have undone all of the migration by hand",
  ].join("\n");
}
