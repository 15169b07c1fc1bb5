import type { Model } from "../model/model.js";
import { getOwn, isRecord } from "../util/objects.js";
import { kindOf } from "../values/invalid-value.js";
import { equalsParameter } from "./column-conditions.js";
import { allOf, type Condition } from "./condition.js";
import type { Bindings } from "./plan.js";
import { valueAt } from "./relation-conditions.js";

/** A key is its one value, or an object (such as the row) with each of its fields. */
export function keyParameters(model: Model, key: unknown): unknown[] {
  const [only] = model.key;
  if (only && model.key.length === 1) return [only.operand(key)];
  if (!isRecord(key)) {
    const fields = model.key.map(({ name }) => name).join(", ");
    throw model.invalid([], `key must be an object with ${fields}, not ${kindOf(key)}`);
  }
  return model.key.map((column) =>
    column.operand(getOwn(key, column.name) ?? valueAt(key, column.path)),
  );
}

export function keyCondition(model: Model, key: unknown, bindings: Bindings): Condition {
  const parameters = keyParameters(model, key);
  return allOf(model.key.map((column, at) => equalsParameter(column, parameters[at], bindings)));
}
