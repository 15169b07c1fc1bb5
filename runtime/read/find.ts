import { cached, type Model } from "../catalog/model.js";
import { mapRows } from "../catalog/row-mapper.js";
import type { Scope } from "../session/scope.js";
import { sql } from "../sql-text/fragment.js";
import {
  allOf,
  Place,
  visibleRows,
  whereClause,
  type Visibility,
} from "../statements/condition.js";
import { equalFirstSlots, keyParameters, vetKey } from "../statements/key.js";
import { compilePlan, names, type Plan } from "../statements/plan.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";

/** The row with a key, or a single's only row. */
export function findRow(
  scope: Scope,
  model: Model,
  visibility: Visibility,
  key: unknown,
): MaybePromise<Row | null> {
  const parameters = keyParameters(model, key);
  const plan = cached(model, visibility, () => findPlan(model, visibility));
  const vetting = vetKey(scope, model, key);
  const raws = vetting?.then(() => scope.rows(plan, parameters)) ?? scope.rows(plan, parameters);
  if (raws instanceof Promise) return raws.then((settled) => firstRow(model, settled));
  return firstRow(model, raws);
}

function firstRow({ name, shown, mapShown }: Model, raws: readonly RawRow[]): Row | null {
  return mapRows(name, shown, mapShown, raws)[0] ?? null;
}

function findPlan(model: Model, visibility: Visibility): Plan {
  const place = Place.of(model);
  const where = whereClause(
    allOf([equalFirstSlots(model.key), visibleRows(model, visibility)]),
    place,
  );
  // A single may have no field yet.
  const outputs = model.shown.length > 0 ? names(model.shown) : sql`1`;
  const statement = sql`select ${outputs} from ${sql.id(model.table)}${where}`;
  const facts = { reads: place.reads, returns: model.shown, oneRow: true };
  return compilePlan(model.dialect, statement, facts);
}
