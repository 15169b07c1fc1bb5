import { cached, type Model } from "../catalog/model.js";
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
  if (raws instanceof Promise) return raws.then((settled) => model.mapRows(settled)[0] ?? null);
  return model.mapRows(raws)[0] ?? null;
}

function findPlan(model: Model, visibility: Visibility): Plan {
  const place = Place.of(model);
  const where = whereClause(
    allOf([equalFirstSlots(model.key), visibleRows(model, visibility)]),
    place,
  );
  // A single may have no field yet.
  const outputs = model.columns.length > 0 ? names(model.columns) : sql`1`;
  const statement = sql`select ${outputs} from ${sql.id(model.table)}${where}`;
  const facts = { reads: place.reads, returns: model.columns, oneRow: true };
  return compilePlan(model.dialect, statement, facts);
}
