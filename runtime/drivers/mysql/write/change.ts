import type { Column } from "../../../catalog/column.js";
import { cached, type Model } from "../../../catalog/model.js";
import { ForeignKeyError } from "../../../errors.js";
import type { Scope } from "../../../session/scope.js";
import { sql } from "../../../sql-text/fragment.js";
import { allOf, isAbsent, negate, Place, type Condition } from "../../../statements/condition.js";
import { bind, compilePlan, names } from "../../../statements/plan.js";
import type { RawRow } from "../../../values/codec.js";
import { deletePlan } from "../../../write/delete.js";
import { atomically, lockRows } from "../../../write/locked-rows.js";
import { narrowed, type Target } from "../../../write/target.js";
import { updatePlan } from "../../../write/update-plan.js";
import type { Assignment } from "../../../write/writer.js";
import { notFoundAgain } from "./insertion.js";
import { findStored } from "./lookup.js";
import { byKeys, isDirect } from "./targets.js";

export async function sendUpdate(
  scope: Scope,
  model: Model,
  target: Target,
  assignment: Assignment,
): Promise<number> {
  const plan = updatePlan(model, target, assignment);
  return scope.run(plan, bind(plan, target.bindings.values));
}

export function updateRows(
  scope: Scope,
  model: Model,
  target: Target,
  assignment: Assignment,
): Promise<number> {
  const direct = isDirect(model, target);
  if (direct && assignment.defaults.length === 0) {
    return sendUpdate(scope, model, target, assignment);
  }
  return atomically(scope, async (inner) => {
    const parts = direct
      ? [target]
      : await byKeys(inner, model, await lockRows(inner, model, target, model.key));
    return updateParts(inner, model, parts, assignment);
  });
}

export function updateReturning(
  scope: Scope,
  model: Model,
  target: Target,
  { returns, ...rest }: Assignment,
): Promise<RawRow[]> {
  const { key } = model;
  const assignment = { ...rest, returns: [] };
  return atomically(scope, async (inner) => {
    if (target.key) {
      const rows = await updateOne(inner, model, target, target.key, assignment);
      return rows.map((row) => returns.map(({ index }) => row[index]));
    }
    if (returns === model.columns) return updateWhole(inner, model, target, assignment);
    const locked = await lockRows(inner, model, target, [...key, ...returns]);
    await updateParts(
      inner,
      model,
      key.length > 0 ? await byKeys(inner, model, locked) : [target],
      assignment,
    );
    return locked.map((raw) => raw.slice(key.length));
  });
}

async function updateWhole(
  scope: Scope,
  model: Model,
  target: Target,
  assignment: Assignment,
): Promise<RawRow[]> {
  const locked = await lockRows(scope, model, target, model.key);
  const parts = await byKeys(scope, model, locked);
  await updateParts(scope, model, parts, assignment);
  const raws: RawRow[] = [];
  for (const part of parts) {
    raws.push(...(await lockRows(scope, model, part, model.columns)));
  }
  return raws;
}

async function updateOne(
  scope: Scope,
  model: Model,
  target: Target,
  key: readonly unknown[],
  assignment: Assignment,
): Promise<RawRow[]> {
  if ((await updateParts(scope, model, [target], assignment)) === 0) return [];
  // The assignment may have changed the key.
  const values: unknown[] = [];
  model.key.forEach(({ index }, at) => (values[index] = assignment.values[index] ?? key[at]));
  // A plain read could give the transaction's snapshot, if the update changed nothing.
  const [row] = await findStored(scope, model, { columns: model.key }, [values], "update");
  if (!row) throw notFoundAgain(model);
  return [row];
}

async function updateParts(
  scope: Scope,
  model: Model,
  parts: readonly Target[],
  assignment: Assignment,
): Promise<number> {
  let count = 0;
  for (const part of parts) {
    for (const [condition, plain] of byAbsence(assignment)) {
      count += await sendUpdate(scope, model, narrowed(part, condition), plain);
    }
  }
  return count;
}

/**
 * Each assignment of an UPDATE sees those before it, so none can ask whether an embedded field was
 * null. There is a statement for each case instead. The first is for rows in which none is null,
 * as is so of every row afterwards.
 */
function byAbsence(assignment: Assignment): [Condition, Assignment][] {
  const groups = [...new Set(assignment.defaults.map(({ group }) => group))];
  return Array.from({ length: 2 ** groups.length }, (_, bits) => {
    const absent = groups.filter((_, at) => bits & (1 << at));
    const values = [...assignment.values];
    const reset: Column[] = [];
    for (const { column, group } of assignment.defaults) {
      if (!absent.includes(group)) values[column.index] = undefined;
      else if (values[column.index] === undefined) reset.push(column);
    }
    const conditions = groups.map((group) =>
      absent.includes(group) ? isAbsent(group) : negate(isAbsent(group)),
    );
    return [allOf(conditions), { ...assignment, values, defaults: [], reset }];
  });
}

export async function removeRows(scope: Scope, model: Model, target: Target): Promise<number> {
  const remove = async (inner: Scope, part: Target): Promise<number> => {
    const plan = deletePlan(model, part);
    return inner.run(plan, bind(plan, part.bindings.values));
  };
  const links = selfReferences(model);
  if (isDirect(model, target)) {
    try {
      return await remove(scope, target);
    } catch (error) {
      if (!(error instanceof ForeignKeyError) || links.length === 0) throw error;
    }
  }
  return atomically(scope, async (inner) => {
    const parts = await byKeys(inner, model, await lockRows(inner, model, target, model.key));
    // References are checked row by row, so those between the doomed rows are cut first.
    if (links.length > 0) for (const part of parts) await cut(inner, model, part, links);
    let count = 0;
    for (const part of parts) count += await remove(inner, part);
    return count;
  });
}

/** The columns that can be emptied of references by which a model's rows keep each other alive. */
function selfReferences(model: Model): Column[] {
  if (model.key.length === 0) return [];
  return (model.definition.foreignKeys ?? [])
    .filter((key) => key.model === model.name && key.onDelete === undefined)
    .flatMap((key) => model.columnsOf(key.columns).filter(({ nullable }) => nullable));
}

/** Listeners are not told, since the rows are about to go. */
async function cut(
  scope: Scope,
  model: Model,
  part: Target,
  links: readonly Column[],
): Promise<void> {
  const plan = cached(model, part.shape("cut"), () => {
    const sets = sql.join(links.map((column) => sql`${names([column])} = null`));
    const statement = sql`update ${sql.id(model.table)} set ${sets}${part.where(Place.of(model))}`;
    const write = { table: model.table, operation: "delete" } as const;
    return { ...compilePlan(model.dialect, statement, { reads: [], write }), mostChanges: 0 };
  });
  await scope.run(plan, bind(plan, part.bindings.values));
}
