import type { Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import { decodeAs } from "../catalog/row-mapper.js";
import { QueryError } from "../errors.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { assertFieldName } from "../statements/arguments.js";
import { assertOrdered } from "../statements/column-conditions.js";
import { Place } from "../statements/condition.js";
import { ascending, orderClause, orderItems, type OrderTerm } from "../statements/order.js";
import { bind, compilePlan, shapeOf, type Plan } from "../statements/plan.js";
import { Selection } from "../statements/selection.js";
import type { QueryState } from "../statements/state.js";
import { assertTotalled } from "../statements/totals.js";
import { setOwn, type Row } from "../util/objects.js";
import { decimalPartsOf } from "../values/check-scalars.js";
import { decimalDecoder } from "../values/codec.js";
import { AVERAGE_PLACES, fromUnits, toUnits } from "../values/decimal.js";
import { assertLockLasts } from "./select.js";

export interface TotalRequest {
  readonly kind: "count" | "sum" | "avg" | "min" | "max";
  readonly field: string | undefined;
}

interface Total {
  readonly name: string;
  readonly kind: TotalRequest["kind"];
  readonly column: Column | undefined;
}

/** One row of totals, or one for each group in the order of the grouping fields. */
export async function aggregate(
  state: QueryState,
  groupBy: readonly string[],
  requests: Readonly<Record<string, TotalRequest>>,
): Promise<Row[]> {
  const { model, scope } = state;
  const groups = groupBy.map((field) => {
    assertFieldName(model, field);
    const column = model.field(field);
    assertOrdered(model, column);
    return ascending(column);
  });
  const totals = Object.entries(requests).map(([name, request]) => readTotal(model, name, request));
  if (totals.length + groups.length === 0) return [{}];
  assertLockLasts(state);
  const selection = new Selection(state);
  const totalShapes = totals.map(({ kind, column }) => `${kind}${column?.index}`);
  const purpose = `totals${shapeOf(groups.map(({ column }) => column))}:${totalShapes.join()}`;
  const plan = cached(model, selection.shape(purpose), () => build(selection, groups, totals));
  const raws = await scope.rows(plan, bind(plan, selection.bindings.values));
  return raws.map((raw) => {
    const row: Row = {};
    let position = 0;
    for (const { column } of groups) {
      setOwn(row, column.name, decodeAs(model.name, column, raw[position++]));
    }
    for (const { name, kind, column } of totals) {
      const value = raw[position++];
      if (kind === "count" || !column) setOwn(row, name, Number(value));
      else if (kind === "avg") setOwn(row, name, average(column, value, Number(raw[position++])));
      else setOwn(row, name, value === null ? null : decodeAs(model.name, column, value));
    }
    return row;
  });
}

export async function exists(state: QueryState): Promise<boolean> {
  const { model, scope } = state;
  assertLockLasts(state);
  const selection = new Selection({ ...state, limit: Math.min(state.limit ?? 1, 1) });
  const plan = cached(model, selection.shape("exists"), () => {
    const place = Place.of(model);
    const statement = sql`select 1 ${selection.from(place)}${selection.limitClause()}${selection.lockClause()}`;
    return compilePlan(model.dialect, statement, { reads: place.reads, locks: !!selection.lock });
  });
  return (await scope.rows(plan, bind(plan, selection.bindings.values))).length > 0;
}

function readTotal(model: Model, name: string, request: TotalRequest | undefined): Total {
  const kind = request?.kind;
  if (!kind || !["count", "sum", "avg", "min", "max"].includes(kind)) {
    throw new QueryError(`${name} is not a count, sum, avg, min or max.`, { model: model.name });
  }
  if (kind === "count" && request.field === undefined) return { name, kind, column: undefined };
  const column = model.field(request.field as string);
  assertTotalled(model, kind, column);
  return { name, kind, column };
}

function build(selection: Selection, groups: readonly OrderTerm[], totals: readonly Total[]): Plan {
  const { model } = selection;
  const place = Place.of(model);
  const grouped = groups.map(({ column }) => column);
  const used = [...new Set([...grouped, ...totals.flatMap(({ column }) => column ?? [])])];
  const keys = grouped.map((column) => place.column(column));
  const outputs = [...keys, ...totals.flatMap((total) => totalOutputs(model, total, place))];
  let from = selection.from(place);
  if (selection.isWindowed || selection.lock) {
    const columns = used.length > 0 ? sql.join(used.map((each) => place.column(each))) : sql`1`;
    const window = sql`${orderClause(selection.orderItems(place))}${selection.limitClause()}`;
    from = sql`from (select ${columns} ${from}${window}${selection.lockClause()}) as ${sql.id(place.alias)}`;
  }
  const grouping = keys.length > 0 ? sql` group by ${sql.join(keys)}` : sql``;
  const order = orderClause(orderItems(model, groups, place));
  const statement = sql`select ${sql.join(outputs)} ${from}${grouping}${order}`;
  const facts = { reads: place.reads, locks: !!selection.lock };
  // A sum of small integers may be a large one.
  return { ...compilePlan(model.dialect, statement, facts), wideIntegers: true };
}

function totalOutputs({ dialect }: Model, { kind, column }: Total, place: Place): Sql[] {
  if (!column) return [sql`count(*)`];
  const value = place.column(column);
  if (kind === "count") return [sql`count(${value})`];
  if (kind === "min" || kind === "max") return [dialect.extreme(kind, value, column.definition)];
  // Databases round an average each in their own way, so it is divided here.
  const sum = dialect.sum(value, column.definition);
  return kind === "sum" ? [sum] : [sum, sql`count(${value})`];
}

function average({ definition }: Column, sum: unknown, count: number): string | number | null {
  if (count === 0) return null;
  if (definition.type !== "decimal") return Number(sum) / count;
  const scale = definition.scale + AVERAGE_PLACES;
  const total = decimalPartsOf(decimalDecoder(definition.scale)(sum));
  const withSpareDigit = fromUnits(toUnits(total, scale + 1) / BigInt(count), scale + 1);
  return decimalDecoder(scale)(withSpareDigit) as string;
}
