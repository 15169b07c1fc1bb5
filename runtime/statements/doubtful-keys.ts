// A key that has lost something on its way, as a Date does in JSON, may name the wrong row or none.
import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { Reader } from "../session/operation.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { identity } from "../util/objects.js";
import type { Check } from "../values/check-value.js";
import { Place } from "./condition.js";
import { compilePlan, names, slot } from "./plan.js";

const KEYS_IN_STATEMENT = 100;

export interface DoubtfulKey {
  readonly columns: readonly Column[];
  readonly parameters: readonly unknown[];
  /** Those of the columns whose values are in doubt. */
  readonly doubted: readonly Column[];
}

export function mayBeDoubted({ isDoubtful }: Column): boolean {
  return isDoubtful !== undefined;
}

/** `values` are valid ones for `columns`. Nothing for a key that can mean one row only. */
export function doubtAbout(
  columns: readonly Column[],
  values: readonly unknown[],
  state: "given" | "checked",
): DoubtfulKey | undefined {
  if (values.some((value) => value == null)) return undefined;
  const checkOf = (column: Column): Check => (state === "given" ? column.checkOperand : identity);
  const doubted = columns.filter((each, at) => each.isDoubtful?.(values[at], checkOf(each)));
  if (doubted.length === 0) return undefined;
  const parameters = columns.map((each, at) => each.encode(checkOf(each)(values[at])));
  return { columns, doubted, parameters };
}

/** Refuses keys if some row's key is read as one of them, and is another. */
export async function refuseLookalikes(
  scope: Reader,
  model: Model,
  doubts: readonly (DoubtfulKey | undefined)[],
  refusal = "cannot name a row",
): Promise<void> {
  const keys = doubts.filter((key) => key !== undefined);
  for (let start = 0; start < keys.length; start += KEYS_IN_STATEMENT) {
    const some = keys.slice(start, start + KEYS_IN_STATEMENT);
    const place = Place.of(model);
    const conditions = some.map((key) => lookalikesOf(key, place));
    const statement = sql`select 1 from ${sql.id(model.table)} where ${sql.join(conditions, sql` or `)} limit 1`;
    const plan = compilePlan(model.dialect, statement, { reads: place.reads });
    if ((await scope.rows(plan, plan.parameters)).length === 0) continue;
    const column = some[0]!.doubted[0]!;
    throw model.invalid(column.path, `${refusal}: ${whyNot(column)}`);
  }
}

/** Refuses parameters of a column if it holds another value that is read as one of them. */
export async function refuseMisleading(
  scope: Reader,
  model: Model,
  column: Column,
  parameters: readonly unknown[],
): Promise<void> {
  const unseen = column.lookalikes?.unseen;
  // Usually the column has no such value at all, which one look shows.
  if (unseen && parameters.length > 1 && !(await holdsUnseen(scope, model, column))) return;
  const columns = [column];
  const doubts = parameters.map((each) => ({ columns, doubted: columns, parameters: [each] }));
  await refuseLookalikes(scope, model, doubts, "cannot take this value");
}

/** Whether any row has what `unseen` describes. */
export async function holdsUnseen(scope: Reader, model: Model, column: Column): Promise<boolean> {
  const condition = column.lookalikes!.unseen!.isIn(names([column]));
  const query = sql`select 1 from ${sql.id(model.table)} where ${condition} limit 1`;
  const plan = compilePlan(model.dialect, query, { reads: [model.table] });
  return (await scope.rows(plan, [])).length > 0;
}

/** For a `parameter` that may have been read from another value, a slot that has it looked into. */
export function vettedSlot(
  model: Model,
  column: Column,
  index: number,
  parameter: unknown,
): Sql | undefined {
  if (column.lookalikes?.misleads?.(parameter) !== true) return undefined;
  return slot(index, column, (reader, given) => refuseMisleading(reader, model, column, [given]));
}

function lookalikesOf({ columns, parameters, doubted }: DoubtfulKey, place: Place): Sql {
  const differences: Sql[] = [];
  const parts = columns.map((column, at) => {
    const [stored, parameter] = [place.column(column), parameters[at]];
    const { lookalikes } = column;
    if (!lookalikes || !doubted.includes(column)) return sql`${stored} = ${parameter}`;
    differences.push(sql`${stored} <> ${parameter}`);
    const range = lookalikes.range?.(parameter);
    const near = range ? sql`${stored} between ${range[0]} and ${range[1]} and ` : sql``;
    const alike = sql`${near}${lookalikes.readsAs(stored, sql`${parameter}`)}`;
    return doubted.length === 1 ? alike : sql`(${stored} = ${parameter} or ${alike})`;
  });
  return sql`(${sql.join(parts, sql` and `)} and (${sql.join(differences, sql` or `)}))`;
}

function whyNot({ definition }: Column): string {
  return definition.type === "datetime" && !definition.precision
    ? "a stored time differs from it in what a Date does not show, such as microseconds. " +
        "Pass the very Date that was read, not a copy, or declare the field as datetime(6)"
    : "a stored value is read as this one and is another. Give the field a type that holds it";
}
