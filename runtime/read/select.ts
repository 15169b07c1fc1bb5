import type { Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import { fieldsMapper, mapRows, type RowMapper } from "../catalog/row-mapper.js";
import { QueryError } from "../errors.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { assertFieldName, refusePrismaCount } from "../statements/arguments.js";
import { idOf, Place, type Term } from "../statements/condition.js";
import type { Link } from "../statements/link.js";
import { orderClause } from "../statements/order.js";
import { bind, compilePlan, shapeOf, type Plan } from "../statements/plan.js";
import type { Selection } from "../statements/selection.js";
import type { QueryState } from "../statements/state.js";
import { setOwn, type Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";

export interface SelectPlan {
  readonly statement: Plan;
  /** The first columns of the result. */
  readonly columns: readonly Term[];
  /** Where the result has the link's columns. */
  readonly linkPositions: readonly number[];
  readonly map: RowMapper;
}

export interface PreparedSelect extends SelectPlan {
  readonly parameters: readonly unknown[];
}

/** `needed` are columns that the runtime must have, whether or not the caller selected them. */
export function prepareSelect(
  state: QueryState,
  selection: Selection,
  needed: readonly Term[],
  link?: Link,
): PreparedSelect {
  const { model, selected, lock } = state;
  if (lock) assertLockable(state, selection, link);
  let purpose = link ? link.shape : "select";
  for (const question of link?.questions ?? []) purpose += question.shape;
  if (selected) purpose += `${JSON.stringify(selected)}${shapeOf(needed)}`;
  else if (needed.some(({ derived }) => derived)) purpose += "+order";
  if (selection.totals.size > 0) {
    for (const total of selection.totals.values()) purpose += idOf(total);
  }

  const plan = cached(model, selection.shape(purpose), () =>
    buildSelect(state, selection, needed, link),
  );
  const { statement, columns, linkPositions, map } = plan;
  const parameters = bind(statement, selection.bindings.values);
  return { statement, columns, linkPositions, map, parameters };
}

export function mapSelected(model: Model, plan: SelectPlan, raws: readonly RawRow[]): Row[] {
  return mapRows(model.name, plan.columns, plan.map, raws);
}

export function assertLockLasts({ lock, scope, model }: QueryState): void {
  if (!lock || scope.current()) return;
  throw new QueryError("A row lock lasts as long as its transaction, so it needs one.", {
    model: model.name,
  });
}

function assertLockable(state: QueryState, selection: Selection, link: Link | undefined): void {
  assertLockLasts(state);
  if (link && selection.isWindowed) {
    throw new QueryError("An include cannot have both a row lock and a limit.", {
      model: state.model.name,
    });
  }
}

/**
 * Only each parent's rows need an order. The reference's index has them together, which can spare
 * the database a sort. Whole numbers have one spelling, so no parent's rows are split.
 */
function comesByParent(state: QueryState, selection: Selection, link: Link | undefined): boolean {
  if (!state.model.dialect.searchesInOrder) return false;
  if (!link || link.join || selection.isWindowed || state.lock || state.distinct) return false;
  return link.columns.every(
    (column) =>
      ["int", "long", "bigint"].includes(column.definition.type) &&
      column !== selection.order[0]?.column,
  );
}

function buildSelect(
  state: QueryState,
  selection: Selection,
  needed: readonly Term[],
  link: Link | undefined,
): SelectPlan {
  const { model, selected, lock } = state;
  const place = Place.of(model);
  const stored = needed.filter(({ derived }) => !derived);
  const fields = selected
    ? selectedFields(model, selected, stored)
    : { columns: model.shown, map: model.mapShown };
  const totals = [...selection.totals.values()];
  const derived = [...new Set([...totals, ...needed.filter((term) => term.derived)])];
  const columns = [...fields.columns, ...derived];
  const extras = selection.source?.extras(place) ?? [];
  const { from, ...joined } = selection.rows(place, {
    join: link?.join?.(place),
    parent: link?.keys(place) ?? [],
    extras: extras.map(({ value }) => value),
  });
  const keys = joined.parent;
  const outputs = [...columns.map((column) => place.column(column)), ...joined.extras];
  const linkPositions = keys.map((key, at) => {
    const shown = link?.join ? -1 : columns.indexOf(link?.columns[at] as Column);
    return shown === -1 ? outputs.push(key) - 1 : shown;
  });
  for (const question of link?.questions ?? []) outputs.push(question.build());
  if (outputs.length === 0) outputs.push(sql`1`);
  const isNumbered = link !== undefined && selection.isWindowed;
  const items = selection.orderItems(place, isNumbered ? [] : columns);
  const order = orderClause(comesByParent(state, selection, link) ? [...keys, ...items] : items);

  const statement = isNumbered
    ? windowEachParent(outputs, sql`partition by ${sql.join(keys)}${order}`, from, selection)
    : sql`select ${sql.join(outputs)} ${from}${order}${selection.limitClause()}${selection.lockClause()}`;
  const returns = [...columns, ...(link?.columns ?? [])];
  return {
    statement: compilePlan(model.dialect, statement, {
      reads: place.reads,
      returns,
      locks: !!lock,
    }),
    columns,
    linkPositions,
    map: withExtras(withExtras(fields.map, totals, fields.columns.length), extras, columns.length),
  };
}

/** In an include, a limit and an offset count each parent's rows. */
function windowEachParent(outputs: Sql[], window: Sql, from: Sql, selection: Selection): Sql {
  const aliases = outputs.map((_, index) => sql.id(`c${index}`));
  const aliased = sql.join(outputs.map((output, index) => sql`${output} as ${aliases[index]}`));
  const numbered = sql`select ${aliased}, row_number() over (${window}) as n ${from}`;
  const within = selection.withinWindow(sql`n`);
  return sql`select ${sql.join(aliases)} from (${numbered}) as numbered where ${within} order by n`;
}

function selectedFields(
  model: Model,
  selected: readonly string[],
  needed: readonly Column[],
): { columns: Column[]; map: RowMapper } {
  const fields = selected.map((name) => {
    assertFieldName(model, name);
    const field = model.layout.fields.get(name);
    if (field) return [name, field] as const;
    refusePrismaCount(model, name);
    if (model.relation(name)) throw model.invalid([name], "is a relation: give it to include()");
    throw model.invalid([name], field === null ? "is not stored" : "is not a known field");
  });
  const shown = fields.flatMap(([, field]) => (field.kind === "group" ? field.columns : field));
  const columns = [...new Set([...shown, ...needed])];
  return { columns, map: fieldsMapper(fields, (column) => columns.indexOf(column)) };
}

function withExtras(
  map: RowMapper,
  extras: readonly { name: string; decode: (raw: unknown) => unknown }[],
  start: number,
): RowMapper {
  if (extras.length === 0) return map;
  const names = extras.map(({ name }) => name);
  const decoders = extras.map((extra) => extra.decode);
  return (raw) => {
    const row = map(raw);
    for (let at = 0; at < names.length; at++)
      setOwn(row, names[at]!, decoders[at]!(raw[start + at]));
    return row;
  };
}
