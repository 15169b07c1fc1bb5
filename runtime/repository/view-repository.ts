import type { Model } from "../catalog/model.js";
import type { ReadableTypes } from "../definitions/model-types.js";
import { QueryError } from "../errors.js";
import { fetchRelated, fetchRows } from "../read/fetch.js";
import { relationOf } from "../read/includes.js";
import type { Scope } from "../session/scope.js";
import { assertNoArguments } from "../statements/arguments.js";
import type { Visibility } from "../statements/condition.js";
import { doubtAbout, mayBeDoubted, refuseLookalikes } from "../statements/doubtful-keys.js";
import type { Key } from "../statements/key-identity.js";
import { valueAt } from "../statements/relation-conditions.js";
import { newState, type QueryState } from "../statements/state.js";
import type { Either, Holding, Refinement, TargetOf } from "./query-types.js";
import { Query } from "./query.js";

/** Under a symbol, so that no name is taken from the named queries of a subclass. */
export const STATE: unique symbol = Symbol("state");

/** The reads that every repository has. A view has nothing more. */
export class ViewRepository<Types extends ReadableTypes> {
  /** @internal */
  readonly [STATE]: QueryState;

  /** @internal */
  constructor(scope: Scope, model: Model, visibility?: Visibility) {
    this[STATE] = newState(scope, model, visibility);
  }

  query(...none: []): Query<Types, Types["row"], Record<never, never>, Either> {
    assertNoArguments(this[STATE].model, "query", none);
    return new Query(this[STATE]);
  }

  /** Every row, in the order of the key. */
  async findAll(...none: []): Promise<Types["row"][]> {
    assertNoArguments(this[STATE].model, "findAll", none);
    return fetchRows(this[STATE]);
  }

  count(...none: []): Promise<number> {
    return this.query().count(...none);
  }

  /**
   * Follows a relation from a row, or in one statement from each row of an array.
   *
   * @example
   * const item = await db.usage.load(usage, "item");
   * const topThrees = await db.guild.load(guilds, "members", (q) => q.limit(3));
   */
  load<
    Name extends keyof Types["relations"] & string,
    Row = TargetOf<Types["relations"][Name]>["row"],
    Narrowed extends boolean = false,
  >(
    rows: readonly Partial<Types["row"]>[],
    relation: Name,
    refine?: Refinement<Types["relations"][Name], Row, Narrowed>,
  ): Promise<Holding<Types["relations"][Name], NoInfer<Row>, Narrowed>[]>;
  load<
    Name extends keyof Types["relations"] & string,
    Row = TargetOf<Types["relations"][Name]>["row"],
    Narrowed extends boolean = false,
  >(
    row: Partial<Types["row"]>,
    relation: Name,
    refine?: Refinement<Types["relations"][Name], Row, Narrowed>,
  ): Promise<Holding<Types["relations"][Name], NoInfer<Row>, Narrowed>>;
  async load(from: unknown, name: string, refine: unknown = true): Promise<unknown> {
    const { scope, model } = this[STATE];
    const relation = relationOf(model, name);
    const keyOf = (row: unknown): Key => {
      const key = relation.from.map((column) => {
        const value = row === null ? undefined : valueAt(row, column.path);
        if (value !== undefined) return value === null ? null : column.operand(value);
        const message = `To load ${name}, the row needs its ${column.name}.`;
        throw new QueryError(message, { model: model.name, fields: [column.name] });
      });
      return key.includes(null) ? undefined : key;
    };
    const plain = newState(scope, relation.target);
    const state = refine === true ? plain : Query.refine(plain, refine);
    const rows: unknown[] = Array.isArray(from) ? from : [from];
    const keys = rows.map(keyOf);
    if (relation.from.some(mayBeDoubted)) {
      const partsOf = (row: unknown): unknown[] =>
        relation.from.map(({ path }) => valueAt(row, path));
      const doubts = rows.map((row) => doubtAbout(relation.from, partsOf(row), "given"));
      await refuseLookalikes(scope, model, doubts);
    }
    const related = await fetchRelated(model, { relation, state, depth: 1 }, keys);
    return Array.isArray(from) ? related : related[0];
  }
}
