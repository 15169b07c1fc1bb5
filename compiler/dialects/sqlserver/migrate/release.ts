// What happens to columns under their old names, and then the renames.
import { step, type Step } from "../../../changes/step.js";
import { qualifiedName, type Column, type Snapshot } from "../../../snapshot/index.js";
import { collatedType } from "../../shared/standard-ddl.js";
import { renameColumnSteps } from "../../shared/standard-steps.js";
import { describeDropped } from "../../shared/summaries.js";
import { columnSql, constraintName, ddl } from "../columns.js";
import { quoteName } from "../sql/literals.js";
import type { Work } from "./make-way.js";
import { replaceColumn } from "./replace.js";

/** Takes away the defaults and computed columns that would hold others in place. */
export function releaseColumns(work: Work, snapshot: Snapshot): Step[] {
  const { original, after } = work;
  const table = original.name;
  const oldName = ({ name }: Column): string =>
    work.renamedColumns.find(({ to }) => to === name)?.from ?? name;
  const defaults = work.undefaulted.map((column) =>
    step(`Drop the default of ${qualifiedName(after, column)}.`, [
      ddl.dropConstraint(table, constraintName(table, oldName(column), "default")),
    ]),
  );
  const computed = goneEarly(work).map((dropped) =>
    step(describeDropped(after, dropped), [ddl.dropColumn(table, oldName(dropped.column))]),
  );
  const frozen = work.keptColumns
    .filter(({ aspects }) => aspects.includes("computed"))
    .map(({ before, after: column }) => {
      const name = oldName(column);
      const type = collatedType(columnSql(before, snapshot));
      return step(
        `Keep the values that ${qualifiedName(after, column)} has now.`,
        replaceColumn(table, { name, type, nullable: before.nullable }, quoteName(name)),
        { locks: true },
      );
    });
  return [...defaults, ...computed, ...frozen];
}

function goneEarly({ droppedColumns, recomputed }: Work): Work["droppedColumns"] {
  return [
    ...droppedColumns.filter(({ column }) => column.computed),
    ...recomputed.map((column) => ({ column, successor: column })),
  ];
}

export function renameColumns(work: Work): Step[] {
  const gone = goneEarly(work).map(({ column }) => column.name);
  const renamedColumns = work.renamedColumns.filter(({ to }) => !gone.includes(to));
  return renameColumnSteps(ddl, { ...work, renamedColumns });
}
