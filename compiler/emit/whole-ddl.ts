import type { Dialect } from "../contracts/dialect.js";
import type { Plan } from "../migration-planner/index.js";
import type { Target } from "../schema/types.js";

const written = new WeakMap<Plan, Partial<Record<Target, string>>>();

/** The DDL of the schema that a plan leads to. It goes into two files, and is written once. */
export function wholeDdl(plan: Plan, dialect: Dialect): string {
  const byTarget = written.get(plan) ?? {};
  written.set(plan, byTarget);
  return (byTarget[dialect.target] ??= dialect.createSchema(plan.snapshot));
}
