import type { Dialect, Dialects } from "../contracts/dialect.js";
import { renderScript, type MigrationFile, type Plan } from "../migration-planner/index.js";
import type { Schema } from "../schema/index.js";
import type { Target } from "../schema/types.js";

const written = new WeakMap<Plan, Partial<Record<Target, string>>>();

/** The DDL of the schema that a plan leads to. It goes into two files, and is written once. */
export function wholeDdl(plan: Plan, dialect: Dialect): string {
  const byTarget = written.get(plan) ?? {};
  written.set(plan, byTarget);
  return (byTarget[dialect.target] ??= dialect.createSchema(plan.snapshot));
}

/** Each target's whole DDL and, while a migration is owed, the script that it would have. */
export function emitSqlFiles(schema: Schema, plan: Plan, dialects: Dialects): MigrationFile[] {
  const whole = schema.settings.targets.map((target) => ({
    path: `sql/${target}/schema.sql`,
    text: wholeDdl(plan, dialects[target]),
  }));
  const pending = plan.targets.map(({ target, up }) => ({
    path: `sql/${target}/pending.sql`,
    text: renderScript(up),
  }));
  return plan.owed ? [...whole, ...pending] : whole;
}
