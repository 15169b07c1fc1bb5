// The columns of an optional embedded field have no default in the DDL, or the field would never be
// null. A statement that makes the field present has to bring their defaults itself.

import type { Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import type { Group } from "../definitions/layout.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { isAbsent, type Place } from "./condition.js";

export interface EmbeddedDefault {
  readonly column: Column;
  /** The nearest optional embedded field around it. */
  readonly group: Group<Column>;
}

/** The defaults that `given` leaves out of the embedded fields to which it gives a value. */
export function defaultsLeftOut(model: Model, given: readonly unknown[]): EmbeddedDefault[] {
  return cached(model, "embeddedDefaults", () => defaultsIn(model.layout, undefined)).filter(
    ({ column, group }) =>
      given[column.index] === undefined && group.columns.some(({ index }) => given[index] != null),
  );
}

/** `fallback` where the stored row lacks the embedded field, and otherwise the stored value. */
export function whereAbsent({ column, group }: EmbeddedDefault, fallback: Sql, stored: Place): Sql {
  return sql`case when ${isAbsent(group).build(stored)} then ${fallback} else ${stored.column(column)} end`;
}

/** The columns of a new row whose `sql(...)` default its INSERT has to spell out. */
export function sqlDefaultsLeftOut(model: Model, values: readonly unknown[]): Column[] {
  return model.columns.filter(
    ({ index, inOptionalGroup, definition }) =>
      inOptionalGroup && definition.sqlDefault !== undefined && values[index] === undefined,
  );
}

function defaultsIn(layout: Group<Column>, outer: Group<Column> | undefined): EmbeddedDefault[] {
  const group = layout.optional ? layout : outer;
  return [...layout.fields.values()].flatMap((field) => {
    if (field === null) return [];
    if (field.kind === "group") return defaultsIn(field, group);
    const hasDefault = field.definition.default || field.definition.sqlDefault !== undefined;
    return group && hasDefault ? [{ column: field, group }] : [];
  });
}
