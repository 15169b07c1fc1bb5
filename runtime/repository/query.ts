import type { RowLock } from "../contracts/dialect.js";
import type { Flat, ReadableTypes } from "../definitions/model-types.js";
import { QueryError } from "../errors.js";
import { assertFunction } from "../live/callbacks.js";
import { observeIn, type LiveOptions, type LiveQuery } from "../live/index.js";
import { aggregate, exists, type TotalRequest } from "../read/aggregate.js";
import { omitting, revealing } from "../read/chosen-fields.js";
import { Fetch, fetchRows } from "../read/fetch.js";
import { fetchPage, type Page, type PageOptions } from "../read/page.js";
import { orThrow } from "../read/unique.js";
import { STREAM_BATCH } from "../session/scope.js";
import { assertNoArguments } from "../statements/arguments.js";
import type { RowFilter } from "../statements/filter-types.js";
import { Selection } from "../statements/selection.js";
import type { QueryState } from "../statements/state.js";
import { RELATED_TOTALS } from "../statements/totals.js";
import { restoreRows } from "../write/delete.js";
import type { RESULT } from "./base-types.js";
import type { Present } from "./helper-types.js";
import type { Patch as TablePatch, Returning } from "./patch-types.js";
import type * as paths from "./path-types.js";
import type * as types from "./query-types.js";
import type { FieldValue, Item, Total, Totals, TotalValues } from "./query-types.js";
import { deleteFor, updateFor } from "./query-writes.js";

type Nothing = Record<never, never>;
type Patch<Model> = Model extends { update: object } ? TablePatch<Model> : never;
type Deletable<Model> = Model extends { insert: object } ? [] : [aViewIsOnlyRead: never];

const total =
  (kind: TotalRequest["kind"]) =>
  (field?: string): TotalRequest => ({ kind, field });

const TOTALS = {
  count: total("count"),
  sum: total("sum"),
  avg: total("avg"),
  min: total("min"),
  max: total("max"),
};

/**
 * A query over one model. Each call gives a new query, so one can be kept and built upon.
 *
 * @example
 * await db.player.query().where({ score: gte(10) }).orderBy("score", "desc").limit(5).execute();
 */
export class Query<
  Model extends ReadableTypes,
  Fields = Model["row"],
  Included = Nothing,
  Narrowed extends boolean = false,
> {
  declare readonly [RESULT]?: { item: Item<Fields, Included>; narrowed: Narrowed };
  readonly #state: QueryState;

  /** @internal */
  constructor(state: QueryState) {
    this.#state = state;
  }

  /** @internal Hands a relation's query to a caller's callback, and gives what that made of it. */
  static refine(this: void, state: QueryState, callback: unknown): QueryState {
    const refined: unknown = typeof callback === "function" && callback(new Query(state));
    if (refined instanceof Query && refined.#state.model === state.model) return refined.#state;
    throw new QueryError(
      "A relation takes true, or a function that returns the query it is given.",
      {
        model: state.model.name,
      },
    );
  }

  /** Rows must match every filter. An unknown field is an error, and so is `undefined`: see `skip`. */
  where(
    filter: RowFilter<Model["filter"]> | types.KyselyFilter<Model>,
  ): Query<Model, Fields, Included, true> {
    return this.#with({ filters: [...this.#state.filters, filter] });
  }

  /**
   * Applies `refine`, unless the value is false, null or undefined. The rows keep their type.
   *
   * @example
   * query.when(request.guild, (q, name) => q.where({ guild: some({ name }) }));
   */
  when<Value, Row extends Item<Fields, Included>>(
    value: Value,
    refine: (
      query: Query<Model, Fields, Included, types.Either>,
      value: Present<Value>,
    ) => types.Yields<Row>,
  ): Query<Model, Fields, Included, true> {
    assertFunction(refine, "After its condition, when()");
    if (value == null || value === false) return this.#with({});
    const refined: unknown = refine(this, value as Present<Value>);
    if (refined instanceof Query && refined.#state.model === this.#state.model) {
      return this.#with(refined.#state);
    }
    throw new QueryError("The function of when() must return the query that it is given.", {
      model: this.#state.model.name,
    });
  }

  /** Each call adds a field, and the key settles ties. Nulls sort as the largest value. */
  orderBy(
    field: Model["ordered"],
    direction?: "asc" | "desc",
    options?: { readonly nulls?: "first" | "last" },
  ): Query<Model, Fields, Included, Narrowed>;
  /** By a total, a field of a related row such as `guild.name`, or a member of a JSON field. */
  orderBy<Path extends string = never>(
    field: Model["ordered"] | paths.Checked<Path, paths.OrderPaths<Model, Path>>,
    direction?: "asc" | "desc",
    options?: { readonly nulls?: "first" | "last" },
  ): Query<Model, Fields, Included, Narrowed>;
  orderBy(field: string, direction = "asc", options?: { readonly nulls?: string }): unknown {
    const term = { field, direction, nulls: options?.nulls };
    return this.#with({ order: [...this.#state.order, term] });
  }

  /**
   * Of the rows that agree in these fields, keeps the first in the query's order. With no fields,
   * it goes by the selected ones.
   */
  distinct<Path extends string = never>(
    ...fields: readonly (Model["ordered"] | paths.Checked<Path, paths.OrderPaths<Model, Path>>)[]
  ): Query<Model, Fields, Included, Narrowed> {
    return this.#with({ distinct: fields as readonly string[] });
  }

  /** In an include, it counts each parent's rows. */
  limit(count: number): Query<Model, Fields, Included, true> {
    return this.#with({ limit: count ?? NaN });
  }

  offset(count: number): Query<Model, Fields, Included, true> {
    return this.#with({ offset: count ?? NaN });
  }

  /** Reads only these fields. One that may not be among them is optional in the result's type. */
  select<const Names extends readonly (keyof types.Whole<Model> & string)[]>(
    ...fields: Names
  ): Query<Model, types.Chosen<types.Whole<Model>, Names>, Included, Narrowed>;
  select<const Names extends readonly (keyof types.Whole<Model> & string)[]>(
    fields: Names,
  ): Query<Model, types.Chosen<types.Whole<Model>, Names>, Included, Narrowed>;
  /** With a type argument, the caller vouches for the names. */
  select<Name extends keyof types.Whole<Model> & string = never>(
    ...fields: readonly Name[] | readonly [readonly Name[]]
  ): Query<Model, Flat<Pick<types.Whole<Model>, Name>>, Included, Narrowed>;
  select(...fields: readonly (string | readonly string[])[]): unknown {
    return this.#with({ selected: fields.flat() });
  }

  /** Reads all but these fields. */
  omit<const Names extends readonly (keyof types.Whole<Model> & string)[]>(
    ...fields: Names
  ): Query<Model, types.Omitted<Fields, Names>, Included, Narrowed> {
    return this.#with({ selected: omitting(this.#state, fields) });
  }

  /** Reads these `@secret` fields too. */
  reveal<const Names extends readonly (keyof Model["secrets"] & string)[]>(
    ...fields: Names
  ): Query<Model, types.Revealed<Fields, Model["secrets"], Names>, Included, Narrowed> {
    return this.#with({ selected: revealing(this.#state, fields) });
  }

  /**
   * Adds related rows, with one more statement for each relation.
   *
   * @example
   * query.include({ guild: true, usages: (q) => q.limit(3).include({ item: true }) });
   */
  include<const Requests extends types.IncludeRequests<Model>>(
    requests: Requests & types.OnlyRelations<Model, Requests>,
  ): Query<
    Model,
    Fields,
    Flat<Omit<Included, keyof Requests> & types.Included<Model, Requests>>,
    Narrowed
  > {
    return this.#with({ includes: [...this.#state.includes, { requests, refine: Query.refine }] });
  }

  /**
   * Adds totals of related rows to each row, in the same statement. Later calls can filter and
   * order by them.
   *
   * @example
   * query.with((of) => ({ n: of.count("items"), worth: of.sum("items.price") })).orderBy("n");
   */
  with<Requests extends paths.TotalRequests<Model>>(
    totals: (of: paths.RelatedTotals<Model>) => Requests,
  ): Query<
    paths.Totalled<Model, TotalValues<Requests>>,
    Fields,
    Flat<Omit<Included, keyof Requests> & TotalValues<Requests>>,
    Narrowed
  > {
    const requests = typeof totals === "function" ? totals(RELATED_TOTALS as never) : undefined;
    return this.#with({ totals: [...this.#state.totals, requests] });
  }

  withDeleted(): Query<Model, Fields, Included, Narrowed> {
    return this.#with({ visibility: "all" });
  }

  onlyDeleted(): Query<Model, Fields, Included, true> {
    return this.#with({ visibility: "deleted" });
  }

  /** Keeps other transactions from changing or locking the rows until this one ends. */
  forUpdate(options?: types.LockOptions): Query<Model, Fields, Included, true> {
    return this.#with({ lock: rowLock("update", options) });
  }

  /** Keeps other transactions from changing the rows until this one ends. */
  forShare(options?: types.LockOptions): Query<Model, Fields, Included, true> {
    return this.#with({ lock: rowLock("share", options) });
  }

  execute(): Promise<Item<Fields, Included>[]> {
    return fetchRows(this.#state) as Promise<Item<Fields, Included>[]>;
  }

  async first(...none: []): Promise<Item<Fields, Included> | null> {
    assertNoArguments(this.#state.model, "first", none);
    const [row] = await this.limit(Math.min(this.#state.limit ?? 1, 1)).execute();
    return row ?? null;
  }

  async firstOrThrow(...none: []): Promise<Item<Fields, Included>> {
    assertNoArguments(this.#state.model, "firstOrThrow", none);
    return orThrow(this.#state.model, await this.first(), []);
  }

  /** Gives the rows now, and again after each commit that may change them. */
  observe(options?: LiveOptions): LiveQuery<Item<Fields, Included>[]> {
    return observeIn(this.#state.scope, (scope) => this.#with<this>({ scope }).execute(), options);
  }

  /** Reads in batches, as fast as the loop asks. The loop may write, and may leave early. */
  async *stream(options?: {
    readonly batchSize?: number;
    /** Throws for a stored value that its field does not show whole, such as a 2 read as true. */
    readonly exact?: boolean;
  }): AsyncGenerator<Item<Fields, Included>, void> {
    const fetch = new Fetch(this.#state, new Selection(this.#state));
    const rows = fetch.stream(options?.batchSize ?? STREAM_BATCH, options?.exact === true);
    yield* rows as AsyncGenerator<Item<Fields, Included>, void>;
  }

  /** One page. Rows that are added or removed meanwhile do not shift the pages after it. */
  page(options: PageOptions): Promise<Page<Item<Fields, Included>>> {
    return fetchPage(this.#state, options) as Promise<Page<Item<Fields, Included>>>;
  }

  /** Every page from the first, or from `after`. */
  async *pages(
    options: Pick<PageOptions, "size" | "after">,
  ): AsyncGenerator<Page<Item<Fields, Included>>, void> {
    let { after } = options;
    do {
      const page = await this.page({ size: options.size, after });
      if (page.items.length > 0) yield page;
      after = page.next;
    } while (after !== null);
  }

  async exists(...none: []): Promise<boolean> {
    assertNoArguments(this.#state.model, "exists", none);
    return exists(this.#state);
  }

  async count(...none: []): Promise<number> {
    assertNoArguments(this.#state.model, "count", none);
    return this.#total(TOTALS.count());
  }

  /** Exact for integers and decimals. Null where there is no value. */
  sum<Field extends Model["numeric"]>(field: Field): Promise<FieldValue<Model, Field> | null> {
    return this.#total(TOTALS.sum(field));
  }

  avg<Field extends Model["numeric"]>(
    field: Field,
  ): Promise<types.Average<NonNullable<FieldValue<Model, Field>>> | null> {
    return this.#total(TOTALS.avg(field));
  }

  min<Field extends Model["ordered"]>(field: Field): Promise<FieldValue<Model, Field> | null> {
    return this.#total(TOTALS.min(field));
  }

  max<Field extends Model["ordered"]>(field: Field): Promise<FieldValue<Model, Field> | null> {
    return this.#total(TOTALS.max(field));
  }

  /**
   * Several totals in one statement.
   *
   * @example
   * await query.aggregate((of) => ({ players: of.count(), best: of.max("score") }));
   */
  async aggregate<Requests extends Record<string, Total<unknown>>>(
    totals: (of: Totals<Model>) => Requests,
  ): Promise<TotalValues<Requests>> {
    const [row] = await this.groupBy([], totals);
    return row as TotalValues<Requests>;
  }

  /** Totals for each distinct value of the fields, in the order of those values. */
  groupBy<
    const Names extends readonly Model["ordered"][],
    Requests extends Record<string, Total<unknown>>,
  >(
    fields: Names,
    totals: (of: Totals<Model>) => Requests,
  ): Promise<
    Flat<types.Chosen<types.Grouped<Model, Names[number]>, Names> & TotalValues<Requests>>[]
  >;
  groupBy<Field extends Model["ordered"], Requests extends Record<string, Total<unknown>>>(
    fields: readonly Field[],
    totals: (of: Totals<Model>) => Requests,
  ): Promise<Flat<{ [Name in Field]: FieldValue<Model, Name> } & TotalValues<Requests>>[]>;
  async groupBy(
    fields: readonly string[],
    totals: (of: Totals<Model>) => Record<string, Total<unknown>>,
  ): Promise<unknown> {
    assertFunction(totals, "For its totals, a query");
    return aggregate(this.#state, [fields].flat(), totals(TOTALS));
  }

  /** Gives the number of rows changed, or the rows. With no filter it is an error: see `updateAll`. */
  update(patch: Patch<Model>, options: Returning): Promise<Item<Fields, Included>[]>;
  update(patch: Patch<Model>): Promise<number>;
  update(patch: unknown, options?: unknown): Promise<unknown> {
    return updateFor(this.#state, "update", patch, options, "filtered");
  }

  updateAll(patch: Patch<Model>, options: Returning): Promise<Item<Fields, Included>[]>;
  updateAll(patch: Patch<Model>): Promise<number>;
  updateAll(patch: unknown, options?: unknown): Promise<unknown> {
    return updateFor(this.#state, "updateAll", patch, options, "any");
  }

  /** Gives the number of rows deleted, or the rows. With no filter it is an error: see `deleteAll`. */
  delete(options: Returning, ...none: Deletable<Model>): Promise<Item<Fields, Included>[]>;
  delete(...none: Deletable<Model>): Promise<number>;
  delete(...given: unknown[]): Promise<unknown> {
    return deleteFor(this.#state, "delete", given, "filtered", "usual");
  }

  deleteAll(options: Returning, ...none: Deletable<Model>): Promise<Item<Fields, Included>[]>;
  deleteAll(...none: Deletable<Model>): Promise<number>;
  deleteAll(...given: unknown[]): Promise<unknown> {
    return deleteFor(this.#state, "deleteAll", given, "any", "usual");
  }

  /** Removes rows for good, where `delete` would only mark them. */
  hardDelete(options: Returning, ...none: Deletable<Model>): Promise<Item<Fields, Included>[]>;
  hardDelete(...none: Deletable<Model>): Promise<number>;
  hardDelete(...given: unknown[]): Promise<unknown> {
    const reach = this.#state.visibility === "deleted" ? "any" : "filtered";
    return deleteFor(this.#state, "hardDelete", given, reach, "hard");
  }

  /** Brings back the soft-deleted rows that match, and those that were deleted along with them. */
  async restore(...none: []): Promise<number> {
    assertNoArguments(this.#state.model, "restore", none);
    return restoreRows(this.#state);
  }

  #with<Next>(change: Partial<QueryState>): Next {
    return new Query({ ...this.#state, ...change }) as Next;
  }

  async #total<Value>(request: TotalRequest): Promise<Value> {
    const [row] = await aggregate(this.#state, [], { value: request });
    return row?.value as Value;
  }
}

function rowLock(mode: RowLock["mode"], options: types.LockOptions = {}): RowLock {
  if (options.skipLocked) return { mode, wait: "skip" };
  return { mode, wait: options.noWait ? "fail" : "wait" };
}
