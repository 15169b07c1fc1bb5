import { match } from "../changes/match.js";
import type { Dialects } from "../contracts/dialect.js";
import type { Schema } from "../schema/index.js";
import { historyOf } from "./history/history.js";
import { SNAPSHOT_FILE, writeSnapshotFile } from "./history/snapshot-file.js";
import { planTarget } from "./plan.js";
import { renderScript } from "./render.js";
import type { MigrationFile, Plan, RecordedMigration, TargetPlan } from "./types.js";

const EMPTY_UP = `-- Write this migration's SQL here, with a semicolon after each statement.
-- It runs in one transaction, unless it has a comment line that says only dsm:no-transaction.
`;
const EMPTY_DOWN = "-- Write the SQL that undoes this migration here.\n";

/** What goes into the folder of a new migration. */
export function migrationFiles(plan: Plan): MigrationFile[] {
  return [
    ...plan.targets.flatMap(scriptFiles),
    { path: SNAPSHOT_FILE, text: writeSnapshotFile(plan) },
  ];
}

/** A migration to be written by hand. Any change to the schema stays owed. */
export function emptyMigrationFiles(
  schema: Schema,
  recorded: readonly RecordedMigration[],
): MigrationFile[] {
  const { snapshot, heads } = historyOf(recorded);
  const parents = heads.map(({ migration }) => migration.name);
  return [
    ...schema.settings.targets.flatMap((target) => [
      { path: `${target}.up.sql`, text: EMPTY_UP },
      { path: `${target}.down.sql`, text: EMPTY_DOWN },
    ]),
    { path: SNAPSHOT_FILE, text: writeSnapshotFile({ parents, snapshot }) },
  ];
}

/** The scripts that recorded migrations lack for a target added since, from their snapshots. */
export function missingScripts(
  schema: Schema,
  recorded: readonly RecordedMigration[],
  dialects: Dialects,
): MigrationFile[] {
  const history = historyOf(recorded);
  return history.entries.flatMap((entry) => {
    const { name, up, down } = entry.migration;
    return schema.settings.targets
      .filter((target) => up[target] === undefined)
      .flatMap((target) => {
        const matching = match(history.baseOf(entry), entry.snapshot);
        const files = scriptFiles(planTarget(matching, dialects[target]));
        return down[target] === undefined ? files : files.slice(0, 1);
      })
      .map(({ path, text }) => ({ path: `${name}/${path}`, text }));
  });
}

/** The names of a migration's scripts that are not what its snapshot leads to. */
export function editedScripts(
  recorded: readonly RecordedMigration[],
  migration: RecordedMigration,
  dialects: Dialects,
): string[] {
  const history = historyOf(recorded);
  const entry = history.entries.find((each) => each.migration === migration);
  const matching = entry && match(history.baseOf(entry), entry.snapshot);
  const blanks = { up: EMPTY_UP, down: EMPTY_DOWN };
  return Object.values(dialects).flatMap((dialect) =>
    (["up", "down"] as const).flatMap((way) => {
      const script = migration[way][dialect.target];
      if (script === undefined || isSameScript(script, blanks[way])) return [];
      const planned = matching ? renderScript(planTarget(matching, dialect)[way]) : "";
      return isSameScript(script, planned) ? [] : [`${dialect.target}.${way}.sql`];
    }),
  );
}

/** Apart from line ends, which git may change, and the wording of guards, which a release may. */
export function isSameScript(one: string, other: string): boolean {
  const plain = (script: string): string =>
    script
      .replace(/\r\n?/g, "\n")
      .replace(/^(-- dsm:guard) \{.*$/gm, "$1")
      .trim();
  return plain(one) === plain(other);
}

function scriptFiles({ target, up, down }: TargetPlan): MigrationFile[] {
  return [
    { path: `${target}.up.sql`, text: renderScript(up) },
    { path: `${target}.down.sql`, text: renderScript(down) },
  ];
}
