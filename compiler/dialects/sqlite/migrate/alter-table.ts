import type { Changes, TableChanges } from "../../../migrate/diff/changes.js";
import { Guards } from "../../../migrate/guards.js";
import { columnLoss } from "../../../migrate/losses.js";
import { step, type Step } from "../../../migrate/step.js";
import { describeAdded, describeChanged, describeDropped } from "../../../migrate/summaries.js";
import { databaseDefault, type Column, type Index } from "../../../schema/index.js";
import { ddl } from "../columns.js";
import { sqliteSql } from "../sql/index.js";
import { documentedColumn } from "../tables.js";
import { rebuildStep, redefinedColumns, redefinedConstraints } from "./rebuild.js";

export function alterTableSteps(
  table: TableChanges,
  laterIndexes: readonly Index[],
  changes: Changes,
): Step[] {
  if (needsRebuild(table, changes)) return [rebuildStep(table, laterIndexes, changes)];
  const { after } = table;
  const guards = new Guards(sqliteSql, after);
  return [
    step(`Check the encrypted fields of ${after.model}.`, guards.encryption(table)),
    ...table.keptColumns
      .filter(({ aspects }) => aspects.length > 0)
      .map((column) => step(describeChanged(after, column), guards.conversion(column))),
    // Added before any is dropped, since a table must always have a column.
    ...table.addedColumns.map((column) =>
      step(describeAdded(after, column), [
        ...table.fills.flatMap((fill) => (fill.column === column ? guards.shortfall(fill) : [])),
        ddl.alterTable(after.name, `ADD COLUMN ${documentedColumn(column, after, changes.after)}`),
      ]),
    ),
    ...table.droppedColumns.map((dropped) =>
      step(describeDropped(after, dropped), [ddl.dropColumn(after.name, dropped.column.name)], {
        locks: true,
        losses: [columnLoss(after, dropped)],
      }),
    ),
  ];
}

/** ALTER TABLE can only add a simple column or drop one: https://sqlite.org/lang_altertable.html */
function needsRebuild(table: TableChanges, changes: Changes): boolean {
  return (
    table.droppedColumns.some(({ successor }) => successor) ||
    table.fills.some(({ added, source }) => source || !added) ||
    !table.addedColumns.every(canBeAdded) ||
    redefinedColumns(table, changes).length > 0 ||
    redefinedConstraints(table, changes).length > 0
  );
}

function canBeAdded(column: Column): boolean {
  const value = databaseDefault(column);
  if (column.computed) return false;
  // Some constants, such as a datetime kept as an epoch, are printed as expressions.
  return !value || (value.kind === "constant" && !column.stored);
}
