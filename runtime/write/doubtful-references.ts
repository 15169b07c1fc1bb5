// A plain Date for a reference may be a copy of the stored one, or the key of another row.
import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { ForeignKeyDefinition } from "../definitions/definition.js";
import type { Scope } from "../session/scope.js";
import { sql } from "../sql-text/fragment.js";
import { Place } from "../statements/condition.js";
import { bind, compilePlan } from "../statements/plan.js";
import { identity } from "../util/objects.js";
import { selectOf, type Target } from "./target.js";

export interface DoubtfulReference {
  readonly foreignKey: ForeignKeyDefinition;
  readonly column: Column;
}

/** `checked` are values by column index, of which those for `assigned` count. Usually undefined. */
export function doubtfulReferences(
  model: Model,
  assigned: readonly Column[],
  checked: readonly unknown[],
): DoubtfulReference[] | undefined {
  if (!model.definition.foreignKeys) return undefined;
  let found: DoubtfulReference[] | undefined;
  for (const column of assigned) {
    const value = checked[column.index];
    if (!(value instanceof Date) || !column.isDoubtful?.(value, identity)) continue;
    for (const foreignKey of model.definition.foreignKeys ?? []) {
      if (foreignKey.columns.includes(column.sqlName)) (found ??= []).push({ foreignKey, column });
    }
  }
  return found;
}

/** Refuses a write that would keep a stored reference, where the given one names a row as well. */
export async function refuseAmbiguousReferences(
  scope: Scope,
  model: Model,
  target: Target,
  references: readonly DoubtfulReference[],
  parameters: readonly unknown[],
): Promise<void> {
  for (const { foreignKey, column } of references) {
    const parent = model.catalog.model(foreignKey.model);
    const place = Place.of(model);
    const inner = place.inner(parent);
    const referenced = parent.columnsOf(foreignKey.references);
    const matches = model.columnsOf(foreignKey.columns).map((each, at) => {
      const given = parameters[each.index];
      return sql`${inner.column(referenced[at]!)} = ${given === undefined ? place.column(each) : given}`;
    });
    const [stored, given] = [place.column(column), sql`${parameters[column.index]}`];
    const isKept = sql`${stored} <> ${given} and ${column.lookalikes!.readsAs(stored, given)}`;
    const named = sql`select 1 from ${sql.id(parent.table)} as ${sql.id(inner.alias)} where ${sql.join(matches, sql` and `)}`;
    const output = sql`case when ${isKept} and exists (${named}) then 1 end as dsm_ambiguous`;
    const statement = sql`select count(dsm_ambiguous) from (${selectOf(model, target, place, output)}) as dsm_chosen`;
    const plan = compilePlan(model.dialect, statement, { reads: place.reads });
    const [row] = await scope.onPrimary().rows(plan, bind(plan, target.bindings.values));
    if (Number(row![0]) === 0) continue;
    throw model.invalid(
      column.path,
      `could mean the ${parent.name} that it refers to, or another whose time differs in what a ` +
        "Date does not show. Pass the very Date that was read, not a copy, or leave the field out",
    );
  }
}
