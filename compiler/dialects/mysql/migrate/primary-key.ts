import type { Aspect, Changes, TableChanges } from "../../../changes/changes.js";
import { step, type Step } from "../../../changes/step.js";
import { columnDefinition } from "../columns.js";
import { alterTable, primaryKey } from "../objects.js";

// A server may refuse every statement that leaves a table without a primary key
// (innodb_force_primary_key, sql_require_primary_key), so one key gives way to the next at once.

/** The key of a table whose old key must go before the new one's columns are ready. */
const STAND_IN = "`dsm_stand_in_key`";

const HARMLESS_TO_KEY: readonly Aspect[] = ["default", "limits", "auto"];

function needsStandIn({ keys, before, keptColumns }: TableChanges): boolean {
  const canStay = (name: string): boolean =>
    keptColumns.some(
      ({ after, aspects, rewritten }) =>
        after.name === name && !rewritten && aspects.every((one) => HARMLESS_TO_KEY.includes(one)),
    );
  return keys.added.length > 0 && !before.key?.columns.every(canStay);
}

/** Comes before the changes to columns. There is none where the key can stay through those. */
export function dropKeySteps(table: TableChanges, changes: Changes): Step[] {
  const { original, keys } = table;
  const isReplaced = keys.added.length > 0;
  if (keys.dropped.length === 0 || (isReplaced && !needsStandIn(table))) return [];
  // Only a key can be numbered.
  const unnumbered = original.columns
    .filter(({ auto }) => auto)
    .map((column) => columnDefinition({ ...column, auto: undefined }, changes.before))
    .map((definition) => `MODIFY COLUMN ${definition}`);
  const standIn = [
    `ADD COLUMN ${STAND_IN} BIGINT NOT NULL AUTO_INCREMENT`,
    `ADD PRIMARY KEY (${STAND_IN})`,
  ];
  const actions = [...unnumbered, "DROP PRIMARY KEY", ...(isReplaced ? standIn : [])];
  const summary = isReplaced
    ? `Give ${original.name} a stand-in for its primary key.`
    : `Drop the primary key of ${original.name}.`;
  return [step(summary, alterTable(original.name, actions), { locks: true })];
}

/** The actions that put the table's new key in the place of whichever it has by then. */
export function newKeyActions(table: TableChanges): string[] {
  const { after, keys } = table;
  const added = after.key ? [`ADD ${primaryKey(after.key)}`] : [];
  if (keys.dropped.length === 0) return added;
  const standIn = needsStandIn(table) ? [`DROP COLUMN ${STAND_IN}`] : [];
  // The table's one counter has served another column. The server moves it past this one's values.
  const counter = after.columns.some(({ auto }) => auto) ? ["AUTO_INCREMENT = 1"] : [];
  return ["DROP PRIMARY KEY", ...standIn, ...added, ...counter];
}

export function addKeySteps(table: TableChanges, changes: Changes): Step[] {
  const { after, keys, addedColumns } = table;
  // A new column that is numbered has brought its key along.
  if (keys.added.length === 0 || addedColumns.some(({ auto }) => auto)) return [];
  const numbered = after.columns
    .filter(({ auto }) => auto)
    .map((column) => `MODIFY COLUMN ${columnDefinition(column, changes.after)}`);
  const summary = `${keys.dropped.length > 0 ? "Replace" : "Add"} the primary key of ${after.name}.`;
  const statements = alterTable(after.name, [...newKeyActions(table), ...numbered]);
  return [step(summary, statements, { mayFail: true, locks: true })];
}
