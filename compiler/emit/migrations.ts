import { drivenTargets, type Dialects } from "../contracts/dialect.js";
import type { MigrationFile, Plan, RecordedMigration } from "../migration-planner/index.js";
import type { Schema } from "../schema/index.js";
import type { Target } from "../schema/types.js";
import { blockObject, quote } from "./code/text.js";
import { wholeDdl } from "./sql-files.js";

/**
 * The bundle that `connect` takes, so that a program needs no migration files beside it.
 * `hooksFolder` is the migrations folder as seen from the output folder.
 */
export function emitMigrations(
  schema: Schema,
  recorded: readonly RecordedMigration[],
  plan: Plan,
  hooksFolder: string,
  dialects: Dialects,
): MigrationFile[] {
  const { importExtension } = schema.settings;
  const targets = drivenTargets(schema.settings.targets, dialects);
  const withHooks = recorded.filter(({ hasHooks }) => hasHooks);
  const hooksName = (migration: RecordedMigration): string =>
    `hooks${withHooks.indexOf(migration) + 1}`;
  const imports = withHooks.map((migration) => {
    const path = hooksModule(hooksFolder, migration.name, importExtension);
    return `import * as ${hooksName(migration)} from ${quote(path)};`;
  });
  const entries = recorded.map((migration) =>
    blockObject([
      `name: ${quote(migration.name)}`,
      `up: ${byTarget(targets, (target) => migration.up[target])}`,
      migration.hasHooks && `hooks: ${hooksName(migration)}`,
    ]),
  );
  // A comment that has changed is no reason to keep a program from connecting.
  const owed = plan.targets.some(
    ({ target, up }) => targets.includes(target) && up.some((step) => !step.cosmetic),
  );
  const lines = [
    'import type { MigrationBundle } from "dsmc/runtime";',
    ...imports,
    "",
    "export const migrations: MigrationBundle = {",
    `migrations: [${entries.map((entry) => `${entry},`).join("\n")}],`,
    `schema: ${byTarget(targets, (target) => wholeDdl(plan, dialects[target]))},`,
    `owed: ${owed},`,
    "};",
  ];
  return [{ path: "migrations.ts", text: `${lines.join("\n")}\n` }];
}

function hooksModule(
  folder: string,
  migration: string,
  extension: Schema["settings"]["importExtension"],
): string {
  const path = [folder, migration, "hooks"].filter((part) => part !== "").join("/");
  const relative = path.startsWith("../") ? path : `./${path}`;
  return extension === "none" ? relative : `${relative}.${extension}`;
}

function byTarget(
  targets: readonly Target[],
  sqlOf: (target: Target) => string | undefined,
): string {
  const properties = targets.flatMap((target) => {
    const sql = sqlOf(target);
    return sql === undefined ? [] : `${target}: ${multilineString(sql)}`;
  });
  return blockObject(properties);
}

/** Line ends become those that checksums are made with, whatever the checkout has. */
function multilineString(text: string): string {
  const escaped = text.replace(/\r\n?/g, "\n").replace(/[\\`]|\$(?=\{)/g, "\\$&");
  return `\`${escaped}\``;
}
