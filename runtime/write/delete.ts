import type { Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import { QueryError, SerializationError } from "../errors.js";
import type { Scope } from "../session/scope.js";
import { sql } from "../sql-text/fragment.js";
import { Place } from "../statements/condition.js";
import { spellingOf } from "../statements/key-identity.js";
import { vetKey } from "../statements/key.js";
import { bind, compilePlan, names, type Plan } from "../statements/plan.js";
import type { QueryState } from "../statements/state.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { RawRow } from "../values/codec.js";
import { isHooked, runHooks } from "./hooks.js";
import { atomically, keysOf, keysTarget, lockRows } from "./locked-rows.js";
import { markRows } from "./soft-delete.js";
import { keyTarget, queryTarget, type Reach, type Target } from "./target.js";
import { writerOf } from "./writer.js";

/** The `usual` one only marks the rows of a model with `@@softDelete`. */
export type Removal = "usual" | "hard";

export function deleteTarget(state: QueryState, reach: Reach, removal: Removal): Target {
  if (removal === "hard" || !state.model.softDelete) return queryTarget(state, reach);
  assertSeesLiveRows(state);
  return queryTarget({ ...state, visibility: "live" }, reach);
}

export async function deleteRows(state: QueryState, reach: Reach): Promise<number> {
  const { scope, model } = state;
  const target = deleteTarget(state, reach, "usual");
  return model.softDelete ? markRows(scope, model, target, "delete") : remove(scope, model, target);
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
  if (!isHooked(scope, model)) return send(scope, model, target);
  return (await removeWhole(scope, model, target, { show: (_, raws) => raws })).length;
}

export interface Showing<Shown> {
  /** `show` reads the rows again. */
  readonly reads?: boolean;
  /** Gives one item for each of the rows, before they are removed. */
  show(scope: Scope, raws: RawRow[]): MaybePromise<Shown[]>;
}

/** Removes the target's rows, and gives them in its order. */
export async function removeWhole<Shown>(
  scope: Scope,
  model: Model,
  target: Target,
  showing: Showing<Shown>,
): Promise<Shown[]> {
  if (target.isOne && !showing.reads && !writerOf(model) && !isHooked(scope, model)) {
    const plan = deletePlan(model, target, model.columns);
    return showing.show(scope, await scope.rows(plan, bind(plan, target.bindings.values)));
  }
  return atomically(scope, async (inner) => {
    const raws = await lockRows(inner, model, target, model.columns, { inOrder: true });
    const shown = await showing.show(inner, raws);
    const isGone = await removeLocked(inner, model, target, raws);
    await runHooks(inner, model, "delete", raws.filter(isGone));
    return shown.filter(isGone);
  });
}

/** Gives a test of whether the row at a position was removed: a trigger may keep one. */
async function removeLocked(
  scope: Scope,
  model: Model,
  target: Target,
  raws: readonly RawRow[],
): Promise<(row: unknown, at: number) => boolean> {
  if (raws.length === 0) return () => true;
  if (model.key.length === 0) {
    if ((await send(scope, model, target)) === raws.length) return () => true;
    const message = `The ${model.name} rows that match changed during this delete. Run it again.`;
    throw new SerializationError(message, { model: model.name });
  }
  const keys = await keysOf(scope, model, raws);
  if ((await send(scope, model, keysTarget(model, keys))) === raws.length) return () => true;
  // A row that went by another's cascade is not counted either.
  const left = await lockRows(scope, model, keysTarget(model, keys), model.key);
  const kept = new Set((await keysOf(scope, model, left, model.key)).map(spellingOf));
  return (_, at) => !kept.has(spellingOf(keys[at]!));
}

function send(scope: Scope, model: Model, target: Target): MaybePromise<number> {
  const writer = writerOf(model);
  if (writer) return writer.remove(scope, model, target);
  const plan = deletePlan(model, target);
  return scope.run(plan, bind(plan, target.bindings.values));
}

export function deletePlan(model: Model, target: Target, returns?: readonly Column[]): Plan {
  return cached(model, target.shape(returns ? "take" : "remove"), () => {
    const result = returns ? sql` returning ${names(returns)}` : sql``;
    const statement = sql`delete from ${sql.id(model.table)}${target.where(Place.of(model))}${result}`;
    const write = { table: model.table, operation: "delete" } as const;
    return compilePlan(model.dialect, statement, { reads: [], write, returns });
  });
}
