import type { Column } from "../../../catalog/column.js";
import { cached, type Model } from "../../../catalog/model.js";
import { vetTexts } from "../../../read/losses.js";
import type { Scope } from "../../../session/scope.js";
import { sql } from "../../../sql-text/fragment.js";
import { ALWAYS, Place, type Condition } from "../../../statements/condition.js";
import { amongKeys } from "../../../statements/link.js";
import { bind, Bindings, compilePlan, shapeOf } from "../../../statements/plan.js";
import type { RawRow } from "../../../values/codec.js";
import { conditionTarget, type Target } from "../../../write/target.js";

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

export async function lockRows(
  scope: Scope,
  model: Model,
  target: Target,
  columns: readonly Column[],
): Promise<RawRow[]> {
  const plan = cached(model, target.shape(`lock${shapeOf(columns)}`), () => {
    const place = Place.of(model);
    const outputs =
      columns.length > 0 ? sql.join(columns.map((each) => place.column(each))) : sql`1`;
    const statement =
      target.choose?.(place, outputs) ??
      sql`select ${outputs} from ${sql.id(model.table)}${target.where(place)} for update`;
    return compilePlan(model.dialect, statement, { reads: place.reads, locks: true });
  });
  return scope.rows(plan, bind(plan, target.bindings.values));
}

/** For rows that start with their keys. Refuses a key that would not find its row again. */
export async function byKeys(
  scope: Scope,
  model: Model,
  rows: readonly RawRow[],
): Promise<Target[]> {
  const { key } = model;
  await vetTexts(scope, model, key, rows);
  const targets: Target[] = [];
  for (let start = 0; start < rows.length; start += KEYS_IN_STATEMENT) {
    const keys = rows
      .slice(start, start + KEYS_IN_STATEMENT)
      .map((raw) => key.map(({ rebind }, at) => rebind(raw[at])));
    const bindings = new Bindings();
    targets.push(conditionTarget(amongKeys({ model, columns: key }, keys, bindings), bindings));
  }
  return targets;
}

/** `condition` has no parameters. */
export function narrowed(target: Target, condition: Condition): Target {
  if (condition === ALWAYS) return target;
  return {
    bindings: target.bindings,
    shape: (purpose) => target.shape(`${purpose}&${condition.shape}`),
    where(place) {
      const where = target.where(place);
      return sql`${where} ${sql.raw(where.isEmpty ? "where" : "and")} ${condition.build(place)}`;
    },
  };
}
