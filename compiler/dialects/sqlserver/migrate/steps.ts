import type { Changes } from "../../../changes/changes.js";
import { step, type Step } from "../../../changes/step.js";
import { enumsOf, type Table } from "../../../snapshot/index.js";
import { renameSteps, type RenameAction } from "../../shared/renames.js";
import * as standard from "../../shared/standard-steps.js";
import { inTransaction, later, rename, renameConstraint } from "../batch.js";
import { ddl } from "../columns.js";
import { createIndex, createTable, createView, dropIndex } from "../objects.js";
import { columnSteps } from "./columns.js";
import { makeWay, type Work } from "./make-way.js";
import { releaseColumns, renameColumns } from "./release.js";

/** Columns come before indexes, and indexes before foreign keys. They go in the opposite order. */
export function steps(changes: Changes): Step[] {
  const { after, views } = changes;
  const tables = makeWay(changes.tables);
  const work = { ...changes, tables };
  return inTransaction([
    ...standard.dropViewSteps(ddl, changes),
    ...standard.leavingForeignKeys(work).map(({ table, key }) => drop("foreign key", table, key)),
    ...standard.dropTableSteps(ddl, changes),
    ...tables.flatMap(dropConstraints),
    ...tables.flatMap((table) => releaseColumns(table, changes.before)),
    ...renameSteps(renames(tables)),
    ...tables.flatMap(renameColumns),
    ...tables.flatMap((table) => columnSteps(table, changes)),
    ...standard.createTableSteps(changes, (table) => createTable(table, after)),
    ...tables.flatMap((table) => addConstraints(table, changes)),
    ...standard.addForeignKeySteps(ddl, work),
    ...views.added.map((view) => step(`Create the view ${view.name}.`, createView(view))),
  ]);
}

function drop(kind: string, table: Table, { name }: { readonly name: string }): Step {
  return step(`Drop the ${kind} ${name}.`, [ddl.dropConstraint(table.name, name)]);
}

function dropConstraints({ original, keys, indexes, checks }: Work): Step[] {
  return [
    ...checks.dropped.map((check) => drop("check", original, check)),
    ...indexes.dropped.map((index) =>
      step(`Drop the index ${index.name}.`, dropIndex(original.name, index)),
    ),
    ...keys.dropped.map((key) => drop("primary key", original, key)),
  ];
}

/** Tables and constraints share a namespace, and a key's index stands among the other indexes. */
function renames(tables: readonly Work[]): RenameAction[] {
  const ofParts = ({ original, after, ...table }: Work): RenameAction[] => [
    ...table.indexes.renamed.map((names): RenameAction => ({
      ...names,
      kind: "index",
      statement: (from, to, last) => rename([last ? after.name : original.name, from], to, "INDEX"),
    })),
    ...[...table.keys.renamed, ...table.checks.renamed, ...table.foreignKeys.renamed].map(
      (names) => ({ ...names, kind: "constraint", statement: renameConstraint }),
    ),
  ];
  return [...standard.tableRenames(ddl, tables), ...tables.flatMap(ofParts)];
}

function addConstraints({ after, keys, indexes, checks }: Work, changes: Changes): Step[] {
  const enums = enumsOf(changes.after);
  const add = (definition: string): string => ddl.alterTable(after.name, `ADD ${definition}`);
  const risks = { mayFail: true, locks: true };
  return [
    ...keys.added.map((key) =>
      step(`Add the primary key ${key.name}.`, [add(ddl.key(key))], risks),
    ),
    ...indexes.added.map((index) =>
      step(`Create the index ${index.name}.`, createIndex(after.name, index, enums), {
        mayFail: index.unique,
        locks: true,
      }),
    ),
    ...checks.added.map((check) =>
      step(`Add the check ${check.name}.`, [later(add(ddl.check(check, enums)))], risks),
    ),
  ];
}
