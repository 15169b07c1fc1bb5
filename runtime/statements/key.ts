import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { Scope } from "../session/scope.js";
import { getOwn, isRecord, type Row } from "../util/objects.js";
import { kindOf } from "../values/invalid-value.js";
import { equalsParameter } from "./column-conditions.js";
import { allOf, type Condition } from "./condition.js";
import { doubtAbout, mayBeDoubted, refuseLookalikes } from "./doubtful-keys.js";
import { Bindings } from "./plan.js";
import { valueAt } from "./relation-conditions.js";

/** A key is its one value, or an object (such as the row) with each of its fields. A single has none. */
export function keyParameters(model: Model, key: unknown): unknown[] {
  const [only] = model.key;
  if (!only) return [];
  if (model.key.length === 1) return [only.operand(key)];
  if (!isRecord(key)) {
    const fields = model.key.map(({ name }) => name).join(", ");
    throw model.invalid([], `key must be an object with ${fields}, not ${kindOf(key)}`);
  }
  return model.key.map((column) => column.operand(partOf(key, column)));
}

export function partOf(key: Row, column: Column): unknown {
  return getOwn(key, column.name) ?? valueAt(key, column.path);
}

/** For a key that `keyParameters` has taken. A promise only where the database has to be asked. */
export function vetKey(scope: Scope, model: Model, key: unknown): Promise<void> | undefined {
  const { key: columns } = model;
  const only = columns.length === 1 ? columns[0] : undefined;
  if (only ? !only.isDoubtful?.(key, only.checkOperand) : !columns.some(mayBeDoubted)) return;
  const values = only ? [key] : columns.map((column) => partOf(key as Row, column));
  const doubt = doubtAbout(columns, values, "given");
  return doubt && refuseLookalikes(scope, model, [doubt]);
}

/** The first column equals slot 0, the second slot 1, and so on. */
export function equalFirstSlots(columns: readonly Column[]): Condition {
  const slots = new Bindings();
  return allOf(columns.map((column) => equalsParameter(column, undefined, slots)));
}
