// What a change to a column is called and what it risks, whatever its statements are.
import type { DroppedColumn, Fill } from "../../changes/changes.js";
import { columnLoss, fillLoss } from "../../changes/losses.js";
import { step, type Statement, type Step } from "../../changes/step.js";
import { databaseDefault, type Column, type Table } from "../../snapshot/index.js";
import { describeAdded, describeDropped, describeFill } from "./summaries.js";

export function dropStep(table: Table, dropped: DroppedColumn, statements: Statement[]): Step {
  return step(describeDropped(table, dropped), statements, {
    losses: [columnLoss(table, dropped)],
  });
}

/** `first` is the column as it starts out, where a later step completes it. */
export function addStep(
  table: Table,
  column: Column,
  statements: Statement[],
  first = column,
): Step {
  return step(describeAdded(table, column), statements, {
    mayFail: column.computed !== undefined,
    locks: Boolean(column.computed || column.auto || databaseDefault(first)?.kind === "uuid"),
  });
}

export function fillStep(table: Table, fill: Fill, statements: Statement[]): Step {
  return step(describeFill(table, fill), statements, {
    mayFail: fill.source?.kind === "backfill",
    locks: true,
    losses: [fillLoss(table, fill)],
  });
}
