import { sqlDefaultOf, type Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import type { Scope } from "../session/scope.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { Place } from "../statements/condition.js";
import { defaultsLeftOut, whereAbsent } from "../statements/embedded-defaults.js";
import { bind, compilePlan, names, shapeOf, slot, type Plan } from "../statements/plan.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { RawRow } from "../values/codec.js";
import { exactColumns, mayBeStoredAlready, unlessStoredAlready } from "./keep-stored.js";
import { stampChanged } from "./stamps.js";
import type { Target } from "./target.js";
import { writerOf, type Assignment, type Marking } from "./writer.js";

/** `values` are checked ones, by column index. They get their audit fields, and are encoded in place. */
export function assignmentOf(
  scope: Scope,
  model: Model,
  values: unknown[],
  returns: readonly Column[],
  marking?: Marking,
  changes?: readonly { readonly column: Column }[],
): Assignment {
  stampChanged(scope.session, model, values);
  let defaults = defaultsLeftOut(model, values);
  if (changes)
    defaults = defaults.filter((each) => !changes.some(({ column }) => column === each.column));
  for (const { column } of defaults) values[column.index] = column.definition.default?.();
  const exact = exactColumns(model.columns, values);
  model.encodeInPlace(values);
  return { values, defaults, exact, returns, marking };
}

/** Gives the `returns` of each row that was changed. */
export function updateReturning(
  scope: Scope,
  model: Model,
  target: Target,
  assignment: Assignment,
): MaybePromise<RawRow[]> {
  const writer = writerOf(model);
  if (writer) return writer.updateReturning(scope, model, target, assignment);
  const plan = updatePlan(model, target, assignment);
  return scope.rows(plan, bind(plan, target.bindings.values));
}

/** Gives the number of rows changed. */
export function update(
  scope: Scope,
  model: Model,
  target: Target,
  assignment: Assignment,
): MaybePromise<number> {
  const writer = writerOf(model);
  if (writer) return writer.update(scope, model, target, assignment);
  const plan = updatePlan(model, target, assignment);
  return scope.run(plan, bind(plan, target.bindings.values));
}

/** Adds the assignment's values to the target's bindings. */
export function updatePlan(
  model: Model,
  target: Target,
  { values, defaults, reset, exact, formulas, returns, marking }: Assignment,
): Plan {
  const { bindings } = target;
  const firstSlot = bindings.values.length;
  const columns: Column[] = [];
  const mayKeep = (column: Column): boolean =>
    mayBeStoredAlready(column, values[column.index]) && !exact?.includes(column);
  let purpose = marking ? `${marking.operation}${marking.cascaded}` : "set";
  for (const column of model.columns) {
    const value = values[column.index];
    if (value === undefined) continue;
    columns.push(column);
    bindings.add(value);
    purpose += `${mayKeep(column) ? "~" : ","}${column.index}`;
  }
  for (const { column } of defaults) purpose += `?${column.index}`;
  if (reset) purpose += `!${shapeOf(reset)}`;
  const computed = formulas?.map((formula) => {
    purpose += `^${formula.column.index}${formula.shape}`;
    return [formula.column, formula.bind(bindings)] as const;
  });
  return cached(model, target.shape(`${purpose}>${returns.length}`), () => {
    const { version, table, definition } = model;
    const place = Place.of(model);
    const assigned = new Map<Column, Sql>();
    columns.forEach((column, at) => {
      const given = column.written(slot(firstSlot + at));
      assigned.set(
        column,
        mayKeep(column) ? unlessStoredAlready(column, place.column(column), given) : given,
      );
    });
    // A column stands here once for each time that its parameter does in the SQL.
    const bound = [...assigned].flatMap(([column, value]) =>
      value.spell(model.dialect.spelling).values.map(() => column),
    );
    for (const each of defaults) {
      const fallback = assigned.get(each.column) ?? (sqlDefaultOf(each.column) as Sql);
      assigned.set(each.column, whereAbsent(each, fallback, place));
    }
    for (const column of reset ?? []) assigned.set(column, sqlDefaultOf(column) as Sql);
    for (const [column, build] of computed ?? []) assigned.set(column, build(place));
    const sets = [...assigned].map(([{ sqlName }, value]) => sql`${sql.id(sqlName)} = ${value}`);
    if (version) sets.push(sql`${sql.id(version.sqlName)} = ${sql.id(version.sqlName)} + 1`);
    if (marking && definition.cascadeMark) {
      sets.push(
        sql`${sql.id(definition.cascadeMark)} = (1 = ${sql.lit(Number(marking.cascaded))})`,
      );
    }
    const result = returns.length > 0 ? sql` returning ${names(returns)}` : sql``;
    const statement = sql`update ${sql.id(table)} set ${sql.join(sets)}${target.where(place)}${result}`;
    const write = { table, operation: marking?.operation ?? "update" };
    const assigns = { columns: bound, rows: 1 };
    return compilePlan(model.dialect, statement, { reads: [], write, assigns, returns });
  });
}
