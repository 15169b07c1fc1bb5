// For the functions that applications write around queries.
import type { ReadableTypes } from "../definitions/model-types.js";
import type { RowFilter } from "../statements/filter-types.js";
import type { KyselyFilter, Yields } from "./base-types.js";

/**
 * One row of a query, or of the query that a function returns.
 *
 * @example
 * const listed = () => db.player.query().select("name").include({ guild: true });
 * type Listed = RowOf<typeof listed>;
 */
export type RowOf<Source extends Yields<unknown> | ((...given: never) => Yields<unknown>)> =
  Source extends (...given: never) => Yields<infer Row>
    ? Row
    : Source extends Yields<infer Row>
      ? Row
      : never;

/** A value that makes `when` call its function. */
export type Present<Value> = Exclude<Value, false | null | undefined>;

/**
 * A query of a model, whatever it selects and includes, with the calls that keep its type.
 *
 * @example
 * const active = <Q extends AnyQuery<PlayerModel>>(query: Q): Q => query.where({ active: true });
 */
export interface AnyQuery<Model extends ReadableTypes> {
  where(filter: RowFilter<Model["filter"]> | KyselyFilter<Model>): this;
  when<Value>(value: Value, refine: (query: this, value: Present<Value>) => this): this;
  orderBy(
    field: Model["ordered"],
    direction?: "asc" | "desc",
    options?: { readonly nulls?: "first" | "last" },
  ): this;
  limit(count: number): this;
  offset(count: number): this;
  withDeleted(): this;
  onlyDeleted(): this;
  count(): Promise<number>;
  exists(): Promise<boolean>;
}
