import type { Changes, TableChanges } from "../../../changes/changes.js";
import { columnLoss } from "../../../changes/losses.js";
import { step, type Step } from "../../../changes/step.js";
import { columnsOf } from "../../../schema/expression-tools.js";
import { qualifiedName, type Column } from "../../../snapshot/index.js";
import { describeDropped, describeRename } from "../../shared/summaries.js";
import { columnDefinition, isJson } from "../columns.js";
import { alterTable, readersLast } from "../objects.js";
import { mysqlSql } from "../sql/index.js";

const { quoteName } = mysqlSql;

/** A computed column pins the names and types of the columns that it reads, so it goes first. */
export function releaseAndRenameSteps(table: TableChanges, changes: Changes): Step[] {
  const { after, keptColumns, droppedColumns, renamedColumns } = table;
  const formerName = (name: string): string =>
    renamedColumns.find(({ to }) => to === name)?.from ?? name;
  const stopped = keptColumns.filter(({ aspects }) => aspects.includes("computed"));
  const isStopped = (column: Column): boolean => stopped.some(({ before }) => before === column);
  const stops = stopped.map(({ before, after: column }) => {
    const plain = { ...before, name: formerName(before.name), computed: undefined };
    return step(
      `Keep the values that ${qualifiedName(after, column)} has now.`,
      alterTable(after.name, [`MODIFY COLUMN ${columnDefinition(plain, changes.before)}`]),
      { locks: true },
    );
  });
  const leaving = readersLast(droppedColumns.map(({ column }) => column)).filter((c) => c.computed);
  const drops = leaving.toReversed().map((column) => {
    const dropped = droppedColumns.find((other) => other.column === column)!;
    return step(
      describeDropped(after, dropped),
      alterTable(after.name, [`DROP COLUMN ${quoteName(formerName(column.name))}`]),
      { losses: [columnLoss(after, dropped)] },
    );
  });
  const renames = renamedColumns.filter(({ to }) => !leaving.some(({ name }) => name === to));
  const isRenamed = (name: string): boolean => renames.some(({ to }) => to === name);
  // MySQL renames what a formula reads only if the same statement restates the formula. MariaDB
  // fails on a JSON column's own check, if the table was last read under an alias.
  const restated = table.before.columns
    .filter((column) => !leaving.some(({ name }) => name === column.name))
    .map((column) => (isStopped(column) ? { ...column, computed: undefined } : column))
    .filter(
      (column) =>
        (isJson(column) && isRenamed(column.name)) ||
        (column.computed && columnsOf(column.computed).some(isRenamed)),
    );
  // In one statement, names can change hands.
  const actions = [
    ...renames
      .filter(({ to }) => !restated.some(({ name }) => name === to))
      .map(({ from, to }) => `RENAME COLUMN ${quoteName(from)} TO ${quoteName(to)}`),
    ...restated.map(
      (column) =>
        `CHANGE COLUMN ${quoteName(formerName(column.name))} ${columnDefinition(column, changes.before)}`,
    ),
  ];
  const summary = renames.map((rename) => describeRename(`${after.name} column`, rename)).join(" ");
  return [...stops, ...drops, step(summary, alterTable(after.name, actions))];
}
