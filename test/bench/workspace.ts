import { mkdirSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const benchFolder = fileURLToPath(new URL(".", import.meta.url));
export const repositoryRoot = join(benchFolder, "../..");

/** Prisma asks for its schema engine even where it does not use it; any executable will do. */
export const PRISMA_ENV = {
  PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
  CHECKPOINT_DISABLE: "1",
};

/**
 * An empty folder for a project. Code in it finds the peers, the product's own drivers and Kysely,
 * and, as the folder lies within the package, the built `dsmc`.
 */
export function createWorkspace(name: string): string {
  const folder = join(repositoryRoot, ".tmp", "bench", name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  symlinkSync(join(benchFolder, "node_modules"), join(folder, "node_modules"), "junction");
  return folder;
}
