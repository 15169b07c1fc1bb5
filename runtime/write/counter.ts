import { cached, type Model } from "../catalog/model.js";
import type { Scope } from "../session/scope.js";
import { bind, compilePlan, slot } from "../statements/plan.js";
import type { MaybePromise } from "../util/maybe-promise.js";

/** Before rows with ids of their own are stored, so that the next generated id cannot meet them. */
export function advanceCounter(
  scope: Scope,
  model: Model,
  rows: readonly (readonly unknown[])[],
): MaybePromise<unknown> {
  const { auto, dialect } = model;
  if (!auto || !dialect.advanceCounter) return undefined;
  let highest: bigint | undefined;
  for (const values of rows) {
    if (values[auto.index] === undefined) continue;
    const id = BigInt(values[auto.index] as number | string | bigint);
    if (highest === undefined || id > highest) highest = id;
  }
  if (highest === undefined) return undefined;
  const statement = dialect.advanceCounter(model.table, auto.sqlName, slot(0));
  const plan = cached(model, "counter", () => compilePlan(dialect, statement, { reads: [] }));
  return scope.onPrimary().rows(plan, bind(plan, [String(highest)]));
}
