import type { Model } from "../catalog/model.js";
import type { RowLock } from "../contracts/dialect.js";
import { QueryError } from "../errors.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import {
  allOf,
  ALWAYS,
  visibleRows,
  whereClause,
  type Condition,
  type Place,
} from "./condition.js";
import { FilterReader } from "./filter.js";
import { orderItems, orderShape, readOrder, type OrderTerm } from "./order.js";
import { Bindings, slot } from "./plan.js";
import type { QueryState, RowSource } from "./state.js";

const MOST_FIXED_LIMITS = 16;

/** What the runtime adds to a caller's query, to page through it or to follow a relation. */
export interface Narrowing {
  condition?(bindings: Bindings): Condition;
  readonly order?: readonly OrderTerm[];
}

/** Which rows a query means, and in which order: the part that reads, totals and writes share. */
export class Selection {
  readonly model: Model;
  readonly bindings: Bindings;
  readonly order: readonly OrderTerm[];
  readonly source: ReturnType<RowSource> | undefined;
  readonly lock: RowLock | undefined;
  /** The caller's filters leave out no row. */
  readonly unfiltered: boolean;
  readonly #condition: Condition;
  readonly #ranked: boolean;
  /** The number of a slot, or the limit itself as text. */
  readonly #limit: number | string | undefined;
  readonly #offset: number | undefined;

  constructor(state: QueryState, narrowing?: Narrowing, bindings = new Bindings()) {
    const { model } = state;
    const reader = new FilterReader(bindings);
    this.model = model;
    this.bindings = bindings;
    this.lock = state.lock;
    this.source = state.source?.(bindings);
    const filter = allOf(state.filters.map((each) => reader.where(model, each)));
    this.unfiltered = filter === ALWAYS && !this.source;
    this.#condition = allOf([
      this.source?.condition ?? ALWAYS,
      filter,
      narrowing?.condition?.(bindings) ?? ALWAYS,
      visibleRows(model, state.visibility),
    ]);
    this.order = narrowing?.order ?? readOrder(model, state.order);
    this.#ranked = this.source !== undefined && state.order.length === 0;
    this.#limit = this.#readLimit(state.limit);
    this.#offset = this.#readOffset(state.offset);
  }

  get isWindowed(): boolean {
    return this.#limit !== undefined || this.#offset !== undefined;
  }

  /** False where the SQL cannot be kept. */
  shape(purpose: string): string | false {
    if (!this.bindings.cacheable) return false;
    // The slots are part of it, since a condition that folded away has still taken some.
    const window = `${typeof this.#limit === "string" ? "=" : ""}${this.#limit},${this.#offset},${this.bindings.values.length}`;
    const order = this.#ranked ? "rank" : orderShape(this.order);
    const lock = this.lock ? this.lock.mode + this.lock.wait : "";
    return `${purpose}|${this.#condition.shape}|${order}|${window}${lock}`;
  }

  /** From FROM to the end of WHERE. */
  from(place: Place, join: Sql = sql``): Sql {
    const joins = sql`${this.source?.join(place) ?? sql``}${join}`;
    return sql`from ${sql.id(this.model.table)}${joins}${this.where(place)}`;
  }

  where(place: Place): Sql {
    return whereClause(this.#condition, place);
  }

  orderItems(place: Place): Sql[] {
    const items = orderItems(this.model, this.order, place, this.#condition);
    return this.source && this.#ranked ? [this.source.order(place), ...items] : items;
  }

  limitClause(): Sql {
    if (!this.isWindowed) return sql``;
    const limit = this.#limit === undefined ? this.model.dialect.noLimit : countSql(this.#limit);
    const offset = this.#offset === undefined ? sql`` : sql` offset ${slot(this.#offset)}`;
    return sql` limit ${limit}${offset}`;
  }

  lockClause(lock = this.lock): Sql {
    return lock ? this.model.dialect.rowLock(lock, sql.id(this.model.table)) : sql``;
  }

  /** The limit and offset as a condition on a row's number, counted from 1. */
  withinWindow(number: Sql): Sql {
    const position = this.#offset === undefined ? number : sql`${number} - ${slot(this.#offset)}`;
    if (this.#limit === undefined) return sql`${position} >= 1`;
    return sql`${position} between 1 and ${countSql(this.#limit)}`;
  }

  /**
   * SQLite and PostgreSQL both plan a statement anew for each run if its limit is a parameter. So
   * a model's first few limits go into the text, which cannot then flood the caches of statements.
   */
  #readLimit(limit: number | undefined): number | string | undefined {
    if (limit === undefined) return undefined;
    const { fixedLimits } = this.model;
    checkCount(this.model, "limit", limit, 0);
    if (fixedLimits.size < MOST_FIXED_LIMITS) fixedLimits.add(limit);
    return fixedLimits.has(limit) ? String(limit) : this.bindings.add(limit);
  }

  #readOffset(offset: number | undefined): number | undefined {
    if (offset === undefined) return undefined;
    return this.bindings.add(checkCount(this.model, "offset", offset, 0));
  }
}

function countSql(count: number | string): Sql {
  return typeof count === "string" ? sql.raw(count) : slot(count);
}

export function checkCount(model: Model, name: string, count: number, least: number): number {
  if (Number.isSafeInteger(count) && count >= least) return count;
  throw new QueryError(`${name} must be a whole number, ${least} or more.`, { model: model.name });
}
