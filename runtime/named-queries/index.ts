import { QueryError } from "../errors.js";
import { observeIn, type LiveOptions, type LiveQuery } from "../live/index.js";
import { STATE } from "../repository/view-repository.js";
import type { Scope } from "../session/scope.js";
import type { QueryState } from "../statements/state.js";
import type { AnyQueryDefinition } from "./definition.js";
import { runQuery, streamQuery } from "./run.js";

export type { QueryDefinition } from "./definition.js";

export interface StreamOptions {
  readonly batchSize?: number;
}

/** A named query that gives the number of rows changed. `Given` is the list of its arguments. */
export type CountQuery<Given extends unknown[]> = (...given: Given) => Promise<number>;

/** A named query that gives rows, in the form `Result`. */
export interface RowQuery<Given extends unknown[], Result, Row> {
  (...given: Given): Promise<Result>;
  /**
   * Gives the rows one by one, reading in batches as fast as the loop asks.
   *
   * @example
   * for await (const row of db.queries.topPlayers.stream({ minScore: 5 })) console.log(row);
   */
  stream(parameters: Given[0], options: StreamOptions): AsyncGenerator<Row, void>;
  stream(...given: Given): AsyncGenerator<Row, void>;
  /** Gives the result now, and again after each commit that may change it. */
  observe(parameters: Given[0], options: LiveOptions): LiveQuery<Result>;
  observe(...given: Given): LiveQuery<Result>;
}

/** A repository, or `db.queries`. */
interface QueryOwner {
  readonly [STATE]: Pick<QueryState, "scope">;
}

/** The base of the generated class behind `db.queries`. */
export class Queries {
  /** @internal */
  readonly [STATE]: Pick<QueryState, "scope">;

  /** @internal */
  constructor(scope: Scope) {
    this[STATE] = { scope };
  }
}

const made = new WeakMap<Scope, Map<AnyQueryDefinition, unknown>>();

/** What the getter of a generated query gives: for one `db` or transaction, always one function. */
export function namedQuery<Query>(owner: object, definition: AnyQueryDefinition): Query {
  const { scope } = (owner as QueryOwner)[STATE];
  let queries = made.get(scope);
  if (!queries) made.set(scope, (queries = new Map()));
  if (!queries.has(definition)) queries.set(definition, functionFor(scope, definition));
  return queries.get(definition) as Query;
}

function functionFor(scope: Scope, definition: AnyQueryDefinition): unknown {
  const query = (given?: unknown): Promise<unknown> => runQuery(scope, definition, given);
  if (definition.result !== "count") {
    query.stream = (given?: unknown, options?: StreamOptions): AsyncGenerator<unknown, void> =>
      streamQuery(scope, definition, given, options?.batchSize);
    query.observe = (given?: unknown, options?: LiveOptions): LiveQuery<unknown> => {
      if (
        Object.values(definition.statements)
          .flat()
          .some(({ write }) => write)
      ) {
        throw new QueryError(`${definition.name} writes, so it cannot be observed.`);
      }
      return observeIn(scope, (outside) => runQuery(outside, definition, given), options);
    };
  }
  return query;
}
