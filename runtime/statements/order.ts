import type { Model } from "../catalog/model.js";
import { QueryError } from "../errors.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { ALWAYS, idOf, rejectsNull, type Place, type Term } from "./condition.js";
import { termsAt, type PathScope } from "./paths.js";
import type { OrderRequest } from "./state.js";

export interface OrderTerm {
  readonly column: Term;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** The key settles ties, so that every backend gives the same order. */
export function readOrder(scope: PathScope, requests: readonly OrderRequest[]): OrderTerm[] {
  const { model } = scope;
  const terms: OrderTerm[] = [];
  for (const { field, direction, nulls } of requests) {
    const columns = termsAt(scope, field);
    if (direction !== "asc" && direction !== "desc") {
      throw new QueryError('The direction of orderBy is "asc" or "desc".', { model: model.name });
    }
    if (nulls !== undefined && nulls !== "first" && nulls !== "last") {
      throw new QueryError('The nulls of orderBy go "first" or "last".', { model: model.name });
    }
    const descending = direction === "desc";
    const nullsFirst = nulls ? nulls === "first" : descending;
    for (const column of columns) terms.push({ column, descending, nullsFirst });
  }
  for (const column of model.key) {
    if (!terms.some((term) => term.column === column)) terms.push(ascending(column));
  }
  return terms;
}

export function ascending(column: Term): OrderTerm {
  return { column, descending: false, nullsFirst: false };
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
    shape += `${idOf(column)}${descending ? "d" : "a"}${nullsFirst ? "f" : "l"}`;
  }
  return shape;
}

/**
 * Placing the nulls can cost an index, so it is left out where `filter` lets none through. A
 * derived term among the first `outputs` goes by its position, so that it is worked out only once.
 */
export function orderItems(
  model: Model,
  terms: readonly OrderTerm[],
  place: Place,
  filter = ALWAYS,
  outputs: readonly Term[] = [],
): Sql[] {
  return terms.map(({ column, descending, nullsFirst }) => {
    const value = place.column(column);
    const key = model.dialect.sortKey(value, column.definition);
    const hasNulls = column.nullable && !rejectsNull(filter, column);
    if (hasNulls && model.dialect.orderNullable) {
      return model.dialect.orderNullable(key, descending, nullsFirst);
    }
    const nulls = hasNulls ? ` nulls ${nullsFirst ? "first" : "last"}` : "";
    const position = column.derived && key === value ? outputs.indexOf(column) + 1 : 0;
    return sql`${position > 0 ? sql.lit(position) : key}${sql.raw(`${descending ? " desc" : ""}${nulls}`)}`;
  });
}

export function orderClause(items: readonly Sql[]): Sql {
  return items.length === 0 ? sql`` : sql` order by ${sql.join(items)}`;
}
