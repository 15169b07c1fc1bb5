// Chooses between one statement and `update-locked.ts`, for an update that may need its rows.
import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { Scope } from "../session/scope.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { allOf, type Condition } from "../statements/condition.js";
import { slot } from "../statements/plan.js";
import type { RawRow } from "../values/codec.js";
import type { FieldChange } from "./field-change.js";
import { isHooked, runHooks } from "./hooks.js";
import { atomically } from "./locked-rows.js";
import { narrowed, type Target } from "./target.js";
import { isTied, movesKey, updateLockedRows, type Updated } from "./update-locked.js";
import { update, updateReturning } from "./update-plan.js";
import type { Assignment, Formula } from "./writer.js";

const RANGES: Readonly<Record<string, readonly [bigint, bigint]>> = {
  int: [-(2n ** 31n), 2n ** 31n - 1n],
  long: [1n - 2n ** 53n, 2n ** 53n - 1n],
  bigint: [-(2n ** 63n), 2n ** 63n - 1n],
};

export type Sent = Pick<Updated, "count" | "after">;

/** Gives the number of rows changed, and the whole rows where the assignment `returns` them. */
export async function sendUpdate(
  scope: Scope,
  model: Model,
  target: Target,
  assignment: Assignment,
  changes: readonly FieldChange[] | undefined,
): Promise<Sent> {
  const hooked = isHooked(scope, model);
  const returnsRows = assignment.returns.length > 0;
  const needsRows = changes !== undefined || returnsRows;
  const suitsOneStatement =
    target.isOne && (target.key !== undefined || !movesKey(model, assignment));
  const sums = !hooked && (!needsRows || suitsOneStatement) && inSql(model, target, changes);
  if (sums) {
    const part = narrowed(target, sums.fit);
    const summing = { ...assignment, formulas: sums.formulas };
    const after: RawRow[] = returnsRows ? await updateReturning(scope, model, part, summing) : [];
    const count = returnsRows ? after.length : await update(scope, model, part, summing);
    // Otherwise there is no row, or its result does not fit, which only reading it can tell apart.
    if (count > 0 || !changes) return { count, after };
  }
  return atomically(scope, async (inner) => {
    const own = hooked ? { ...assignment, returns: model.columns } : assignment;
    const updated = await updateLockedRows(inner, model, target, own, changes);
    await runHooks(inner, model, "update", updated.after, updated.before);
    return updated;
  });
}

/** Every database adds whole numbers exactly. `fit` holds where each sum is a value of its field. */
function inSql(
  model: Model,
  target: Target,
  changes: readonly FieldChange[] = [],
): { formulas: Formula[]; fit: Condition } | undefined {
  const { bindings } = target;
  const sums = changes.map((change) => sumOf(model, change));
  if (!sums.every((sum) => sum !== undefined) || (target.choose && sums.length > 0))
    return undefined;
  const conditions = sums.map(({ column, least, most }): Condition => {
    const [low, high] = [least, most].map((bound) => bindings.add(String(bound)));
    return {
      shape: `${column.index}fits${low}`,
      build(place) {
        // Not the bare column: a search of its index would lock rows in another order than others do.
        const stored = sql`coalesce(${place.column(column)}, null)`;
        return sql`${stored} between ${wide(low!)} and ${wide(high!)}`;
      },
    };
  });
  return { formulas: changes.map(formulaOf), fit: allOf(conditions) };
}

function formulaOf({ column, addend }: FieldChange): Formula {
  return {
    column,
    shape: "sum",
    bind(bindings) {
      const amount = bindings.add(String(addend));
      return (place) => sql`${place.column(column)} + ${wide(amount)}`;
    },
  };
}

/** The column's own type may be too narrow for the parameter. */
function wide(index: number): Sql {
  return sql`cast(${slot(index)} as decimal(20))`;
}

/** With the least and the greatest stored value to which it can be added. */
function sumOf(
  model: Model,
  { column, addend }: FieldChange,
): { column: Column; least: bigint; most: bigint } | undefined {
  const { type, encrypted, min, max } = column.definition;
  if (addend === undefined || encrypted !== undefined || isTied(model, column)) return undefined;
  const [first, last] = RANGES[type]!;
  if (addend < first || addend > last) return undefined;
  if ([min, max].some((rule) => rule !== undefined && !/^-?\d+$/.test(String(rule)))) return;
  const within = (number: bigint): bigint =>
    number < first ? first : number > last ? last : number;
  const least = within(BigInt(min ?? first)) - addend;
  const most = within(BigInt(max ?? last)) - addend;
  if (least > last || most < first) return undefined;
  return { column, least: within(least), most: within(most) };
}
