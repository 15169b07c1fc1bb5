// For a write that reads its rows first, and then finds them by their keys.
import type { Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import { vetTexts } from "../read/losses.js";
import type { Scope } from "../session/scope.js";
import { sql } from "../sql-text/fragment.js";
import { Place } from "../statements/condition.js";
import { amongKeys } from "../statements/link.js";
import { orderClause } from "../statements/order.js";
import { bind, Bindings, compilePlan, shapeOf } from "../statements/plan.js";
import type { RawRow } from "../values/codec.js";
import { conditionTarget, type Target } from "./target.js";

export type RowKey = readonly unknown[];

const RETRIES = 5;

/**
 * Also keeps the transaction's other calls from coming between the statements. Several statements can
 * deadlock where one would not, so they run again unless they are part of something larger.
 */
export function atomically<T>(scope: Scope, work: (scope: Scope) => Promise<T>): Promise<T> {
  return scope.current() ? scope.atomically(work) : scope.transaction(work, { retries: RETRIES });
}

/** Rows that refer to them may still be inserted. `inOrder` is the query's, or else the key's. */
export async function lockRows(
  scope: Scope,
  model: Model,
  target: Target,
  columns: readonly Column[],
  { inOrder = false } = {},
): Promise<RawRow[]> {
  const plan = cached(model, target.shape(`lock${inOrder}${shapeOf(columns)}`), () => {
    const place = Place.of(model);
    const outputs =
      columns.length > 0 ? sql.join(columns.map((each) => place.column(each))) : sql`1`;
    const { writeLock = sql`` } = model.dialect;
    const order = orderClause((inOrder && target.orderItems?.(place)) || []);
    const statement =
      target.choose?.(place, outputs) ??
      sql`select ${outputs} from ${sql.id(model.table)}${target.where(place)}${order}${writeLock}`;
    const facts = { reads: place.reads, locks: true, returns: columns };
    return compilePlan(model.dialect, statement, facts);
  });
  return scope.rows(plan, bind(plan, target.bindings.values));
}

/** For rows that have `columns`. Refuses a key that would not find its row again. */
export async function keysOf(
  scope: Scope,
  model: Model,
  raws: readonly RawRow[],
  columns = model.columns,
): Promise<RowKey[]> {
  const positions = model.key.map((column) => columns.indexOf(column));
  const stored = raws.map((raw) => positions.map((position) => raw[position]));
  await vetTexts(scope, model, model.key, stored, "asText");
  return stored.map((parts) => model.key.map(({ rebind }, at) => rebind(parts[at])));
}

export function keysTarget(model: Model, keys: readonly RowKey[]): Target {
  const bindings = new Bindings();
  return conditionTarget(amongKeys({ model, columns: model.key }, keys, bindings), bindings);
}

export function inGroups<Item>(items: readonly Item[], size: number): Item[][] {
  const count = Math.ceil(items.length / size);
  return Array.from({ length: count }, (_, at) => items.slice(at * size, (at + 1) * size));
}
