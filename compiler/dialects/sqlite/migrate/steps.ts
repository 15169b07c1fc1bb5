import type { Changes, TableChanges } from "../../../changes/changes.js";
import { step, type Step } from "../../../changes/step.js";
import { enumsOf, named, type Index } from "../../../snapshot/index.js";
import { renameSteps } from "../../shared/renames.js";
import * as standard from "../../shared/standard-steps.js";
import { ddl } from "../columns.js";
import * as searchDdl from "../search.js";
import { createIndexes, createTable, createView } from "../tables.js";
import { alterTableSteps } from "./alter-table.js";

/** The runner has foreign keys switched off, and checks them all at the end. */
export function steps(changes: Changes): Step[] {
  const { after, tables, views } = changes;
  return [
    ...standard.dropViewSteps(ddl, changes),
    ...standard.dropSearchSteps(searchDdl, changes),
    ...standard.dropTableSteps(ddl, changes),
    ...tables.flatMap(dropIndexSteps),
    ...renameSteps(standard.tableRenames(ddl, tables)),
    ...tables.flatMap((table) => standard.renameColumnSteps(ddl, table)),
    ...tables.flatMap((table) => alterTableSteps(table, indexesToCreate(table), changes)),
    ...standard.createTableSteps(changes, (table) => [
      createTable(table, after),
      ...createIndexes(table, after),
    ]),
    ...tables.flatMap((table) =>
      indexesToCreate(table).map((index) =>
        standard.createIndexStep(ddl, table.after, index, enumsOf(after), mayClash(table, index)),
      ),
    ),
    ...standard.createSearchSteps(searchDdl, changes),
    ...views.added.map((view) => step(`Create the view ${view.name}.`, createView(view))),
  ];
}

/** SQLite cannot rename an index. */
function dropIndexSteps({ original, indexes }: TableChanges): Step[] {
  const names = [
    ...indexes.dropped.map(({ name }) => name),
    ...indexes.renamed.map(({ from }) => from),
  ];
  return names.map((name) =>
    standard.dropIndexStep(ddl, named(original.indexes, name), (unique, dropIndex) => [
      {
        kind: "rebuild",
        table: original.name,
        columns: [],
        constraints: [],
        unique,
        statements: [dropIndex],
      },
    ]),
  );
}

/** One that is made again under another name holds as it did, unless values change. */
function mayClash({ indexes, fills, keptColumns }: TableChanges, index: Index): boolean {
  const changesValues = fills.length > 0 || keptColumns.some((c) => c.aspects.includes("type"));
  return index.unique && (indexes.added.includes(index) || changesValues);
}

function indexesToCreate({ indexes, after }: TableChanges): Index[] {
  return [...indexes.added, ...indexes.renamed.map(({ to }) => named(after.indexes, to))];
}
