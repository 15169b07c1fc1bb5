import type { Dialects } from "../contracts/dialect.js";
import { renderScript, type MigrationFile, type Plan } from "../migration-planner/index.js";
import type { Schema } from "../schema/index.js";
import { wholeDdl } from "./whole-ddl.js";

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
