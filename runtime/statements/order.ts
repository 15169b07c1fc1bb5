import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import { QueryError } from "../errors.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { assertFieldName } from "./arguments.js";
import { assertOrdered } from "./column-conditions.js";
import { ALWAYS, rejectsNull, type Place } from "./condition.js";
import type { OrderRequest } from "./state.js";

export interface OrderTerm {
  readonly column: Column;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** The key settles ties, so that every backend gives the same order. */
export function readOrder(model: Model, requests: readonly OrderRequest[]): OrderTerm[] {
  const terms = requests.map((request) => readTerm(model, request));
  for (const column of model.key) {
    if (terms.some((term) => term.column === column)) continue;
    terms.push({ column, descending: false, nullsFirst: false });
  }
  return terms;
}

export function readTerm(model: Model, { field, direction, nulls }: OrderRequest): OrderTerm {
  assertFieldName(model, field);
  const column = model.field(field);
  assertOrdered(model, column);
  if (direction !== "asc" && direction !== "desc") {
    throw new QueryError('The direction of orderBy is "asc" or "desc".', { model: model.name });
  }
  if (nulls !== undefined && nulls !== "first" && nulls !== "last") {
    throw new QueryError('The nulls of orderBy go "first" or "last".', { model: model.name });
  }
  const descending = direction === "desc";
  return { column, descending, nullsFirst: nulls ? nulls === "first" : descending };
}

export function reversed(terms: readonly OrderTerm[]): OrderTerm[] {
  return terms.map(({ column, descending, nullsFirst }) => ({
    column,
    descending: !descending,
    nullsFirst: !nullsFirst,
  }));
}

export function orderShape(terms: readonly OrderTerm[]): string {
  let shape = "";
  for (const { column, descending, nullsFirst } of terms) {
    shape += `${column.index}${descending ? "d" : "a"}${nullsFirst ? "f" : "l"}`;
  }
  return shape;
}

/** Placing the nulls can cost an index, so it is left out where `filter` lets none through. */
export function orderItems(
  model: Model,
  terms: readonly OrderTerm[],
  place: Place,
  filter = ALWAYS,
): Sql[] {
  return terms.map(({ column, descending, nullsFirst }) => {
    const key = model.dialect.sortKey(place.column(column), column.definition);
    const hasNulls = column.nullable && !rejectsNull(filter, column);
    if (hasNulls && model.dialect.orderNullable) {
      return model.dialect.orderNullable(key, descending, nullsFirst);
    }
    const nulls = hasNulls ? ` nulls ${nullsFirst ? "first" : "last"}` : "";
    return sql`${key}${sql.raw(`${descending ? " desc" : ""}${nulls}`)}`;
  });
}

export function orderClause(items: readonly Sql[]): Sql {
  return items.length === 0 ? sql`` : sql` order by ${sql.join(items)}`;
}
