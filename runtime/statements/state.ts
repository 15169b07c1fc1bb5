import type { Model } from "../catalog/model.js";
import type { RowLock } from "../contracts/dialect.js";
import type { Scope } from "../session/scope.js";
import type { Sql } from "../sql-text/fragment.js";
import type { Condition, Place, Visibility } from "./condition.js";
import type { Bindings } from "./plan.js";

/** What the calls on a query have asked for, unchecked until it runs. */
export interface QueryState {
  readonly scope: Scope;
  readonly model: Model;
  readonly visibility: Visibility;
  readonly filters: readonly unknown[];
  readonly order: readonly OrderRequest[];
  readonly limit: number | undefined;
  readonly offset: number | undefined;
  readonly selected: readonly string[] | undefined;
  readonly includes: readonly IncludeRequest[];
  /** What the callbacks of `with` returned. */
  readonly totals: readonly unknown[];
  readonly distinct: readonly string[] | undefined;
  readonly lock: RowLock | undefined;
  readonly source: RowSource | undefined;
}

export interface IncludeRequest {
  readonly requests: unknown;
  /** Hands a relation's query to a caller's callback, and gives what that made of it. */
  refine(state: QueryState, callback: unknown): QueryState;
}

export interface OrderRequest {
  readonly field: string;
  readonly direction: string;
  readonly nulls: string | undefined;
}

/** Narrows, ranks and adds to a model's rows, as a full-text search does. */
export type RowSource = (bindings: Bindings) => {
  /** Its shape must tell apart everything else here too. */
  readonly condition: Condition;
  /** What follows the table in FROM, with a leading space. */
  join(place: Place): Sql;
  /** The order where the query gives none. */
  order(place: Place): Sql;
  /** Properties that each row gets. */
  extras(place: Place): readonly { name: string; value: Sql; decode(raw: unknown): unknown }[];
};

const NONE: readonly never[] = [];

export function newState(scope: Scope, model: Model, visibility: Visibility = "live"): QueryState {
  return {
    scope,
    model,
    visibility,
    filters: NONE,
    order: NONE,
    limit: undefined,
    offset: undefined,
    selected: undefined,
    includes: NONE,
    totals: NONE,
    distinct: undefined,
    lock: undefined,
    source: undefined,
  };
}
