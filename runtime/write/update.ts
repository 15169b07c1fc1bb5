import { sql } from "kysely";
import type { Sql } from "../drivers/dialect.js";
import type { MaybePromise, RawRow } from "../drivers/driver.js";
import { QueryError } from "../errors.js";
import type { Column } from "../model/column.js";
import { Input } from "../model/input.js";
import type { Model } from "../model/model.js";
import { aggregate } from "../query/aggregate.js";
import { equalsParameter } from "../query/column-conditions.js";
import { allOf, ALWAYS, Place, visibleRows, type Condition } from "../query/condition.js";
import { findRow } from "../query/find.js";
import { keyCondition } from "../query/key.js";
import { bind, Bindings, cached, compilePlan, names, slot, type Plan } from "../query/plan.js";
import type { QueryState } from "../query/state.js";
import type { Scope } from "../session/scope.js";
import type { Row } from "../util/objects.js";
import { advanceCounter } from "./counter.js";
import { defaultsLeftOut, sqlDefaultOf, whereAbsent } from "./embedded-defaults.js";
import { staleRow } from "./insert.js";
import { explainWriteError } from "./missing-parent.js";
import { stampChanged } from "./stamps.js";
import { conditionTarget, queryTarget, type Reach, type Target } from "./target.js";

export interface Assignment {
  /** Checked values by column index. They get their audit fields, and are encoded in place. */
  readonly values: unknown[];
  readonly returns: readonly Column[];
  /** For a soft delete or a restore: what listeners are told, and the value of the cascade mark. */
  readonly marking?: { readonly operation: "delete" | "update"; readonly cascaded: boolean };
}

export function prepareUpdate(
  scope: Scope,
  model: Model,
  target: Target,
  { values, returns, marking }: Assignment,
): { plan: Plan; parameters: readonly unknown[] } {
  const { bindings } = target;
  stampChanged(scope.session, model, values);
  const defaults = defaultsLeftOut(model, values);
  for (const { column } of defaults) values[column.index] = column.definition.default?.();
  model.encodeInPlace(values);
  const firstSlot = bindings.values.length;
  const columns: Column[] = [];
  let purpose = marking ? `${marking.operation}${marking.cascaded}` : "set";
  for (const column of model.columns) {
    const value = values[column.index];
    if (value === undefined) continue;
    columns.push(column);
    bindings.add(value);
    purpose += `,${column.index}`;
  }
  for (const { column } of defaults) purpose += `?${column.index}`;
  const plan = cached(model, target.shape(`${purpose}>${returns.length}`), () => {
    const { version, table, definition } = model;
    const place = Place.of(model);
    const assigned = new Map(columns.map((column, at) => [column, slot(firstSlot + at)]));
    for (const each of defaults) {
      const fallback = assigned.get(each.column) ?? (sqlDefaultOf(each.column) as Sql);
      assigned.set(each.column, whereAbsent(each, fallback, place));
    }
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
    const assigns = { columns, rows: 1 };
    return compilePlan(model.dialect, statement, { reads: [], write, assigns, returns });
  });
  return { plan, parameters: bind(plan, bindings.values) };
}

/** A patch's `@version` is not a value to store, but the one that the row must still have. */
interface Patch {
  readonly values: unknown[];
  readonly isEmpty: boolean;
  readonly expectedVersion: unknown;
}

function readPatch(model: Model, given: unknown): Patch {
  const input = new Input(model.layout, given, "patch");
  input.assertValid(model.name);
  const { values } = input;
  const expectedVersion = model.version && values[model.version.index];
  if (model.version) values[model.version.index] = undefined;
  return { values, expectedVersion, isEmpty: values.every((value) => value === undefined) };
}

function hasVersion({ version }: Model, expected: unknown, bindings: Bindings): Condition {
  if (!version || expected === undefined) return ALWAYS;
  return equalsParameter(version, version.encode(expected), bindings);
}

/** For a single, `key` is ignored. */
export async function updateRow(
  { scope, model, visibility }: QueryState,
  key: unknown,
  given: unknown,
): Promise<Row | null> {
  const { values, isEmpty, expectedVersion } = readPatch(model, given);
  const bindings = new Bindings();
  const condition = allOf([
    model.key.length > 0 ? keyCondition(model, key, bindings) : ALWAYS,
    visibleRows(model, visibility),
    hasVersion(model, expectedVersion, bindings),
  ]);
  if (!isEmpty) {
    // A row that is written back with its own id gives the counter nothing to pass.
    const keepsId =
      model.auto !== undefined && model.key[0] === model.auto && values[model.auto.index] === key;
    const target = conditionTarget(condition, bindings);
    const update = prepareUpdate(scope, model, target, { values, returns: model.columns });
    let raws: MaybePromise<RawRow[]>;
    try {
      const advancing = keepsId ? undefined : advanceCounter(scope, model, [values]);
      if (advancing) await advancing;
      raws = scope.rows(update.plan, update.parameters);
      if (raws instanceof Promise) raws = await raws;
    } catch (error) {
      throw await explainWriteError(scope, model, [values], error);
    }
    if (raws.length > 0 || expectedVersion === undefined) return model.mapRows(raws)[0] ?? null;
  }
  const row = await findRow(scope.onPrimary(), model, visibility, key);
  if (!row || expectedVersion === undefined) return row;
  if (isEmpty && model.version && row[model.version.name] === expectedVersion) return row;
  throw staleRow(model);
}

export async function updateRows(state: QueryState, given: unknown, reach: Reach): Promise<number> {
  const { scope, model } = state;
  const { values, isEmpty, expectedVersion } = readPatch(model, given);
  if (model.version && expectedVersion !== undefined) {
    const { name } = model.version;
    const message = `To update only rows of one ${name}, put it in the filter and not in the patch.`;
    throw new QueryError(message, { model: model.name, fields: [name] });
  }
  const target = queryTarget(state, reach);
  if (isEmpty) {
    const [totals] = await aggregate(state, [], { rows: { kind: "count", field: undefined } });
    return totals?.rows as number;
  }
  const { plan, parameters } = prepareUpdate(scope, model, target, { values, returns: [] });
  try {
    await advanceCounter(scope, model, [values]);
    return await scope.run(plan, parameters);
  } catch (error) {
    throw await explainWriteError(scope, model, [values], error);
  }
}
