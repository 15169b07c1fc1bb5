import type { Model } from "../catalog/model.js";
import type { RawRow } from "../contracts/driver.js";
import type { Scope } from "../session/scope.js";
import type { NewRow } from "./new-row.js";
import type { Target } from "./target.js";
import type { Assignment } from "./update-plan.js";

/**
 * Does in several statements what other databases do in one, with the same results. Each call
 * stores all of its work or none.
 */
export interface Writer {
  /** For rows of one shape. Gives those that were stored, in order. */
  insert(scope: Scope, model: Model, rows: readonly NewRow[]): Promise<RawRow[]>;
  /** The same inside a transaction, without reading the rows back. */
  load(scope: Scope, model: Model, rows: readonly NewRow[]): Promise<number>;
  update(scope: Scope, model: Model, target: Target, assignment: Assignment): Promise<number>;
  /** Gives the whole row of a target with a `key`. Else the `returns` must not be among what is set. */
  updateReturning(
    scope: Scope,
    model: Model,
    target: Target,
    assignment: Assignment,
  ): Promise<RawRow[]>;
  remove(scope: Scope, model: Model, target: Target): Promise<number>;
}
