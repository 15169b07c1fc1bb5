import { join } from "node:path";
import type { SourceFile } from "../../grammar/source.js";
import { createDiagnostic, type Diagnostic } from "../diagnostics/index.js";
import { SNAPSHOT_FILE } from "../migration-planner/history/snapshot-file.js";
import type { RecordedByStore } from "../migration-planner/stores.js";
import type { RecordedMigration } from "../migration-planner/types.js";
import { storeFolder } from "../schema/stores.js";
import { isPassedOver } from "./discover.js";
import type { ProjectHost } from "./host.js";
import { readSource } from "./sources.js";

export const HOOKS_FILE = "hooks.ts";
const SCRIPT_FILE = /^([a-z]+)\.(up|down)\.sql$/;
export const MIGRATION_FOLDER = /^(\d+)_(.+)$/s;

export interface Recorded {
  /** Oldest first. */
  readonly migrations: readonly RecordedMigration[];
  readonly diagnostics: readonly Diagnostic[];
  /** The files that the diagnostics point into. */
  readonly sources: readonly SourceFile[];
}

export interface ProjectMigrations extends Recorded {
  readonly byStore: RecordedByStore;
}

/** Those of the main database and of each store. */
export function readProjectMigrations(
  host: ProjectHost,
  folder: string,
  stores: readonly string[],
): ProjectMigrations {
  const main = readRecordedMigrations(host, folder);
  const ofStores = stores.map((name) => ({
    name,
    ...readRecordedMigrations(host, join(folder, storeFolder(name))),
  }));
  return {
    migrations: main.migrations,
    byStore: new Map(ofStores.map(({ name, migrations }) => [name, migrations])),
    diagnostics: [main, ...ofStores].flatMap(({ diagnostics }) => diagnostics),
    sources: [main, ...ofStores].flatMap(({ sources }) => sources),
  };
}

export function readRecordedMigrations(host: ProjectHost, migrationsFolder: string): Recorded {
  const migrations: RecordedMigration[] = [];
  const diagnostics: Diagnostic[] = [];
  const sources: SourceFile[] = [];

  function read(path: string): string {
    const file = readSource(host, path);
    if (file?.diagnostic) {
      diagnostics.push(file.diagnostic);
      sources.push(file.source);
    }
    return file?.source.text ?? "";
  }

  for (const name of namesIn(host, migrationsFolder)) {
    const folder = join(migrationsFolder, name);
    const files = namesIn(host, folder);
    const scripts = { up: {}, down: {} };
    for (const file of files) {
      const [, target, direction] = SCRIPT_FILE.exec(file) ?? [];
      if (!target) continue;
      Object.assign(scripts[direction as "up" | "down"], { [target]: read(join(folder, file)) });
    }
    const hasSnapshot = files.includes(SNAPSHOT_FILE);
    // Switching branches leaves empty folders, and other tools keep their migrations here too.
    if (!hasSnapshot && Object.keys(scripts.up).length === 0) continue;
    if (!MIGRATION_FOLDER.test(name)) {
      const location = { file: folder, start: 0, end: 0 };
      diagnostics.push(createDiagnostic("invalid-migration-name", location, { name }));
      continue;
    }
    migrations.push({
      name,
      folder,
      ...(hasSnapshot && { snapshot: read(join(folder, SNAPSHOT_FILE)) }),
      ...scripts,
      hasHooks: files.includes(HOOKS_FILE),
    });
  }
  return { migrations, diagnostics, sources };
}

function namesIn(host: ProjectHost, folder: string): string[] {
  return (host.readFolder(folder) ?? [])
    .map((entry) => entry.name)
    .filter((name) => !isPassedOver(name))
    .sort();
}
