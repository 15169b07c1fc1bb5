// `omit` and `reveal` as the `select` that they come to. A name that is no field stays in that
// list, so that the query fails when it runs: a misspelt `omit` would let its field through.
import type { Model } from "../catalog/model.js";
import type { QueryState } from "../statements/state.js";

type Choice = Pick<QueryState, "model" | "selected">;

export function omitting({ model, selected }: Choice, names: readonly string[]): string[] {
  const kept = (selected ?? usualFields(model)).filter((name) => !names.includes(name));
  return [...kept, ...names.filter((name) => !model.layout.fields.has(name))];
}

export function revealing({ model, selected }: Choice, names: readonly string[]): string[] {
  return [...new Set([...(selected ?? usualFields(model, names)), ...names])];
}

/** The `selected` that reads each column at its index. */
export function everyField(model: Model): string[] | undefined {
  if (model.shown === model.columns) return undefined;
  return usualFields(model, [...model.layout.fields.keys()]);
}

/** In declared order. */
function usualFields({ layout }: Model, secrets: readonly string[] = []): string[] {
  return [...layout.fields].flatMap(([name, field]) => {
    const isHidden = field?.kind === "column" && field.definition.secret && !secrets.includes(name);
    return field && !isHidden ? name : [];
  });
}
