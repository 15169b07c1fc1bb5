// The repository methods that release 0.1 does not have. A named query or a subclass may have any of
// these names, with another type, so the classes that generated code extends must not declare them.
// They go on those classes' prototypes, where a subclass hides them, and only `db` shows their types.
// For the same reason, one of these methods never calls another through `this`.

import type { ModelTypes, WritableTypes } from "../definitions/model-types.js";
import { findRow } from "../read/find.js";
import { findUnique, orThrow, uniqueState } from "../read/unique.js";
import type { QueryState } from "../statements/state.js";
import { updateUniqueTree } from "../write/nested/index.js";
import { deleteUnique } from "../write/returning.js";
import type { Yields } from "./base-types.js";
import type { NestedPatch } from "./nested-types.js";
import type { Query } from "./query.js";
import { ReturningWrites } from "./returning-writes.js";
import type { UniqueFilter } from "./unique-types.js";
import { STATE } from "./view-repository.js";

export declare const TYPES: unique symbol;

/** For every table. */
export class LaterTableMethods<Types extends WritableTypes> {
  /** @internal */
  declare readonly [STATE]: QueryState;

  /** The row with these values in a unique set of fields. Any other field narrows it, as in `where`. */
  findBy(unique: UniqueFilter<Types>): Promise<Types["row"] | null> {
    return findUnique(this[STATE], unique);
  }

  async findByOrThrow(unique: UniqueFilter<Types>): Promise<Types["row"]> {
    return orThrow(this[STATE].model, await findUnique(this[STATE], unique), Object.keys(unique));
  }
}

/** For a table with a key. */
export class LaterKeyedMethods<Types extends ModelTypes> extends LaterTableMethods<Types> {
  async findByIdOrThrow(key: Types["key"]): Promise<Types["row"]> {
    const { scope, model, visibility } = this[STATE];
    const fields = model.key.map(({ name }) => name);
    return orThrow(model, await findRow(scope, model, visibility, key), fields);
  }

  /** Gives the new row, or throws a `NotFoundError`. It finds the row as `findBy` does. */
  async updateBy(unique: UniqueFilter<Types>, patch: NestedPatch<Types>): Promise<Types["row"]> {
    const state = uniqueState(this[STATE], unique);
    return orThrow(state.model, await updateUniqueTree(state, patch), Object.keys(unique));
  }

  /** Gives the deleted row, or throws a `NotFoundError`. It finds the row as `findBy` does. */
  async deleteBy(unique: UniqueFilter<Types>): Promise<Types["row"]> {
    const state = uniqueState(this[STATE], unique);
    return orThrow(state.model, await deleteUnique(state), Object.keys(unique));
  }

  /**
   * The writes, with the fields, includes and totals of `shape` in the rows that they return.
   *
   * @example
   * await db.cook.returning((q) => q.include({ dishes: true })).insert({ name, dishes: create(dishes) });
   */
  returning<Row>(shape: (query: Query<Types>) => Yields<Row>): ReturningWrites<Types, Row> {
    return new ReturningWrites(this[STATE], shape);
  }
}

type LaterMethods<Types> = Types extends ModelTypes
  ? LaterKeyedMethods<Types>
  : Types extends WritableTypes
    ? LaterTableMethods<Types>
    : unknown;

/** For each repository, the later methods whose names it has not taken. */
export type LaterMembers<Repositories> = {
  readonly [Name in keyof Repositories]: Repositories[Name] extends { [TYPES]?: infer Types }
    ? Omit<LaterMethods<Types>, keyof Repositories[Name]>
    : unknown;
};

export function addMethods(to: { prototype: object }, from: { prototype: object }): void {
  for (const [name, method] of Object.entries(Object.getOwnPropertyDescriptors(from.prototype))) {
    if (name !== "constructor") Object.defineProperty(to.prototype, name, method);
  }
}
