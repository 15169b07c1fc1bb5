import { cached, type Model } from "../catalog/model.js";
import { QueryError } from "../errors.js";
import type { Scope } from "../session/scope.js";
import { sql } from "../sql-text/fragment.js";
import { Place } from "../statements/condition.js";
import { vetKey } from "../statements/key.js";
import { bind, compilePlan, type Plan } from "../statements/plan.js";
import type { QueryState } from "../statements/state.js";
import { markRows } from "./soft-delete.js";
import { keyTarget, queryTarget, type Reach, type Target } from "./target.js";
import { writerOf } from "./writer.js";

export async function deleteRows(state: QueryState, reach: Reach): Promise<number> {
  const { scope, model } = state;
  if (!model.softDelete) return remove(scope, model, queryTarget(state, reach));
  assertSeesLiveRows(state);
  return markRows(scope, model, queryTarget({ ...state, visibility: "live" }, reach), "delete");
}

export async function hardDeleteRows(state: QueryState, reach: Reach): Promise<number> {
  return remove(state.scope, state.model, queryTarget(state, reach));
}

export async function restoreRows(state: QueryState): Promise<number> {
  const target = queryTarget({ ...state, visibility: "deleted" }, "any");
  return markRows(state.scope, state.model, target, "restore");
}

export async function deleteRow(state: QueryState, key: unknown): Promise<boolean> {
  const { scope, model } = state;
  assertSeesLiveRows(state);
  const target = keyTarget(model, key, "live");
  const vetting = vetKey(scope.onPrimary(), model, key);
  if (vetting) await vetting;
  const deleting = model.softDelete
    ? markRows(scope, model, target, "delete")
    : remove(scope, model, target);
  return (await deleting) > 0;
}

export async function hardDeleteRow(
  { scope, model, visibility }: QueryState,
  key: unknown,
): Promise<boolean> {
  const target = keyTarget(model, key, visibility === "deleted" ? "deleted" : "all");
  const vetting = vetKey(scope.onPrimary(), model, key);
  if (vetting) await vetting;
  return (await remove(scope, model, target)) > 0;
}

export async function restoreRow({ scope, model }: QueryState, key: unknown): Promise<boolean> {
  const target = keyTarget(model, key, "deleted");
  const vetting = vetKey(scope.onPrimary(), model, key);
  if (vetting) await vetting;
  return (await markRows(scope, model, target, "restore")) > 0;
}

function assertSeesLiveRows({ model, visibility }: QueryState): void {
  if (visibility !== "deleted") return;
  const message = "These rows are deleted already. To remove them for good, call hardDelete().";
  throw new QueryError(message, { model: model.name });
}

async function remove(scope: Scope, model: Model, target: Target): Promise<number> {
  const writer = writerOf(model);
  if (writer) return writer.remove(scope, model, target);
  const plan = deletePlan(model, target);
  return scope.run(plan, bind(plan, target.bindings.values));
}

export function deletePlan(model: Model, target: Target): Plan {
  return cached(model, target.shape("remove"), () => {
    const statement = sql`delete from ${sql.id(model.table)}${target.where(Place.of(model))}`;
    const write = { table: model.table, operation: "delete" } as const;
    return compilePlan(model.dialect, statement, { reads: [], write });
  });
}
