// Calls in the manner of other libraries fail to type-check, but not every program is type-checked.

import type { Model } from "../catalog/model.js";
import { QueryError } from "../errors.js";
import { kindOf } from "../values/invalid-value.js";

/** A filter that was passed over would make the call reach every row. */
export function assertNoArguments(model: Model, method: string, given: readonly unknown[]): void {
  if (given.every((each) => each === undefined)) return;
  throw new QueryError(`${method}() takes no argument. Put a filter in query().where().`, {
    model: model.name,
  });
}

export function assertFieldName(model: Model, name: unknown): void {
  if (typeof name === "string") return;
  const examples = 'as in orderBy("score", "desc") or select("id", "name")';
  throw new QueryError(`A field is given by its name, ${examples}, not as ${kindOf(name)}.`, {
    model: model.name,
  });
}
