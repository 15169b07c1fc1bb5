import { renameSync } from "node:fs";
import { join } from "node:path";
import type { MigrationFile, RecordedMigration } from "../../migration-planner/index.js";
import type { CheckedProject } from "../../project/load.js";
import { MIGRATION_FOLDER } from "../../project/recorded.js";
import { Failure, UsageError } from "../failure.js";
import { withStagedFiles } from "../staging.js";

const LONGEST_NAME = 60;

/** Whatever was typed, as part of a folder's name on any system. */
export function migrationSlug(name: string): string {
  const words = name.normalize().match(/[\p{L}\p{M}\p{N}_-]+/gu) ?? [];
  const slug = [...words.join("_")].slice(0, LONGEST_NAME).join("");
  if (slug === "") throw new UsageError("Name the migration with letters or digits: add_guilds.");
  return slug;
}

/** The folder appears whole or not at all. Gives its path. */
export function recordMigration(
  { migrationsFolder, recorded }: Pick<CheckedProject, "migrationsFolder" | "recorded">,
  slug: string,
  files: readonly MigrationFile[],
): string {
  const folder = join(migrationsFolder, `${timestampAfter(recorded.at(-1)?.name)}_${slug}`);
  withStagedFiles(migrationsFolder, files, (staging) => renameSync(staging, folder));
  return folder;
}

/** Keeps the timestamp, so that a database which has the earlier version notices the edit. */
export function replaceMigration(
  { migrationsFolder, recorded }: Pick<CheckedProject, "migrationsFolder" | "recorded">,
  replaced: RecordedMigration,
  slug: string,
  files: readonly MigrationFile[],
): string {
  const kept = `${MIGRATION_FOLDER.exec(replaced.name)?.[1]}_${slug}`;
  const previous = recorded.at(-1)?.name;
  const isLast = previous === undefined || kept > previous;
  const folder = join(migrationsFolder, isLast ? kept : `${timestampAfter(previous)}_${slug}`);
  const nested = files.map(({ path, text }) => ({ path: `new/${path}`, text }));
  withStagedFiles(migrationsFolder, nested, (staging) => {
    renameSync(replaced.folder, join(staging, "old"));
    try {
      renameSync(join(staging, "new"), folder);
    } catch (error) {
      renameSync(join(staging, "old"), replaced.folder);
      throw error;
    }
  });
  return folder;
}

/** Adds files to migrations that are already recorded. */
export function addScripts(migrationsFolder: string, files: readonly MigrationFile[]): void {
  withStagedFiles(migrationsFolder, files, (staging) => {
    for (const { path } of files) renameSync(join(staging, path), join(migrationsFolder, path));
  });
}

/**
 * The time in UTC, unless the last migration is from this second or from a clock that is ahead.
 * Migrations run in the order of their names as text, so the new name must sort after the last.
 */
export function timestampAfter(last: string | undefined, time = new Date()): string {
  const now = time.toISOString().replace(/\D/g, "").slice(0, 14);
  const previous = MIGRATION_FOLDER.exec(last ?? "")?.[1];
  if (previous === undefined) return now;
  const next = String(BigInt(previous) + 1n).padStart(previous.length, "0");
  const chosen = [now, next].find((digits) => `${digits}_` > `${previous}_`);
  if (chosen !== undefined) return chosen;
  throw new Failure(
    `No number sorts after that of the migration ${last}. Start each migration's name with a ` +
      "timestamp of 14 digits.",
  );
}
