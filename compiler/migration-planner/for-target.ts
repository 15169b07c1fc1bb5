import type { Matching } from "../changes/match.js";
import type { Dialect } from "../contracts/dialect.js";
import { Unsupported } from "../contracts/target-sql.js";
import type { Expression } from "../schema/expression.js";
import { enumsOf, type Snapshot } from "../snapshot/index.js";
import { layOut } from "./diff/lay-out.js";

/**
 * A snapshot from before a target was added may hold expressions that the target cannot say.
 * Its databases never had those, so `work` is then tried again without them.
 */
export function forTarget<T>(
  matching: Matching,
  dialect: Dialect,
  work: (matching: Matching) => T,
): T {
  try {
    return work(matching);
  } catch (error) {
    if (!(error instanceof Unsupported)) throw error;
    return work(layOut(matching, (snapshot) => sayable(snapshot, dialect)));
  }
}

function sayable(snapshot: Snapshot, dialect: Dialect): Snapshot {
  const canSay = (expression: Expression | undefined): boolean => {
    try {
      if (expression) dialect.sql.expression(expression, enumsOf(snapshot));
      return true;
    } catch (error) {
      if (error instanceof Unsupported) return false;
      throw error;
    }
  };
  const tables = snapshot.tables.map((table) => ({
    ...table,
    columns: table.columns.map((column) => ({
      ...column,
      computed: canSay(column.computed) ? column.computed : undefined,
      backfill: canSay(column.backfill) ? column.backfill : undefined,
    })),
    indexes: table.indexes.filter(
      ({ parts, where }) => canSay(where) && parts.every((part) => canSay(part.expression)),
    ),
    checks: table.checks.filter((check) => canSay(check.expression)),
  }));
  return { ...snapshot, tables };
}
