import type { Location } from "../../grammar/source.js";
import type { Step } from "../changes/step.js";
import type { Diagnostic } from "../diagnostics/index.js";
import type { PerTarget, Target } from "../schema/types.js";
import type { Snapshot } from "../snapshot/index.js";

/** The files of one folder under `migrations/`. */
export interface RecordedMigration {
  /** The folder's name: `<timestamp>_<name>`. */
  readonly name: string;
  /** The folder's path, for diagnostics. */
  readonly folder: string;
  /** The text of `snapshot.json`. A migration without one leaves the schema as it was. */
  readonly snapshot?: string;
  readonly up: PerTarget<string>;
  readonly down: PerTarget<string>;
  readonly hasHooks: boolean;
}

/** What a person should look at before a change is recorded, with its place in the schema. */
export interface Review {
  /** With an error among them, nothing is planned. */
  readonly diagnostics: readonly Diagnostic[];
  readonly losses: readonly Loss[];
  readonly renameCandidates: readonly RenameCandidate[];
}

/** The way from the recorded migrations to today's schema. */
export interface Plan extends Review {
  /** Some target has a step to take. */
  readonly owed: boolean;
  readonly targets: readonly TargetPlan[];
  /** Today's schema. */
  readonly snapshot: Snapshot;
  /** The recorded migrations that this one follows: one for each branch that was merged. */
  readonly parents: readonly string[];
}

export interface TargetPlan {
  readonly target: Target;
  readonly up: readonly Step[];
  readonly down: readonly Step[];
}

export interface PlanOptions {
  /** Candidates of an earlier plan that are renames indeed. */
  readonly renames?: readonly RenameCandidate[];
}

/** Data that a migration destroys. */
export interface Loss {
  readonly message: string;
  readonly location: Location;
}

/** Something dropped beside something similar that is added. */
export interface RenameCandidate {
  readonly kind: "model" | "field" | "enum" | "member";
  /** The model of a field, or the enum of a member. */
  readonly owner?: string;
  /** The embedded fields that lead to a field. */
  readonly path?: readonly string[];
  readonly from: string;
  readonly to: string;
  readonly question: string;
  /** The attribute that says so in the schema, such as `@was(title)`. */
  readonly hint: string;
  readonly location: Location;
}

/** `path` has forward slashes. */
export interface MigrationFile {
  readonly path: string;
  readonly text: string;
}
