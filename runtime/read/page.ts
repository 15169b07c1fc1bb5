import type { Model } from "../catalog/model.js";
import { QueryError } from "../errors.js";
import { compares } from "../statements/column-conditions.js";
import {
  allOf,
  ALWAYS,
  anyOf,
  idOf,
  isNull,
  negate,
  NEVER,
  type Condition,
} from "../statements/condition.js";
import { reversed, type OrderTerm } from "../statements/order.js";
import type { Bindings } from "../statements/plan.js";
import { checkCount, Selection, type Narrowing } from "../statements/selection.js";
import type { QueryState } from "../statements/state.js";
import type { Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";
import { consistently, Fetch, fetchRows } from "./fetch.js";
import { sortingOf } from "./key-comparison.js";
import { vetTexts } from "./losses.js";
import { isCursorFor, readCursor, writeCursor } from "./page-cursor.js";

export interface PageOptions {
  readonly size: number;
  /** An earlier page's `next`. */
  readonly after?: string | null | undefined;
  /** A later page's `previous`. */
  readonly before?: string | null | undefined;
  /** Skips this many rows instead, to jump to a page by its number. */
  readonly offset?: number | undefined;
}

export interface Page<Item> {
  readonly items: Item[];
  /** Null on the last page. */
  readonly next: string | null;
  /** Null on the first page. */
  readonly previous: string | null;
}

export async function fetchPage(state: QueryState, options: PageOptions): Promise<Page<Row>> {
  const { model } = state;
  checkCount(model, "size", options?.size, 1);
  const starts = [options.after, options.before, options.offset].filter((start) => start != null);
  if (starts.length > 1 || state.limit !== undefined || state.offset !== undefined) {
    const message = "A page takes one of after, before and offset, on a query with no limit.";
    throw new QueryError(message, { model: model.name });
  }
  // With no key, or in order of rank, nothing in a row says where it stands.
  const byPosition = model.key.length === 0 || (state.source && state.order.length === 0);
  const cursor = options.after ?? options.before;
  const wasByPosition = cursor != null && isCursorFor(cursor, positionSignature(state));
  if (byPosition || wasByPosition) return pageByPosition(state, options);
  return consistently(state, (each) => pageByKey(each, options));
}

async function pageByKey(state: QueryState, options: PageOptions): Promise<Page<Row>> {
  const { model } = state;
  const { size, after, before, offset } = options;
  const backwards = before != null;
  const cursor = before ?? after;
  const signatureOf = (order: readonly OrderTerm[]): string =>
    orderSignature(model, backwards ? reversed(order) : order);
  const start: Narrowing["start"] = (order, bindings) => {
    if (cursor == null) return ALWAYS;
    const values = readCursor(cursor, signatureOf(order), order.length, model.name);
    return beyond(model, order, values, bindings);
  };
  const selection = new Selection({ ...state, limit: size + 1, offset }, { backwards, start });
  const terms = selection.order.map(({ column }) => column);
  const { plan, raws, rows } = await new Fetch(state, selection, terms).all();
  const origins = terms.map((column) =>
    column.derived ? column.derived.origin : { model, column },
  );

  if (cursor == null && (rows.length > size || offset)) {
    for (const origin of origins) {
      if (origin && (await sortingOf(state.scope, origin.model, origin.column)) === "apart")
        return pageByPosition(state, options);
    }
  }

  const cursorAt = async (raw: RawRow | undefined): Promise<string | null> => {
    if (!raw) return cursor ?? null;
    const shown = plan.columns.map(idOf);
    const values = terms.map((term) => raw[shown.indexOf(idOf(term))]);
    for (const [at, origin] of origins.entries()) {
      const vetting =
        origin && vetTexts(state.scope, origin.model, [origin.column], [[values[at]]]);
      if (vetting) await vetting;
    }
    return writeCursor(values, signatureOf(selection.order));
  };
  const onward = rows.length > size ? await cursorAt(raws[size - 1]) : null;
  const back = cursor != null || offset ? await cursorAt(raws[0]) : null;
  const items = rows.slice(0, size);
  if (backwards) return { items: items.reverse(), next: back, previous: onward };
  return { items, next: onward, previous: back };
}

function orderSignature(model: Model, order: readonly OrderTerm[]): string {
  const terms = order.map(({ column: { name, derived }, descending, nullsFirst }) => [
    derived ? [name, derived.label] : name,
    descending,
    nullsFirst,
  ]);
  return JSON.stringify([model.name, terms]);
}

/** The rows that `order` puts after the one with `values`. */
function beyond(
  model: Model,
  order: readonly OrderTerm[],
  values: readonly unknown[],
  bindings: Bindings,
): Condition {
  const [term, ...laterTerms] = order;
  if (!term) return NEVER;
  const [value, ...laterValues] = values;
  const { column, descending, nullsFirst } = term;
  const tied = beyond(model, laterTerms, laterValues, bindings);
  if (value === null) {
    return anyOf([allOf([isNull(column), tied]), nullsFirst ? negate(isNull(column)) : NEVER]);
  }
  const sign = descending ? "<" : ">";
  // Written as `a >= x and (a > x or …)`, whose first part an index can serve.
  const reached = compares(model, column, `${sign}=`, value, bindings);
  const past = allOf([reached, anyOf([compares(model, column, sign, value, bindings), tied])]);
  return column.nullable && !nullsFirst ? anyOf([past, isNull(column)]) : past;
}

function positionSignature({ model, order }: QueryState): string {
  return JSON.stringify([model.name, "position", order]);
}

async function pageByPosition(state: QueryState, options: PageOptions): Promise<Page<Row>> {
  const { model } = state;
  const signature = positionSignature(state);
  const positionOf = (cursor: string): number =>
    Number(readCursor(cursor, signature, 1, model.name)[0]);
  let { size, offset = 0 } = options;
  if (options.after != null) offset = positionOf(options.after);
  if (options.before != null) {
    const end = positionOf(options.before);
    offset = Math.max(0, end - size);
    size = end - offset;
  }
  const order = await totalOrder(state);
  const rows = await fetchRows({ ...state, order, limit: size + 1, offset });
  return {
    items: rows.slice(0, size),
    next: rows.length > size ? writeCursor([offset + size], signature) : null,
    previous: offset > 0 ? writeCursor([offset], signature) : null,
  };
}

/** With no key to settle ties, every column that has an order does. */
async function totalOrder({ scope, model, order }: QueryState): Promise<QueryState["order"]> {
  if (model.key.length > 0) return order;
  const ties = [];
  for (const column of model.columns) {
    const { list, type, encrypted, secret } = column.definition;
    if (list || type === "json" || encrypted || secret) continue;
    if ((await sortingOf(scope, model, column)) === "none") continue;
    ties.push({ field: column.name, direction: "asc", nulls: undefined });
  }
  return [...order, ...ties];
}
