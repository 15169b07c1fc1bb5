import { QueryError } from "../errors.js";
import type { Model, Relation } from "../model/model.js";
import { isRecord } from "../util/objects.js";
import { kindOf } from "../values/invalid-value.js";
import { newState, type QueryState } from "./state.js";

export interface Include {
  readonly relation: Relation;
  readonly state: QueryState;
}

export function relationOf(model: Model, name: string): Relation {
  const relation = model.relation(name);
  if (relation) return relation;
  throw model.invalid([String(name)], "is not a known relation");
}

/** A later `include` of a relation replaces an earlier one. */
export function readIncludes({ scope, model, includes }: QueryState): Include[] {
  if (includes.length === 0) return [];
  const found = new Map<string, Include>();
  for (const { requests, refine } of includes) {
    if (!isRecord(requests)) {
      throw new QueryError(`include takes an object, not ${kindOf(requests)}.`, {
        model: model.name,
      });
    }
    for (const [name, request] of Object.entries(requests)) {
      const relation = relationOf(model, name);
      const state = newState(scope, relation.target);
      if (request === true) found.set(name, { relation, state });
      else if (request === false || request === undefined) found.delete(name);
      else found.set(name, { relation, state: refine(state, request) });
    }
  }
  return [...found.values()];
}
