import type { Changes, TableChanges } from "../../../changes/changes.js";
import { step, type Step } from "../../../changes/step.js";
import { renameSteps } from "../../shared/renames.js";
import * as standard from "../../shared/standard-steps.js";
import { columnDefinition, commentText, ddl } from "../columns.js";
import { alterTable, createTable, createView, SESSION_SETTINGS, textOption } from "../objects.js";
import * as searchDdl from "../search.js";
import { columnSteps } from "./columns.js";
import {
  addConstraintSteps,
  dropConstraintSteps,
  dropForeignKeyStep,
  keepIndexSteps,
  renameIndexSteps,
} from "./constraints.js";
import { makeWay } from "./make-way.js";
import { precheckSteps } from "./prechecks.js";
import { releaseAndRenameSteps } from "./rename-columns.js";

export function steps(changes: Changes): Step[] {
  const work = [...precheckSteps(changes), ...alterations(makeWay(changes))];
  if (work.every(({ statements }) => statements.length === 0)) return [];
  const settings = step("Keep the server from changing a value unasked.", SESSION_SETTINGS);
  return [{ ...settings, cosmetic: true }, ...work];
}

/** Columns come before indexes, and indexes before foreign keys. They go in the opposite order. */
function alterations(changes: Changes): Step[] {
  const { after, tables, views } = changes;
  return [
    ...standard.dropViewSteps(ddl, changes),
    ...standard.dropSearchSteps(searchDdl, changes),
    ...tables.flatMap(keepIndexSteps),
    ...standard.leavingForeignKeys(changes).map(({ table, key }) => dropForeignKeyStep(table, key)),
    ...standard.dropTableSteps(ddl, changes),
    ...tables.flatMap((table) => dropConstraintSteps(table, changes)),
    ...renameSteps(standard.tableRenames(ddl, tables)),
    ...tables.flatMap(renameIndexSteps),
    ...tables.flatMap((table) => releaseAndRenameSteps(table, changes)),
    ...tables.map(changeTextOption),
    ...tables.flatMap((table) => columnSteps(table, changes)),
    ...standard.createTableSteps(changes, (table) => [createTable(table, after)]),
    ...tables.flatMap((table) => addConstraintSteps(table, changes)),
    ...standard.addForeignKeySteps(ddl, changes),
    ...standard.createSearchSteps(searchDdl, changes),
    ...views.added.map((view) => step(`Create the view ${view.name}.`, createView(view))),
    { ...step("Bring the comments up to date.", comments(changes)), cosmetic: true },
  ];
}

function changeTextOption({ before, after }: TableChanges): Step {
  const actions = textOption(before) === textOption(after) ? [] : [`DEFAULT ${textOption(after)}`];
  return step(
    `Change the collation of new text in ${after.name}.`,
    alterTable(after.name, actions),
  );
}

function comments({ tables, after: snapshot }: Changes): string[] {
  return tables.flatMap(({ before, after, keptColumns }) =>
    alterTable(after.name, [
      ...keptColumns
        .filter((pair) => pair.before.doc !== pair.after.doc)
        .map((pair) => `MODIFY COLUMN ${columnDefinition(pair.after, snapshot)}`),
      ...(before.doc === after.doc ? [] : [`COMMENT = ${commentText(after.doc)}`]),
    ]),
  );
}
