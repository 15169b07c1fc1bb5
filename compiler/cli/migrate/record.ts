import { renameSync } from "node:fs";
import { join } from "node:path";
import type { MigrationFile } from "../../migrate/index.js";
import type { CheckedProject } from "../../project/load.js";
import { MIGRATION_FOLDER } from "../../project/recorded.js";
import { UsageError } from "../failure.js";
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

/** Adds files to migrations that are already recorded. */
export function addScripts(migrationsFolder: string, files: readonly MigrationFile[]): void {
  withStagedFiles(migrationsFolder, files, (staging) => {
    for (const { path } of files) renameSync(join(staging, path), join(migrationsFolder, path));
  });
}

/** The time in UTC, unless the last migration is from this second or from a clock that is ahead. */
function timestampAfter(last = ""): string {
  const now = new Date().toISOString().replace(/\D/g, "").slice(0, 14);
  const previous = MIGRATION_FOLDER.exec(last)?.[1];
  return previous === undefined || now > previous ? now : String(BigInt(previous) + 1n);
}
