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
  type Term,
} from "./condition.js";
import {
  distinctShape,
  firstRows,
  placeOfFirstRow,
  readDistinct,
  type Distinct,
  type Rows,
} from "./distinct.js";
import { FilterReader } from "./filter.js";
import { orderItems, orderShape, readOrder, reversed, type OrderTerm } from "./order.js";
import { Bindings, slot } from "./plan.js";
import type { QueryState, RowSource } from "./state.js";
import { NO_TOTALS, readTotals, type Totals } from "./totals.js";

const MOST_FIXED_LIMITS = 16;

/** What the runtime adds to a caller's query, to page through it or to follow a relation. */
export interface Narrowing {
  condition?(bindings: Bindings): Condition;
  /** Turns the order round. */
  readonly backwards?: boolean;
  /** The rows from some point of the order on. It has no say in which rows are distinct. */
  readonly start?: ((order: readonly OrderTerm[], bindings: Bindings) => Condition) | undefined;
}

/** What a statement takes from the tables that it joins to the model's. */
export interface Joined {
  readonly join?: Sql | undefined;
  /** The key of the row's parent, in an include. */
  readonly parent: readonly Sql[];
  readonly extras: readonly Sql[];
}

const NOT_JOINED: Joined = { parent: [], extras: [] };

/** Which rows a query means, and in which order: the part that reads, totals and writes share. */
export class Selection {
  readonly model: Model;
  readonly bindings: Bindings;
  readonly totals: Totals;
  readonly order: readonly OrderTerm[];
  readonly source: ReturnType<RowSource> | undefined;
  readonly lock: RowLock | undefined;
  /** The caller's filters leave out no row. */
  readonly unfiltered: boolean;
  /** That is so because of `skip`. */
  readonly allSkipped: boolean;
  readonly #condition: Condition;
  readonly #distinct: Distinct | undefined;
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
    const totals =
      state.totals.length === 0
        ? NO_TOTALS
        : readTotals(model, state.totals, (target, filters) => reader.related(target, filters));
    this.totals = totals;
    reader.hasSkipped = false;
    const filter = allOf(state.filters.map((each) => reader.where(model, each, totals)));
    this.unfiltered = filter === ALWAYS && !this.source;
    this.allSkipped = this.unfiltered && reader.hasSkipped;
    const order = readOrder(this, state.order);
    this.order = narrowing?.backwards ? reversed(order) : order;
    const start = narrowing?.start?.(this.order, bindings) ?? ALWAYS;
    this.#distinct = state.distinct && {
      terms: readDistinct(this, state.distinct, state),
      order,
      start,
    };
    this.#condition = allOf([
      this.source?.condition ?? ALWAYS,
      filter,
      narrowing?.condition?.(bindings) ?? ALWAYS,
      this.#distinct ? ALWAYS : start,
      visibleRows(model, state.visibility),
    ]);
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
    const distinct = this.#distinct ? distinctShape(this.#distinct) : "";
    return `${purpose}|${this.#condition.shape}|${order}|${window}${lock}${distinct}`;
  }

  /** From FROM to the end of WHERE. */
  from(place: Place): Sql {
    return this.rows(place, NOT_JOINED).from;
  }

  /** The same, with the joined values as the rest of the statement must spell them. */
  rows(place: Place, joined: Joined): Rows {
    const joins = sql`${this.source?.join(place) ?? sql``}${joined.join ?? sql``}`;
    const from = sql`from ${sql.id(this.model.table)}${joins}${this.where(place)}`;
    const rows = { from, parent: joined.parent, extras: joined.extras };
    if (!this.#distinct) return rows;
    const order = this.#orderItems(place, this.#distinct.order, this.#rank(place));
    return firstRows(this.model, place, rows, this.#distinct, order, this.#ranked);
  }

  where(place: Place): Sql {
    return whereClause(this.#condition, place);
  }

  /** `outputs` are what the SELECT starts with, where ORDER BY may refer to those. */
  orderItems(place: Place, outputs?: readonly Term[]): Sql[] {
    const rank = this.#distinct && this.#ranked ? placeOfFirstRow(place) : this.#rank(place);
    return this.#orderItems(place, this.order, rank, outputs);
  }

  #rank(place: Place): Sql | undefined {
    return this.#ranked ? this.source?.order(place) : undefined;
  }

  #orderItems(
    place: Place,
    order: readonly OrderTerm[],
    rank: Sql | undefined,
    outputs?: readonly Term[],
  ): Sql[] {
    const items = orderItems(this.model, order, place, this.#condition, outputs);
    return rank ? [rank, ...items] : items;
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
