import { Unsupported, type Enums } from "../../dialects/sql/dialect.js";
import type { TargetSql } from "../../dialects/sql/target-sql.js";
import { hasTargetSql, targetSql } from "../../dialects/sql/targets.js";
import type { PerTarget, Target } from "../../schema/types.js";
import { fail, type Context, type Place } from "./context.js";

/** Prints for each target, and reports what one of them cannot do. */
export function printForTargets<T>(
  targets: readonly Target[],
  whole: Place,
  context: Context,
  print: (sql: TargetSql, enums: Enums) => T,
): PerTarget<T> | undefined {
  const printed: Partial<Record<Target, T>> = {};
  let failed = false;
  for (const target of targets.filter(hasTargetSql)) {
    try {
      printed[target] = print(targetSql(target), (name) => context.enums.get(name)!);
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      const range = context.ranges.get(error.node);
      fail(context, range ? { range } : whole, "not-portable", { target, feature: error.message });
      failed = true;
    }
  }
  return failed ? undefined : printed;
}
