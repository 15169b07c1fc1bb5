import type { Changes, ColumnChanges, TableChanges } from "../../../changes/changes.js";
import { columnLoss, fillLoss } from "../../../changes/losses.js";
import { step, type Rebuild, type Step } from "../../../changes/step.js";
import { enumsOf, type Index, type Table } from "../../../snapshot/index.js";
import { Guards } from "../../shared/guards.js";
import * as summaries from "../../shared/summaries.js";
import { columnSql, ddl } from "../columns.js";
import { createSearch } from "../search.js";
import { sqliteSql } from "../sql/index.js";
import { columnDefinition, createTable, tableConstraints } from "../tables.js";
import { copyOf } from "./copy.js";

/** Follows "Making Other Kinds Of Table Schema Changes" in https://sqlite.org/lang_altertable.html */
export function rebuildStep(
  table: TableChanges,
  laterIndexes: readonly Index[],
  changes: Changes,
): Step {
  const { after } = table;
  const guards = new Guards(sqliteSql, after);
  const copy = copyOf(table, changes.after);
  const temporary = `dsm_new_${after.name}`;
  const constraints = redefinedConstraints(table, changes);
  const columns = [
    ...table.droppedColumns.map(({ column }) => column),
    ...table.addedColumns,
    ...redefinedColumns(table, changes).map((column) => column.after),
    ...table.fills.map(({ column }) => column),
  ];
  const checks = table.before.checks
    .filter(({ name }) => constraints.includes(name))
    .map(
      ({ name, expression }) =>
        [name, sqliteSql.expression(expression, enumsOf(changes.before))] as const,
    );
  const rebuild: Rebuild = {
    kind: "rebuild",
    table: after.name,
    columns: [...new Set(columns.map(({ name }) => name))],
    constraints,
    ...(checks.length > 0 && { checks: Object.fromEntries(checks) }),
    statements: [
      createTable(after, changes.after, temporary),
      copy.insertInto(temporary),
      ddl.drop("TABLE", after.name),
      // Otherwise the rename stops at any view or trigger that reads the missing table.
      "PRAGMA legacy_alter_table = ON",
      ddl.renameTable(temporary, after.name),
      "PRAGMA legacy_alter_table = OFF",
      ...after.indexes
        .filter((index) => !laterIndexes.includes(index))
        .map((index) => ddl.createIndex(after.name, index, enumsOf(changes.after))),
      ...searchTriggers(after, changes),
    ],
  };
  const statements = [
    ...guards.encryption(table),
    ...table.keptColumns.flatMap((column) => guards.conversion(column)),
    ...table.fills.flatMap((fill) =>
      guards.shortfall(fill, copy.valueOf(fill.column), copy.source),
    ),
    rebuild,
  ];
  return step(summaryOf(table, constraints), statements, {
    mayFail: tightens(table, changes),
    locks: true,
    losses: [
      ...table.droppedColumns.map((dropped) => columnLoss(after, dropped)),
      ...table.fills.map((fill) => fillLoss(after, fill)),
    ],
  });
}

/** Those of a full-text index that stays, which go with the table. */
function searchTriggers({ name, search }: Table, { searches }: Changes): string[] {
  if (!search || searches.added.some(({ table }) => table === name)) return [];
  return createSearch(name, search).filter((statement) => statement.startsWith("CREATE TRIGGER"));
}

export function redefinedColumns(table: TableChanges, changes: Changes): ColumnChanges[] {
  return table.keptColumns.filter(
    ({ before, after, rewritten }) =>
      rewritten ||
      columnDefinition(before, table.before, changes.before) !==
        columnDefinition(after, table.after, changes.after),
  );
}

/** The names of those that come, go or change. */
export function redefinedConstraints(table: TableChanges, changes: Changes): string[] {
  const before = tableConstraints(table.before, changes.before);
  const after = tableConstraints(table.after, changes.after);
  const differing = [...before.keys(), ...after.keys()].filter(
    (name) => before.get(name) !== after.get(name),
  );
  // An AUTOINCREMENT key stands in its column, so it is not among the table's constraints.
  const keys = [...table.keys.dropped, ...table.keys.added].map(({ name }) => name);
  const renamedKeys = table.keys.renamed.flatMap(({ from, to }) => [from, to]);
  return [...new Set([...differing, ...keys, ...renamedKeys])];
}

function tightens(table: TableChanges, changes: Changes): boolean {
  return (
    [table.keys, table.checks, table.foreignKeys].some(({ added }) => added.length > 0) ||
    table.fills.some(({ source }) => source) ||
    table.keptColumns.some(
      ({ before, after, aspects }) =>
        aspects.includes("type") ||
        (before.native?.sqlite !== undefined && columnSql(after, changes.after).impliedCheck),
    )
  );
}

function summaryOf(table: TableChanges, constraints: readonly string[]): string {
  const { after } = table;
  const reasons = [
    ...table.droppedColumns.map((dropped) => summaries.describeDropped(after, dropped)),
    ...table.addedColumns.map((column) => summaries.describeAdded(after, column)),
    ...table.keptColumns
      .filter(({ aspects }) => aspects.length > 0)
      .map((column) => summaries.describeChanged(after, column)),
    ...table.fills.map((fill) => summaries.describeFill(after, fill)),
    ...(constraints.length > 0 ? [`Change the constraints ${constraints.join(", ")}.`] : []),
  ];
  return [`Rebuild the table ${after.name}:`, ...reasons].join("\n  ");
}
