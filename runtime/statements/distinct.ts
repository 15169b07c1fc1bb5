import type { Model } from "../catalog/model.js";
import { QueryError } from "../errors.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { assertOrdered } from "./column-conditions.js";
import { ALWAYS, idOf, type Condition, type Place, type Term } from "./condition.js";
import { orderClause, orderShape, type OrderTerm } from "./order.js";
import { termsAt, type PathScope } from "./paths.js";
import type { QueryState } from "./state.js";

export interface Distinct {
  readonly terms: readonly Term[];
  /** It says which row is the first, also in a page that is read backwards. */
  readonly order: readonly OrderTerm[];
  /** Where a page starts among the first rows. */
  readonly start: Condition;
}

/** A statement's rows, and what each has from other tables than its own. */
export interface Rows {
  /** From FROM to the end of WHERE. */
  readonly from: Sql;
  readonly parent: readonly Sql[];
  readonly extras: readonly Sql[];
}

/** The values of which a query keeps only the first row. With no fields, those that it selects. */
export function readDistinct(
  scope: PathScope,
  fields: readonly string[],
  { selected, lock }: QueryState,
): Term[] {
  const { model } = scope;
  if (lock) throw refusal(model, "cannot have a row lock");
  if (fields.length > 0) return fields.map((path) => termAt(scope, path));
  if (!selected?.length)
    throw refusal(model, 'needs fields, as in distinct("city"), or a select()');
  const columns = selected.flatMap((name) => {
    const field = model.layout.fields.get(name);
    return field?.kind === "group" ? field.columns : model.field(name);
  });
  for (const column of columns) assertOrdered(model, column);
  return columns;
}

export function distinctShape({ terms, order, start }: Distinct): string {
  return `distinct${terms.map(idOf).join()}|${orderShape(order)}|${start.shape}`;
}

/** Each parent's first row of each value, as a subquery that takes the name of the table. */
export function firstRows(
  model: Model,
  place: Place,
  { from, parent, extras }: Rows,
  { terms, start }: Distinct,
  orderItems: readonly Sql[],
  keepsPlace: boolean,
): Rows {
  const order = orderClause(orderItems);
  const values = terms.flatMap((term) => {
    const value = place.column(term);
    return [value, model.dialect.tellsApart?.(value, term.definition) ?? []].flat();
  });
  const groups = sql.join([...parent, ...values]);
  const joined = [...parent, ...extras];
  const outputs = [
    ...model.columns.map((column) => place.column(column)),
    ...joined.map((value, at) => sql`${value} as ${sql.id(`dsm_joined_${at}`)}`),
    sql`row_number() over (partition by ${groups}${order}) as dsm_nth`,
    ...(keepsPlace ? [sql`row_number() over (${order}) as dsm_place`] : []),
  ];
  const later = start === ALWAYS ? sql`` : sql` and ${start.build(place)}`;
  const kept = joined.map((_, at) => place.column({ sqlName: `dsm_joined_${at}` }));
  return {
    from: sql`from (select ${sql.join(outputs)} ${from}) as ${sql.id(place.alias)} where dsm_nth = 1${later}`,
    parent: kept.slice(0, parent.length),
    extras: kept.slice(parent.length),
  };
}

/** Where a row stood in the order, for one that the model's columns do not tell. */
export function placeOfFirstRow(place: Place): Sql {
  return place.column({ sqlName: "dsm_place" });
}

function termAt(scope: PathScope, path: string): Term {
  const [term, ...others] = termsAt(scope, path);
  if (others.length === 0) return term!;
  throw scope.model.invalid([path], "has no one type, so distinct() cannot compare it");
}

function refusal(model: Model, problem: string): QueryError {
  return new QueryError(`A query with distinct() ${problem}.`, { model: model.name });
}
