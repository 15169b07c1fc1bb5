import { cached, type Model } from "../../../catalog/model.js";
import type { Scope } from "../../../session/scope.js";
import { Place } from "../../../statements/condition.js";
import type { RawRow } from "../../../values/codec.js";
import { inGroups, keysOf, keysTarget } from "../../../write/locked-rows.js";
import type { Target } from "../../../write/target.js";

const KEYS_IN_STATEMENT = 512;

/**
 * Whether an UPDATE or a DELETE can find the rows by itself. MySQL allows neither a limit in a
 * subquery nor a subquery on the table that is written.
 */
export function isDirect(model: Model, target: Target): boolean {
  if (target.choose) return false;
  if (model.key.length === 0) return true;
  const { readsItself } = cached(model, target.shape("direct"), () => {
    const place = Place.of(model);
    place.reads.clear();
    target.where(place);
    return { readsItself: place.reads.has(model.table) };
  });
  return !readsItself;
}

/** For rows that start with their keys. */
export async function byKeys(
  scope: Scope,
  model: Model,
  rows: readonly RawRow[],
): Promise<Target[]> {
  const keys = await keysOf(scope, model, rows, model.key);
  return inGroups(keys, KEYS_IN_STATEMENT).map((group) => keysTarget(model, group));
}
