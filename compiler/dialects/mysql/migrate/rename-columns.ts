import type { Changes, TableChanges } from "../../../migrate/diff/changes.js";
import { columnLoss } from "../../../migrate/losses.js";
import { step, type Step } from "../../../migrate/step.js";
import { describeDropped, describeRename } from "../../../migrate/summaries.js";
import { columnsOf } from "../../../model/expression-tools.js";
import { qualifiedName } from "../../../schema/index.js";
import { columnDefinition } from "../columns.js";
import { alterTable, readersLast } from "../objects.js";
import { mysqlSql } from "../sql/index.js";

const { quoteName } = mysqlSql;

/** A computed column pins the names and types of the columns that it reads, so it goes first. */
export function releaseAndRenameSteps(table: TableChanges, changes: Changes): Step[] {
  const { after, keptColumns, droppedColumns, renamedColumns } = table;
  const formerName = (name: string): string =>
    renamedColumns.find(({ to }) => to === name)?.from ?? name;
  const stops = keptColumns
    .filter(({ aspects }) => aspects.includes("computed"))
    .map(({ before, after: column }) => {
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
  const restated = keptColumns
    .map((kept) => kept.after)
    .filter(
      ({ computed }) => computed && renames.some(({ to }) => columnsOf(computed).includes(to)),
    );
  // In one statement, names can change hands, and a formula can follow what it reads.
  const actions = [
    ...renames
      .filter(({ to }) => !restated.some(({ name }) => name === to))
      .map(({ from, to }) => `RENAME COLUMN ${quoteName(from)} TO ${quoteName(to)}`),
    ...restated.map(
      (column) =>
        `CHANGE COLUMN ${quoteName(formerName(column.name))} ${columnDefinition(column, changes.after)}`,
    ),
  ];
  const summary = renames.map((rename) => describeRename(`${after.name} column`, rename)).join(" ");
  return [...stops, ...drops, step(summary, alterTable(after.name, actions))];
}
