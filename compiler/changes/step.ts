/** It may fail on the rows that are there, lock a large table for long, or destroy data. */
export type Risk = "mayFail" | "locks" | "destroys";

/** One thing that a migration does to one kind of database, with its reason. */
export interface Step {
  readonly summary: string;
  /** Empty for a safe step. */
  readonly risks: readonly Risk[];
  /** A sentence for each thing that it destroys. */
  readonly losses: readonly string[];
  readonly statements: readonly Statement[];
  /** It changes nothing that a program depends on: at most comments. */
  readonly cosmetic?: true;
}

/** A string is SQL without its closing semicolon. */
export type Statement = string | Guard | Rebuild;

/** A query that finds a row which the step would damage or fail on. */
export interface Guard {
  readonly kind: "guard";
  readonly model: string;
  readonly field?: string;
  readonly message: string;
  readonly select: string;
}

/** Statements that replace a table, for the sake of the columns and constraints named. */
export interface Rebuild {
  readonly kind: "rebuild";
  readonly table: string;
  readonly columns: readonly string[];
  readonly constraints: readonly string[];
  /** The conditions of the checks that go, by name. An adopted table may have them with no name. */
  readonly checks?: Readonly<Record<string, string>>;
  /** The columns of a UNIQUE constraint to remove. The table is replaced only if it has one. */
  readonly unique?: readonly string[];
  readonly statements: readonly string[];
}

export interface StepDetails {
  readonly mayFail?: boolean;
  readonly locks?: boolean;
  readonly losses?: readonly (string | undefined)[];
}

/** A step with a guard may fail, whatever `details` says. */
export function step(
  summary: string,
  statements: readonly Statement[],
  details: StepDetails = {},
): Step {
  const losses = (details.losses ?? []).filter((loss) => loss !== undefined);
  const guarded = statements.some((item) => typeof item !== "string" && item.kind === "guard");
  const risks: Risk[] = [];
  if (guarded || details.mayFail) risks.push("mayFail");
  if (details.locks) risks.push("locks");
  if (losses.length > 0) risks.push("destroys");
  return { summary, risks, losses, statements };
}
