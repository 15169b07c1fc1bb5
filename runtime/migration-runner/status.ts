import { MigrationError } from "../errors.js";
import { checksumOf, isDirty, isResumable, UNRECORDED, type HistoryEntry } from "./history.js";
import type { Session } from "./session.js";
import type { RecordedMigration } from "./types.js";

/** A recorded migration as it is for one database. */
export interface Migration {
  readonly name: string;
  readonly up: string;
  readonly checksum: string;
  readonly hooks: RecordedMigration["hooks"];
}

export interface MigrationStatus {
  readonly name: string;
  /** `unknown` is in the database and not in the project; `changed` was edited after it ran. */
  readonly state: "applied" | "baseline" | "pending" | "changed" | "dirty" | "unknown";
  readonly appliedAt?: string;
  /** Pending, although a later one has been applied. */
  readonly late?: true;
  /** Dirty, but migrating carries on from where it stopped. */
  readonly resumable?: true;
}

export function migrationsFor(target: string, recorded: readonly RecordedMigration[]): Migration[] {
  return recorded.map(({ name, up: scripts, hooks }) => {
    const up = scripts[target];
    if (up === undefined) {
      throw new MigrationError(
        `The migration ${name} has no ${target}.up.sql. ` +
          `With ${target} among the schema's targets, \`dsmc migrate new NAME\` writes it.`,
      );
    }
    return { name, up, checksum: checksumOf(up), hooks };
  });
}

/** A dirty mark may belong to a process that is still at work, so it counts once that is over. */
export async function settledHistory(session: Session): Promise<HistoryEntry[]> {
  const entries = await session.history.read();
  return entries.some(isDirty) ? session.exclusively(() => session.history.read()) : entries;
}

/** Compares whole sets, so that a migration which was merged late is not missed. */
export function compareHistory(
  migrations: readonly Migration[],
  entries: readonly HistoryEntry[],
): MigrationStatus[] {
  const byName = new Map(migrations.map((migration) => [migration.name, migration]));
  const applied = new Set(entries.map((entry) => entry.name));
  const latest = [...applied].sort().at(-1) ?? "";
  const past = entries.map((entry): MigrationStatus => {
    const { name, appliedAt } = entry;
    const migration = byName.get(name);
    const resumable = isResumable(entry, migration?.checksum);
    return { name, state: stateOf(entry, migration), appliedAt, ...(resumable && { resumable }) };
  });
  const pending = migrations
    .filter(({ name }) => !applied.has(name))
    .map(({ name }): MigrationStatus => {
      return { name, state: "pending", ...(name < latest && { late: true }) };
    });
  return [...past, ...pending];
}

function stateOf(entry: HistoryEntry, migration: Migration | undefined): MigrationStatus["state"] {
  if (isDirty(entry)) return "dirty";
  if (!migration) return "unknown";
  if (migration.checksum !== entry.checksum) return "changed";
  return entry.state === "baseline" ? "baseline" : "applied";
}

export function namesIn(
  statuses: readonly MigrationStatus[],
  state: MigrationStatus["state"],
): string[] {
  return statuses.filter((status) => status.state === state).map((status) => status.name);
}

/** The statuses for a caller that is about to apply migrations, which finishes what it can. */
export function asResuming(statuses: readonly MigrationStatus[]): MigrationStatus[] {
  return statuses.map((status) => (status.resumable ? { ...status, state: "pending" } : status));
}

/** Why no migration may run, however the caller feels about mismatches. */
export function describeBlock(statuses: readonly MigrationStatus[]): string | undefined {
  const dirty = statuses.find(({ state }) => state === "dirty");
  if (dirty?.resumable) {
    return (
      `The migration ${dirty.name} stopped partway. To carry on from there, ` +
      "run `dsmc migrate up`, or connect with `migrate: true`."
    );
  }
  if (dirty) {
    return (
      `The migration ${dirty.name} stopped partway, outside a transaction. ` +
      "Look at the database, then run `dsmc migrate repair`."
    );
  }
  if (namesIn(statuses, "unknown").includes(UNRECORDED)) {
    return (
      "This database was made by `recreate`, from a schema that no migration had recorded. " +
      "`dsmc migrate baseline` keeps its rows if it matches the migrations; " +
      "`dsmc migrate reset` makes it anew."
    );
  }
  return undefined;
}

/** How the database's past differs from the project's. */
export function describeMismatch(statuses: readonly MigrationStatus[]): string | undefined {
  const changed = namesIn(statuses, "changed");
  if (changed.length > 0) {
    return (
      `The checksum of ${listNames(changed)} has changed since it was applied. ` +
      "Restore the SQL, or accept the edit with `dsmc migrate repair`."
    );
  }
  const unknown = namesIn(statuses, "unknown");
  if (unknown.length > 0) {
    return (
      `The database is ahead of this program: it has applied ${listNames(unknown)}, ` +
      "which the program does not have. Update the program, or revert with " +
      "`dsmc migrate down` from a version that has it."
    );
  }
  return undefined;
}

export function listNames(names: readonly string[]): string {
  const shown = names.slice(0, 5).join(", ");
  return names.length > 5 ? `${shown} and ${names.length - 5} more` : shown;
}

export const BASELINE_HINT =
  "If the database has the schema's tables already, run `dsmc migrate baseline`.";
