import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import { getOwn, isRecord } from "../util/objects.js";
import { kindOf } from "../values/invalid-value.js";
import { equalsParameter } from "./column-conditions.js";
import { allOf, type Condition } from "./condition.js";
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
  return model.key.map((column) =>
    column.operand(getOwn(key, column.name) ?? valueAt(key, column.path)),
  );
}

/** The first column equals slot 0, the second slot 1, and so on. */
export function equalFirstSlots(columns: readonly Column[]): Condition {
  const slots = new Bindings();
  return allOf(columns.map((column) => equalsParameter(column, undefined, slots)));
}
