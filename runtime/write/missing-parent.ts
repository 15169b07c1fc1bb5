import type { Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import { ForeignKeyError } from "../errors.js";
import type { Scope } from "../session/scope.js";
import { subjectOf } from "../session/translate-error.js";
import { sql } from "../sql-text/fragment.js";
import { equalsParameter } from "../statements/column-conditions.js";
import { allOf, Place } from "../statements/condition.js";
import { bind, Bindings, compilePlan } from "../statements/plan.js";

/**
 * Says which reference a write broke, since SQLite does not. `rows` are the parameters that
 * were being written. Gives `error` itself where it is of another kind, or no reference is at fault.
 */
export async function explainWriteError(
  scope: Scope,
  model: Model,
  rows: readonly (readonly unknown[])[],
  error: unknown,
): Promise<unknown> {
  if (!(error instanceof ForeignKeyError) || error.fields.length > 0) return error;
  if (scope.current()?.isOpen === false) return error;
  for (const [position, values] of rows.entries()) {
    for (const foreignKey of model.definition.foreignKeys ?? []) {
      const columns = model.columnsOf(foreignKey.columns);
      const key = keyOf(columns, values);
      if (!key) continue;
      const parent = model.catalog.model(foreignKey.model);
      const referenced = parent.columnsOf(foreignKey.references);
      // The parent may have been one of the same statement's rows.
      const siblings = parent === model ? rows.slice(0, position + 1) : [];
      if (siblings.some((row) => String(keyOf(referenced, row)) === String(key))) continue;
      if (await parentExists(scope, parent, referenced, key)) continue;
      const fields = columns.map(({ name }) => name);
      return new ForeignKeyError(
        `${subjectOf(model.name, fields)} refers to a ${parent.name} that does not exist.`,
        { model: model.name, fields, cause: error.cause },
      );
    }
  }
  return error;
}

function keyOf(columns: readonly Column[], values: readonly unknown[]): unknown[] | undefined {
  if (columns.some(({ index }) => values[index] == null)) return undefined;
  return columns.map(({ index }) => values[index]);
}

async function parentExists(
  scope: Scope,
  parent: Model,
  columns: readonly Column[],
  key: readonly unknown[],
): Promise<boolean> {
  const bindings = new Bindings();
  const condition = allOf(columns.map((column, at) => equalsParameter(column, key[at], bindings)));
  const plan = cached(parent, `parent|${condition.shape}`, () => {
    const place = Place.of(parent);
    const statement = sql`select 1 from ${sql.id(parent.table)} where ${condition.build(place)}`;
    return compilePlan(parent.dialect, statement, { reads: place.reads });
  });
  return (await scope.onPrimary().rows(plan, bind(plan, bindings.values))).length > 0;
}
