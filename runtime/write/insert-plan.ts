import { sql } from "kysely";
import type { Sql } from "../drivers/dialect.js";
import type { Column } from "../model/column.js";
import type { Model } from "../model/model.js";
import { cached, compilePlan, names, slot, type Plan } from "../query/plan.js";
import type { ConflictClause, NewRow } from "./new-row.js";

export interface InsertPlan {
  readonly statement: Plan;
  readonly columns: readonly Column[];
}

export function sentColumns(model: Model, row: NewRow): Column[] {
  return model.columns.filter(({ index }) => row.values[index] !== undefined);
}

/** For `count` rows of the shape of `row`. */
export function insertPlan(
  model: Model,
  row: NewRow,
  count: number,
  returning: boolean,
): InsertPlan {
  return cached(model, `${returning ? "insert" : "load"}${count}${row.shape}`, () => {
    const columns = sentColumns(model, row);
    const tuples = Array.from({ length: count }, (_, tuple) => {
      return sql`(${sql.join(columns.map((_, at) => slot(tuple * columns.length + at)))})`;
    });
    // A row of nothing but generated values has nothing that could clash.
    const body =
      columns.length === 0
        ? sql`default values`
        : sql`(${names(columns)}) values ${sql.join(tuples)}${conflictSql(model, row.conflict)}`;
    const result = returning ? sql` returning ${names(model.columns)}` : sql``;
    const statement = compilePlan(
      model.dialect,
      sql`insert into ${sql.id(model.table)} ${body}${result}`,
      {
        reads: [],
        write: { table: model.table, operation: row.conflict?.updates ? "upsert" : "insert" },
        returns: returning ? model.columns : [],
      },
    );
    return { statement, columns };
  });
}

export function parametersOf(
  columns: readonly Column[],
  values: readonly unknown[],
  parameters: unknown[] = [],
): unknown[] {
  for (const { index } of columns) parameters.push(values[index]);
  return parameters;
}

/** Never SQLite's OR REPLACE, which deletes the stored row, and its children with it. */
function conflictSql(model: Model, conflict: ConflictClause | undefined): Sql {
  if (!conflict) return sql``;
  const { target, updates, checksVersion } = conflict;
  const keys = model.columnsOf(target?.columns ?? []);
  const live = target?.amongLiveRows?.[model.dialect.name];
  const on = target ? sql` (${names(keys)})${live ? sql` where ${sql.raw(live)}` : sql``}` : sql``;
  if (!updates) return sql` on conflict${on} do nothing`;

  const stored = (column: Column): Sql => sql.id(model.table, column.sqlName);
  const proposed = (column: Column): Sql => sql.id("excluded", column.sqlName);
  const set = (column: Column, value: Sql): Sql => sql`${sql.id(column.sqlName)} = ${value}`;
  const { version, definition } = model;
  const assignments = updates.map((column) => set(column, proposed(column)));
  if (version) assignments.push(set(version, sql`${stored(version)} + 1`));
  if (definition.cascadeMark) assignments.push(sql`${sql.id(definition.cascadeMark)} = (1 = 0)`);
  // With nothing to change, an assignment is still needed for RETURNING to give the row.
  if (assignments.length === 0) assignments.push(...keys.map((key) => set(key, stored(key))));
  const guard =
    version && checksVersion ? sql` where ${stored(version)} = ${proposed(version)}` : sql``;
  return sql` on conflict${on} do update set ${sql.join(assignments)}${guard}`;
}
