import type { Column } from "../../../catalog/column.js";
import { cached, type Model } from "../../../catalog/model.js";
import type { RowLock } from "../../../contracts/dialect.js";
import type { Scope } from "../../../session/scope.js";
import { sql } from "../../../sql-text/fragment.js";
import { equalsParameter } from "../../../statements/column-conditions.js";
import { allOf, anyOf, Place, visibleRows, type Condition } from "../../../statements/condition.js";
import { bind, Bindings, compilePlan, names, shapeOf } from "../../../statements/plan.js";
import type { RawRow } from "../../../values/codec.js";

/** Columns whose values are in one row at the most. */
export interface Identity {
  readonly columns: readonly Column[];
  /** Soft-deleted rows may share them. */
  readonly amongLiveRows?: boolean;
}

/** Parameters by column index. */
export type Values = readonly unknown[];

export function identifies({ columns }: Identity, values: Values): boolean {
  return columns.length > 0 && columns.every(({ index }) => values[index] != null);
}

export function sameRow(
  model: Model,
  identity: Identity,
  values: Values,
  bindings: Bindings,
): Condition {
  return allOf([
    ...identity.columns.map((column) => equalsParameter(column, values[column.index], bindings)),
    visibleRows(model, identity.amongLiveRows ? "live" : "all"),
  ]);
}

/**
 * The stored row for each of `rows`, where there is one. The database pairs them, since only it
 * knows which texts a collation holds equal. Of several that are equal, only the first is paired.
 */
export async function findStored(
  scope: Scope,
  model: Model,
  identity: Identity,
  rows: readonly Values[],
  lock?: RowLock["mode"],
): Promise<(RawRow | undefined)[]> {
  const bindings = new Bindings();
  const matches = rows.map((values) => sameRow(model, identity, values, bindings));
  const shape = `stored${shapeOf(identity.columns)}|${identity.amongLiveRows}|${rows.length}${lock}`;
  const plan = cached(model, shape, () => {
    const place = Place.of(model);
    const table = sql.id(model.table);
    const cases = matches.map((each, at) => sql`when ${each.build(place)} then ${sql.lit(at)}`);
    const locking = lock ? model.dialect.rowLock({ mode: lock, wait: "wait" }, table) : sql``;
    const statement = sql`select ${names(model.columns)}, case ${sql.join(cases, sql` `)} end from ${table} where ${anyOf(matches).build(place)}${locking}`;
    return compilePlan(model.dialect, statement, { reads: place.reads, locks: lock !== undefined });
  });
  const found = new Array<RawRow | undefined>(rows.length).fill(undefined);
  for (const raw of await scope.rows(plan, bind(plan, bindings.values))) {
    found[Number(raw.at(-1))] = raw.slice(0, -1);
  }
  return found;
}
