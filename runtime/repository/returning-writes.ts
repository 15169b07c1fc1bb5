import type { ModelTypes } from "../definitions/model-types.js";
import { QueryError } from "../errors.js";
import { assertFunction } from "../live/callbacks.js";
import { orThrow, uniqueState } from "../read/unique.js";
import type { Scope } from "../session/scope.js";
import { valueAt } from "../statements/relation-conditions.js";
import { newState, type QueryState } from "../statements/state.js";
import type { Row } from "../util/objects.js";
import { insertTree, insertTrees, updateTree, updateUniqueTree } from "../write/nested/index.js";
import { allOrNothing } from "../write/nested/root.js";
import { upsertOne } from "../write/nested/upsert.js";
import { choosesRows, readAgain } from "../write/returning.js";
import type { NestedInsert, NestedPatch, NestedUpsert } from "./nested-types.js";
import { Query } from "./query.js";
import type { UniqueFilter } from "./unique-types.js";

/** A repository's writes, each followed in its transaction by a read of the rows as `Item`. */
export class ReturningWrites<Types extends ModelTypes, Item> {
  readonly #state: QueryState;
  readonly #shape: QueryState;

  /** @internal */
  constructor(state: QueryState, shape: unknown) {
    assertFunction(shape, "returning()");
    this.#state = state;
    this.#shape = Query.refine(newState(state.scope, state.model), shape);
    if (choosesRows(this.#shape)) {
      throw new QueryError(
        "The query of returning() takes only select, omit, reveal, include and with. The write chooses the rows.",
        { model: state.model.name },
      );
    }
  }

  async insert(row: Types["insert"] | NestedInsert<Types>, ...none: []): Promise<Item> {
    this.#refuseOptions(none);
    return (await this.#one(({ scope, model }) => insertTree(scope, model, row, undefined)))!;
  }

  async insertMany(
    rows: Iterable<Types["insert"] | NestedInsert<Types>>,
    ...none: []
  ): Promise<Item[]> {
    this.#refuseOptions(none);
    const { scope, model } = this.#state;
    // It cannot start again after a deadlock, since `rows` may be read only once.
    return scope.atomically(async (inner) =>
      this.#read(inner, await insertTrees(inner, model, rows)),
    );
  }

  async upsert(
    row: Types["insert"] | NestedUpsert<Types>,
    options?: { readonly on?: Types["unique"]; readonly update?: NestedPatch<Types> | undefined },
  ): Promise<Item> {
    return (await this.#one(({ scope, model }) => upsertOne(scope, model, row, options)))!;
  }

  update(key: Types["key"], patch: NestedPatch<Types>): Promise<Item | null> {
    return this.#one((state) => updateTree(state, key, patch));
  }

  async updateBy(unique: UniqueFilter<Types>, patch: NestedPatch<Types>): Promise<Item> {
    const row = await this.#one((state) => updateUniqueTree(uniqueState(state, unique), patch));
    return orThrow(this.#state.model, row, Object.keys(unique));
  }

  #one(write: (state: QueryState) => Promise<Row | null>): Promise<Item | null> {
    return allOrNothing(this.#state.scope, async (scope) => {
      const row = await write({ ...this.#state, scope });
      return row && (await this.#read(scope, [row]))[0]!;
    });
  }

  async #read(scope: Scope, rows: readonly Row[]): Promise<Item[]> {
    const { name, key } = this.#state.model;
    const keys = rows.map((row) => key.map((column) => column.operand(valueAt(row, column.path))));
    const items = await readAgain({ ...this.#shape, scope }, keys);
    if (items.length === rows.length) return items as Item[];
    const message = `A hook or a trigger removed the ${name} that was written, so it cannot be returned.`;
    throw new QueryError(message, { model: name });
  }

  #refuseOptions(given: readonly unknown[]): void {
    if (given.every((each) => each === undefined)) return;
    throw new QueryError(
      "After returning(), an insert takes no options. Use upsert(), or load().",
      {
        model: this.#state.model.name,
      },
    );
  }
}
