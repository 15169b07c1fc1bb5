import type { Model, Relation } from "../catalog/model.js";
import { QueryError } from "../errors.js";
import { refusePrismaCount } from "../statements/arguments.js";
import { newState, type QueryState } from "../statements/state.js";
import { isRecord } from "../util/objects.js";
import { kindOf } from "../values/invalid-value.js";

const MAX_INCLUDE_DEPTH = 100;

export interface Include {
  readonly relation: Relation;
  readonly state: QueryState;
  /** How many relations lie between it and the query that was run, its own among them. */
  readonly depth: number;
}

export function relationOf(model: Model, name: string): Relation {
  const relation = model.relation(name);
  if (relation) return relation;
  refusePrismaCount(model, String(name));
  throw model.invalid([String(name)], "is not a known relation");
}

/** A later `include` of a relation replaces an earlier one. */
export function readIncludes({ scope, model, includes }: QueryState, depth: number): Include[] {
  if (includes.length === 0) return [];
  // A callback that includes itself would follow rows that refer to each other for ever.
  if (depth > MAX_INCLUDE_DEPTH) {
    throw new QueryError(`Includes nest more than ${MAX_INCLUDE_DEPTH} deep.`, {
      model: model.name,
    });
  }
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
      if (request === true) found.set(name, { relation, state, depth });
      else if (request === false || request === undefined) found.delete(name);
      else found.set(name, { relation, state: refine(state, request), depth });
    }
  }
  return [...found.values()];
}
