import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { Group } from "../definitions/layout.js";
import { messageOf, SeedError } from "../errors.js";
import { exists } from "../read/aggregate.js";
import { SingleRepository } from "../repository/single-repository.js";
import type { Scope } from "../session/scope.js";
import { sql } from "../sql-text/fragment.js";
import { compilePlan, names } from "../statements/plan.js";
import { valueAt } from "../statements/relation-conditions.js";
import { newState, type QueryState } from "../statements/state.js";
import { getOwn, isRecord, setOwn, type Row } from "../util/objects.js";
import { insertOne } from "../write/insert.js";
import { updateRows } from "../write/update.js";
import type { MadeValue, SeedDefinition, SeedRow } from "./types.js";

/** A first run only inserts, so it never overwrites. A later one brings its rows up to date. */
export async function storeRows(
  scope: Scope,
  { rows, singles = [] }: SeedDefinition,
  isFirstRun: boolean,
): Promise<void> {
  for (const [index, [name, values]] of rows().entries()) {
    const model = scope.session.catalog.model(name);
    try {
      if (singles.includes(name)) await setSingle(scope, model, values, isFirstRun);
      else if (isFirstRun || !(await updateStored(scope, model, values))) {
        await insertOne(scope, model, await withMadeValues(scope, model, values), undefined);
      }
    } catch (cause) {
      throw new SeedError(`Row ${index + 1} (${name}): ${messageOf(cause)}`, {
        model: name,
        cause,
      });
    }
  }
}

async function setSingle(
  scope: Scope,
  model: Model,
  values: SeedRow[1],
  isFirstRun: boolean,
): Promise<void> {
  const row = isFirstRun ? await withMadeValues(scope, model, values) : values;
  const columns = constantColumns(model, row).filter((column) => isEditable(model, column));
  await new SingleRepository(scope, model).set(pick(model.layout, row, columns));
}

/** Gives whether the row was there: by its key, by unique fields, or else by all that it gives. */
async function updateStored(scope: Scope, model: Model, row: Row): Promise<boolean> {
  const given = constantColumns(model, row);
  const matching = (columns: readonly Column[]): QueryState => ({
    ...newState(scope, model, "all"),
    filters: [pick(model.layout, row, columns)],
  });
  const { key, uniques = [] } = model.definition;
  const identities = [...(key ? [key] : []), ...uniques.filter(({ partial }) => !partial)]
    .map(({ columns }) => model.columnsOf(columns))
    .filter((columns) => columns.every((each) => given.includes(each) && isSet(row, each)));
  const [identity] = identities;
  if (!identity) return exists(matching(given.filter(isComparable)));
  if (!(await exists(matching(identity)))) return false;
  const changed = given.filter((each) => !identity.includes(each) && isEditable(model, each));
  if (changed.length === 0) return true;
  await updateRows(matching(identity), pick(model.layout, row, changed), "filtered");
  return true;
}

function constantColumns(model: Model, row: Row): Column[] {
  return model.columns.filter(({ path }) => {
    const value = valueAt(row, path);
    return value !== undefined && typeof value !== "function";
  });
}

function isSet(row: Row, { path }: Column): boolean {
  return valueAt(row, path) !== null;
}

function isComparable({ definition }: Column): boolean {
  return definition.type !== "json" && definition.encrypted === undefined;
}

function isEditable(model: Model, column: Column): boolean {
  return !column.managed && column !== model.version && !model.key.includes(column);
}

/** The part of a row that holds these columns. */
function pick(group: Group<Column>, row: Row, columns: readonly Column[]): Row {
  const part: Row = {};
  for (const [name, field] of group.fields) {
    if (!field) continue;
    const value = getOwn(row, name);
    const held = field.kind === "group" ? field.columns : [field];
    if (!held.some((column) => columns.includes(column))) continue;
    setOwn(
      part,
      name,
      field.kind === "group" && isRecord(value) ? pick(field, value, columns) : value,
    );
  }
  return part;
}

async function withMadeValues(
  scope: Scope,
  model: Model,
  row: Row,
  group: Group<Column> = model.layout,
): Promise<Row> {
  const made: Row = {};
  for (const [name, given] of Object.entries(row)) {
    const field = group.fields.get(name);
    let value = given;
    if (field?.kind === "group" && isRecord(given)) {
      value = await withMadeValues(scope, model, given, field);
    } else if (field?.kind === "column" && typeof given === "function") {
      value = await (given as MadeValue)((expression) => evaluate(scope, model, field, expression));
    }
    setOwn(made, name, value);
  }
  return made;
}

async function evaluate(
  scope: Scope,
  { dialect, table }: Model,
  column: Column,
  expression: string,
): Promise<unknown> {
  // The empty subquery lends the expression its column's type.
  const typed = sql`(select ${names([column])} from ${sql.id(table)} where 1 = 0)`;
  const statement = sql`select coalesce(${typed}, (${sql.raw(expression)}\n))`;
  const plan = compilePlan(dialect, statement, { reads: [], returns: [column] });
  const [row] = await scope.rows(plan, []);
  return column.decode(row?.[0]);
}
