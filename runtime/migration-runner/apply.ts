import { SEED_TABLE } from "../contracts/own-tables.js";
import { MigrationError } from "../errors.js";
import { checksumOf, isDirty, UNRECORDED } from "./history.js";
import { createJob, runJob, underLock, type Job } from "./run-script.js";
import { userTables, type Session } from "./session.js";
import {
  asResuming,
  BASELINE_HINT,
  compareHistory,
  describeBlock,
  type Migration,
  type MigrationStatus,
} from "./status.js";
import { StepwiseRun, type Position } from "./stepwise.js";
import type { MigrationOptions, PreparedDatabase } from "./types.js";

export interface ApplyOptions extends Pick<MigrationOptions, "onDestructiveMigration"> {
  /** Marks a database that this call begins, for whichever call finishes it. */
  readonly marksUnfinished?: boolean;
  readonly onApplying?: (name: string) => void;
  readonly onApplied?: (name: string) => void;
}

export function upJob(session: Session, { name, up, hooks }: Migration): Job {
  return createJob(session, `${name}/${session.driver.dialect.name}.up.sql`, up, hooks);
}

export function downJob(session: Session, name: string, sql: string): Job {
  return createJob(session, `${name}/${session.driver.dialect.name}.down.sql`, sql);
}

/** Applies each in its own transaction, passing over those that another process applies first. */
export async function applyMigrations(
  session: Session,
  pending: readonly Migration[],
  options: ApplyOptions = {},
): Promise<PreparedDatabase> {
  // A script that cannot be read stops the run before anything has changed.
  const jobs = pending.map((migration) => ({ migration, job: upJob(session, migration) }));
  // One that has stopped partway comes before any that was merged in since.
  const begun = new Set((await session.history.read()).filter(isDirty).map(({ name }) => name));
  jobs.sort((a, b) => Number(begun.has(b.migration.name)) - Number(begun.has(a.migration.name)));
  const applied: string[] = [];
  let created = false;
  let wasEmpty = false;
  for (const { migration, job } of jobs) {
    const { name } = migration;
    const ran = await underLock(session, job, async () => {
      const entries = await session.history.read();
      const own = entries.find((entry) => entry.name === name);
      if (own && !isDirty(own)) return false;
      refuseBlocked(asResuming(compareHistory([migration], entries)));
      options.onApplying?.(name);
      if (own) return finish(session, job, own).then(() => true);
      created ||= entries.length === 0;
      const hasTables = entries.length === 0 && (await userTables(session)).length > 0;
      wasEmpty ||= entries.length === 0 && !hasTables;
      // A database that this call has made from nothing has nothing to lose.
      if (job.losses.length > 0 && !wasEmpty) {
        await options.onDestructiveMigration?.({ name, losses: job.losses });
      }
      if (entries.length === 0 && options.marksUnfinished)
        await session.history.setUnfinished(true);
      await session.history.add(name, migration.checksum, "applying");
      await finish(session, job, { name, state: "applying", progress: 0 }).catch((error) => {
        if (hasTables && error instanceof MigrationError) error.message += `\n${BASELINE_HINT}`;
        throw error;
      });
      return true;
    });
    if (!ran) continue;
    applied.push(name);
    options.onApplied?.(name);
  }
  return { created, applied };
}

export function revertMigration(session: Session, name: string, job: Job): Promise<void> {
  return underLock(session, job, async () => {
    const entries = await session.history.read();
    refuseBlocked(compareHistory([], entries));
    if (entries.at(-1)?.name !== name) {
      throw new MigrationError(
        `Another process has migrated the database, and ${name} is no longer its last migration.`,
      );
    }
    await session.history.mark(name, "reverting");
    await finish(session, job, { name, state: "reverting", progress: 0 });
  });
}

/** Carries on with a dirty migration from the step at which it stopped. */
export function resumeMigration(session: Session, name: string, job: Job): Promise<void> {
  return underLock(session, job, async () => {
    const entry = (await session.history.read()).find((other) => other.name === name);
    if (entry && isDirty(entry)) await finish(session, job, entry);
  });
}

/** In a transaction the dirty mark is never seen by others: it is cleared or rolled back. */
async function finish(session: Session, job: Job, position: Position): Promise<void> {
  const { history, dialect } = session;
  const { name, state, progress } = position;
  const mark = (finished: number): Promise<void> => history.mark(name, state, finished);
  if (dialect.stepwise) await new StepwiseRun(session, dialect.stepwise, job, position).run();
  else await runJob(session, job, progress, job.transactional ? undefined : mark);
  if (state === "applying") return history.mark(name, "applied");
  await history.remove(name);
  // With the last migration every seeded row has gone, and the seeders are due again.
  const isEmpty = (await history.read()).length === 0;
  if (isEmpty) await session.connection.script(`DROP TABLE IF EXISTS ${SEED_TABLE}`);
}

function refuseBlocked(statuses: readonly MigrationStatus[]): void {
  const block = describeBlock(statuses);
  if (block) throw new MigrationError(block);
}

/** Makes the schema itself in an empty database. A run that is cut short leaves a dirty mark. */
export async function createUnrecorded(session: Session, ddl: string): Promise<void> {
  await session.history.add(UNRECORDED, checksumOf(ddl), "applying");
  await session.connection.script(ddl);
  await session.history.mark(UNRECORDED, "applied");
}
