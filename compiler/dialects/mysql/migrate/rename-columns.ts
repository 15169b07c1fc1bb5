import type { Changes, Rename, TableChanges } from "../../../migrate/diff/changes.js";
import { columnLoss } from "../../../migrate/losses.js";
import { step, type Step } from "../../../migrate/step.js";
import { describeDropped, describeRename } from "../../../migrate/summaries.js";
import { columnsOf, mapColumns } from "../../../model/expression-tools.js";
import { qualifiedName, type Snapshot } from "../../../schema/index.js";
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
  return [...stops, ...drops, ...renameColumnSteps(table, renames, changes.after)];
}

/** One to a statement: MariaDB loses track of a column's own check where several are renamed. */
function renameColumnSteps(
  { after, keptColumns }: TableChanges,
  renames: readonly Rename[],
  snapshot: Snapshot,
): Step[] {
  const present = new Map(renames.map(({ from, to }) => [to, from]));
  const nameNow = (name: string): string => present.get(name) ?? name;
  const move = (column: string, to: string): string[] => {
    const rename = `RENAME COLUMN ${quoteName(nameNow(column))} TO ${quoteName(to)}`;
    present.set(column, to);
    // MySQL renames what a formula reads only if the same statement restates the formula.
    const restated = keptColumns.flatMap(({ after: reader }) => {
      if (!reader.computed || !columnsOf(reader.computed).includes(column)) return [];
      const now = {
        ...reader,
        name: nameNow(reader.name),
        computed: mapColumns(reader.computed, nameNow),
      };
      return `MODIFY COLUMN ${columnDefinition(now, snapshot)}`;
    });
    return alterTable(after.name, [rename, ...restated]);
  };
  const wanted = new Set(renames.map(({ to }) => to.toLowerCase()));
  const aside = renames
    .filter(({ from }) => wanted.has(from.toLowerCase()))
    .flatMap(({ to }, place) => move(to, `dsm_renaming_${place + 1}`));
  return [
    step("Free the names that are about to change hands.", aside),
    ...renames.map((rename) =>
      step(describeRename(`${after.name} column`, rename), move(rename.to, rename.to)),
    ),
  ];
}
