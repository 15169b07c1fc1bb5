import type { Dialect } from "../../contracts/dialect.js";
import { Unsupported, type Enums, type TargetSql } from "../../contracts/target-sql.js";
import type { PerTarget, Target } from "../../schema/types.js";
import { fail, type Context, type Place } from "./context.js";

/** Prints for each target, and reports what one of them cannot do. */
export function printForTargets<T>(
  targets: readonly Dialect[],
  whole: Place,
  context: Context,
  print: (sql: TargetSql, enums: Enums) => T,
): PerTarget<T> | undefined {
  const printed: Partial<Record<Target, T>> = {};
  let failed = false;
  for (const { target, sql } of targets) {
    try {
      printed[target] = print(sql, (name) => context.enums.get(name)!);
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      const range = context.ranges.get(error.node);
      fail(context, range ? { range } : whole, "not-portable", { target, feature: error.message });
      failed = true;
    }
  }
  return failed ? undefined : printed;
}
