import { dialects } from "../dialects/index.js";
import type { Schema } from "../schema/index.js";
import type { Target } from "../schema/types.js";
import { enumNameOf, snapshotOf, type Column, type Snapshot } from "../snapshot/index.js";

export interface TargetText {
  readonly target: Target;
  readonly sql: string;
}

export function perTarget(schema: Schema, sqlOf: (target: Target) => string): TargetText[] {
  return schema.settings.targets.map((target) => ({ target, sql: sqlOf(target).trim() }));
}

/** Of the store that holds a model or a view. */
function snapshotAround(schema: Schema, name: string): Snapshot {
  const { store } = schema.models.get(name) ?? schema.views.get(name) ?? {};
  return snapshotOf({ ...schema, store });
}

/** The DDL of one model or view, with the enums that it uses. The schema must have no errors. */
export function modelSql(schema: Schema, name: string): TargetText[] {
  const whole = snapshotAround(schema, name);
  const tables = whole.tables.filter(({ model }) => model === name);
  const used = tables.flatMap(({ columns }) => columns.map(({ type }) => enumNameOf(type)));
  const part: Snapshot = {
    ...whole,
    enums: whole.enums.filter((definition) => used.includes(definition.name)),
    tables,
    views: whole.views.filter((view) => view.name === schema.views.get(name)?.table),
  };
  return perTarget(schema, (target) => dialects[target].createSchema(part));
}

/** The columns that hold a model's field: one, or several for an embedded field. */
export function fieldSql(schema: Schema, model: string, field: string): TargetText[] {
  const snapshot = snapshotAround(schema, model);
  const columnsIn = ({ tables }: Snapshot): Column[] =>
    tables
      .find((each) => each.model === model)
      ?.columns.filter((each) => each.field[0] === field) ?? [];
  if (columnsIn(snapshot).length === 0) return [];
  return perTarget(schema, (target) => {
    const dialect = dialects[target];
    const laidOut = dialect.layout?.(snapshot) ?? snapshot;
    const lines = columnsIn(laidOut).map((column) => {
      const sql = dialect.columnSql(column, laidOut);
      return [
        dialect.sql.quoteName(column.name),
        sql.type,
        sql.collation && `COLLATE ${sql.collation}`,
        !column.nullable && "NOT NULL",
        sql.default && `DEFAULT ${sql.default}`,
        sql.computed && `GENERATED ALWAYS AS (${sql.computed}) STORED`,
      ];
    });
    return lines.map((words) => words.filter(Boolean).join(" ")).join(",\n");
  });
}
