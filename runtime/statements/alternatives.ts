import type { Model } from "../catalog/model.js";
import { anyOf, type Condition, type Equality } from "./condition.js";
import { amongKeys } from "./link.js";
import { shapeOf, type Bindings } from "./plan.js";

const LONGEST_PLAIN_CHAIN = 100;

/**
 * Like `anyOf`. In a long chain, such as one of composite keys, the equalities over each set of
 * columns become one list with one parameter.
 */
export function alternatives(
  model: Model,
  conditions: readonly Condition[],
  bindings: Bindings,
): Condition {
  if (conditions.length <= LONGEST_PLAIN_CHAIN) return anyOf(conditions);
  const lists = new Map<string, (readonly Equality[])[]>();
  const others: Condition[] = [];
  for (const condition of conditions) {
    const { equalities } = condition;
    if (!equalities || !fitsInList(equalities)) {
      others.push(condition);
      continue;
    }
    const shape = shapeOf(equalities.map(({ column }) => column));
    const list = lists.get(shape);
    if (list) list.push(equalities);
    else lists.set(shape, [equalities]);
  }
  return anyOf([
    ...[...lists.values()].map((list) => amongTuples(model, list, bindings)),
    ...others,
  ]);
}

function fitsInList(equalities: readonly Equality[]): boolean {
  const columns = new Set(equalities.map(({ column }) => column));
  return (
    columns.size === equalities.length && !equalities.some(({ column }) => column.definition.list)
  );
}

function amongTuples(
  model: Model,
  list: readonly (readonly Equality[])[],
  bindings: Bindings,
): Condition {
  const columns = (list[0] ?? []).map(({ column }) => column);
  const tuples = list.map((equalities) => equalities.map(({ parameter }) => parameter));
  return amongKeys({ model, columns }, tuples, bindings);
}
