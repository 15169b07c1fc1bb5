import type { Changes, TableChanges } from "../../../changes/changes.js";
import { columnLoss } from "../../../changes/losses.js";
import { step, type Step } from "../../../changes/step.js";
import type { Column, Index, Snapshot } from "../../../snapshot/index.js";
import { Guards } from "../../shared/guards.js";
import { describeAdded, describeChanged, describeDropped } from "../../shared/summaries.js";
import { columnSql, ddl } from "../columns.js";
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
    !table.addedColumns.every((column) => canBeAdded(column, changes.after)) ||
    redefinedColumns(table, changes).length > 0 ||
    redefinedConstraints(table, changes).length > 0
  );
}

/** The default must be a plain literal, and even some constants are printed in parentheses. */
function canBeAdded(column: Column, snapshot: Snapshot): boolean {
  const sql = columnSql(column, snapshot);
  return !sql.computed && !sql.default?.startsWith("(");
}
