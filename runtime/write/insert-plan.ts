import { sqlDefaultOf, type Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { Place } from "../statements/condition.js";
import { sqlDefaultsLeftOut, whereAbsent } from "../statements/embedded-defaults.js";
import { compilePlan, names, slot, type Plan } from "../statements/plan.js";
import { unlessStoredAlready } from "./keep-stored.js";
import type { ConflictClause, NewRow } from "./new-row.js";
import { isOversized } from "./statement-groups.js";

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
  const once = isOversized(model, count);
  return cached(model, !once && `${returning ? "insert" : "load"}${count}${row.shape}`, () => {
    const columns = sentColumns(model, row);
    // Under its own name, a table called `excluded` would be taken for the proposed row.
    const stored = Place.of(model).inner(model);
    const alias = row.conflict?.updates ? sql` as ${sql.id(stored.alias)}` : sql``;
    // A row that was read may come back with its id, even one that only the database may give.
    // So may one that is loaded, as COPY would take it.
    const keepsId =
      (row.conflict !== undefined || !returning) && model.auto && columns.includes(model.auto);
    // A row of nothing but generated values has nothing that could clash.
    const body =
      columns.length + sqlDefaultsLeftOut(model, row.values).length === 0
        ? sql`default values`
        : sql`${valuesSql(model, row, count, keepsId ? model.dialect.overridesCounter : undefined)}${conflictSql(model, row.conflict, stored)}`;
    const result = returning ? sql` returning ${names(model.columns)}` : sql``;
    const statement = compilePlan(
      model.dialect,
      sql`insert into ${sql.id(model.table)}${alias} ${body}${result}`,
      {
        reads: [],
        write: { table: model.table, operation: row.conflict?.updates ? "upsert" : "insert" },
        assigns: { columns, rows: count },
        returns: returning ? model.columns : [],
      },
    );
    return { statement: once ? { ...statement, once } : statement, columns };
  });
}

/** The columns and the VALUES of an INSERT, with slots for the `sentColumns` of each row in turn. */
export function valuesSql(model: Model, row: NewRow, count: number, modifier = sql``): Sql {
  const columns = sentColumns(model, row);
  const defaulted = sqlDefaultsLeftOut(model, row.values);
  const tuples = Array.from({ length: count }, (_, tuple) => {
    const slots = columns.map((column, at) =>
      column.written(slot(tuple * columns.length + at, column)),
    );
    return sql`(${sql.join([...slots, ...defaulted.map((column) => sqlDefaultOf(column)!)])})`;
  });
  return sql`(${names([...columns, ...defaulted])})${modifier} values ${sql.join(tuples)}`;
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
function conflictSql(model: Model, conflict: ConflictClause | undefined, place: Place): Sql {
  if (!conflict) return sql``;
  const { target, updates, exact, defaults, checksVersion } = conflict;
  const keys = model.columnsOf(target?.columns ?? []);
  const live = target?.amongLiveRows?.[model.dialect.name];
  const on = target ? sql` (${names(keys)})${live ? sql` where ${sql.raw(live)}` : sql``}` : sql``;
  if (!updates) return sql` on conflict${on} do nothing`;

  const stored = (column: Column): Sql => place.column(column);
  const proposed = (column: Column): Sql => sql.id("excluded", column.sqlName);
  const set = (column: Column, value: Sql): Sql => sql`${sql.id(column.sqlName)} = ${value}`;
  const { version, definition } = model;
  const assignments = updates.map((column) =>
    set(
      column,
      exact?.includes(column)
        ? proposed(column)
        : unlessStoredAlready(column, stored(column), proposed(column)),
    ),
  );
  for (const each of defaults) {
    assignments.push(set(each.column, whereAbsent(each, proposed(each.column), place)));
  }
  if (version) assignments.push(set(version, sql`${stored(version)} + 1`));
  if (definition.cascadeMark) assignments.push(sql`${sql.id(definition.cascadeMark)} = (1 = 0)`);
  // With nothing to change, an assignment is still needed for RETURNING to give the row.
  if (assignments.length === 0) assignments.push(...keys.map((key) => set(key, stored(key))));
  const guard =
    version && checksVersion ? sql` where ${stored(version)} = ${proposed(version)}` : sql``;
  return sql` on conflict${on} do update set ${sql.join(assignments)}${guard}`;
}
