import { match, reverse, type Matching } from "../changes/match.js";
import type { Step } from "../changes/step.js";
import type { Dialect, Dialects } from "../contracts/dialect.js";
import { createDiagnostic, hasErrors } from "../diagnostics/index.js";
import type { Schema } from "../schema/index.js";
import { snapshotOf, type Snapshot } from "../snapshot/index.js";
import { withCipherLabels } from "./cipher-labels.js";
import { diff } from "./diff/diff.js";
import { documentSteps } from "./documents.js";
import { forTarget } from "./for-target.js";
import { findConflicts } from "./history/conflicts.js";
import { historyOf, snapshotLocation } from "./history/history.js";
import { withRecordedViews } from "./recorded-views.js";
import { withRenames } from "./rename-candidates.js";
import { review } from "./review.js";
import type { Plan, PlanOptions, RecordedMigration, Review, TargetPlan } from "./types.js";

/** Plans the way from the recorded migrations to the schema, with no database at hand. */
export function planMigration(
  schema: Schema,
  recorded: readonly RecordedMigration[],
  dialects: Dialects,
  { renames = [] }: PlanOptions = {},
): Plan {
  const today = withRenames(snapshotOf(schema), renames);
  const { matching, ...findings } = compare(schema, today, recorded, dialects);
  const targets = matching
    ? schema.settings.targets.map((t) => planTarget(matching, dialects[t]))
    : [];
  return {
    ...findings,
    owed: targets.some(({ up }) => up.length > 0),
    targets,
    snapshot: matching ? withCipherLabels(matching) : today,
    parents: historyOf(recorded).heads.map(({ migration }) => migration.name),
  };
}

/** The part of a plan that an editor shows, which is quick to work out. */
export function reviewMigration(
  schema: Schema,
  recorded: readonly RecordedMigration[],
  dialects: Dialects,
): Review {
  return compare(schema, snapshotOf(schema), recorded, dialects);
}

/** The schema that a database has after these migrations. */
export function recordedSnapshot(recorded: readonly RecordedMigration[]): Snapshot {
  return historyOf(recorded).snapshot;
}

export function planTarget(matching: Matching, dialect: Dialect): TargetPlan {
  const stepsOf = (direction: Matching, undoing: boolean): Step[] => [
    ...forTarget(direction, dialect, (sayable) =>
      dialect.steps(diff(sayable, dialect, undoing)),
    ).filter((step) => step.statements.length > 0),
    ...documentSteps(direction),
  ];
  return {
    target: dialect.target,
    up: stepsOf(matching, false),
    // Only recording needs the way back, and compiling should not wait for it.
    get down() {
      return stepsOf(reverse(matching), true);
    },
  };
}

/** There is no matching where the recorded migrations are at fault. */
function compare(
  schema: Schema,
  today: Snapshot,
  recorded: readonly RecordedMigration[],
  dialects: Dialects,
): Review & { readonly matching?: Matching } {
  const { targets } = schema.settings;
  const history = historyOf(recorded);
  const faults = hasErrors(history.diagnostics)
    ? history.diagnostics
    : findConflicts(
        history,
        targets.map((target) => dialects[target]),
      );
  if (faults.length > 0) return { losses: [], renameCandidates: [], diagnostics: faults };

  const matching = match(history.snapshot, withRecordedViews(today, history.snapshot, schema));
  const last = recorded.at(-1);
  if (!last) return { losses: [], renameCandidates: [], diagnostics: [], matching };
  const findings = review(schema, matching, snapshotLocation(last));
  const unscripted = targets.flatMap((target) => {
    const entry = history.entries.find(({ migration }) => migration.up[target] === undefined);
    if (!entry) return [];
    const { migration } = entry;
    const parameters = { name: migration.name, target };
    return createDiagnostic("missing-script", snapshotLocation(migration), parameters);
  });
  return { ...findings, diagnostics: [...findings.diagnostics, ...unscripted], matching };
}
