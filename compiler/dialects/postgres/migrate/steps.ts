import type { Changes, Rename, TableChanges } from "../../../changes/changes.js";
import type { Pair } from "../../../changes/pair-up.js";
import { step, type Step } from "../../../changes/step.js";
import { enumsOf, type Column, type Table } from "../../../snapshot/index.js";
import { renameSteps, type RenameAction } from "../../shared/renames.js";
import * as standard from "../../shared/standard-steps.js";
import { CREATE_NOCASE, ddl } from "../columns.js";
import { comment, createEnum, createTable, createView } from "../objects.js";
import * as searchDdl from "../search.js";
import { postgresSql } from "../sql/index.js";
import { columnSteps } from "./columns.js";
import { alterEnumSteps } from "./enums.js";

const { quoteName } = postgresSql;

/** Columns come before indexes, and indexes before foreign keys. They go in the opposite order. */
export function steps(changes: Changes): Step[] {
  const { after, enums, tables, views } = changes;
  return [
    ...preparations(changes),
    ...standard.dropViewSteps(ddl, changes),
    ...standard.dropSearchSteps(searchDdl, changes),
    ...standard
      .leavingForeignKeys(changes)
      .map(({ table, key }) => dropConstraint("foreign key", table, key)),
    ...standard.dropTableSteps(ddl, changes),
    ...tables.flatMap(dropConstraints),
    ...renameSteps(renames(changes)),
    ...tables.flatMap((table) => standard.renameColumnSteps(ddl, table)),
    ...enums.kept.flatMap(alterEnumSteps),
    ...enums.added.map((item) => step(`Create the enum ${item.sqlName}.`, createEnum(item))),
    ...tables.flatMap((table) => columnSteps(table, after)),
    ...enums.dropped.map(({ sqlName }) =>
      step(`Drop the enum ${sqlName}.`, [ddl.drop("TYPE", sqlName)]),
    ),
    ...standard.createTableSteps(changes, (table) => createTable(table, after)),
    ...tables.flatMap((table) => addConstraints(table, changes)),
    ...standard.addForeignKeySteps(ddl, changes),
    ...standard.createSearchSteps(searchDdl, changes),
    ...views.added.map((view) => step(`Create the view ${view.name}.`, createView(view))),
    { ...step("Bring the comments up to date.", comments(changes)), cosmetic: true },
  ];
}

function preparations({ tables, addedTables }: Changes): Step[] {
  const isNocase = (column: Column): boolean => column.collation === "nocase";
  const needsNocase =
    addedTables.some(({ columns }) => columns.some(isNocase)) ||
    tables.some(
      ({ addedColumns, keptColumns }) =>
        addedColumns.some(isNocase) ||
        keptColumns.some(({ before, after }) => isNocase(after) && !isNocase(before)),
    );
  const updates = tables.some(({ fills }) => fills.some((fill) => fill.source));
  return [
    // Never dropped, since a migration from another branch may rely on it.
    step("Create the collation behind nocase.", needsNocase ? [CREATE_NOCASE] : []),
    step(
      "Check deferred foreign keys at once: a table with checks pending cannot be altered.",
      updates ? ["SET CONSTRAINTS ALL IMMEDIATE"] : [],
    ),
  ];
}

function dropConstraint(kind: string, table: Table, { name }: { readonly name: string }): Step {
  return step(`Drop the ${kind} ${name}.`, [ddl.dropConstraint(table.name, name)]);
}

function dropConstraints({ original, keys, indexes, checks }: TableChanges): Step[] {
  return [
    ...checks.dropped.map((check) => dropConstraint("check", original, check)),
    ...indexes.dropped.map((index) =>
      standard.dropIndexStep(ddl, index, (_, dropIndex) => [
        ddl.alterTable(original.name, `DROP CONSTRAINT IF EXISTS ${quoteName(index.name)}`),
        dropIndex,
      ]),
    ),
    ...keys.dropped.map((key) => dropConstraint("primary key", original, key)),
  ];
}

/** Tables, types, indexes and keys can all stand in each other's way. */
function renames({ enums, tables }: Changes): RenameAction[] {
  const ofKind = (kind: "TYPE" | "INDEX") => (rename: Rename) => ({
    ...rename,
    kind: kind.toLowerCase(),
    statement: (from: string, to: string) =>
      `ALTER ${kind} ${quoteName(from)} RENAME TO ${quoteName(to)}`,
  });
  const constraints = ({ original, after, ...table }: TableChanges): RenameAction[] =>
    [...table.keys.renamed, ...table.checks.renamed, ...table.foreignKeys.renamed].map(
      (rename) => ({
        ...rename,
        kind: "constraint",
        statement: (from, to, last) =>
          ddl.alterTable(
            last ? after.name : original.name,
            `RENAME CONSTRAINT ${quoteName(from)} TO ${quoteName(to)}`,
          ),
      }),
    );
  return [
    ...enums.renamed.map(ofKind("TYPE")),
    ...standard.tableRenames(ddl, tables),
    ...tables.flatMap(({ indexes }) => indexes.renamed).map(ofKind("INDEX")),
    ...tables.flatMap(constraints),
  ];
}

function addConstraints({ after, keys, indexes, checks }: TableChanges, changes: Changes): Step[] {
  const enums = enumsOf(changes.after);
  const add = (summary: string, definition: string): Step =>
    step(summary, [ddl.alterTable(after.name, `ADD ${definition}`)], {
      mayFail: true,
      locks: true,
    });
  return [
    ...keys.added.map((key) => add(`Add the primary key ${key.name}.`, ddl.key(key))),
    ...indexes.added.map((index) => standard.createIndexStep(ddl, after, index, enums)),
    ...checks.added.map((check) => add(`Add the check ${check.name}.`, ddl.check(check, enums))),
  ];
}

function comments({ enums, tables, views }: Changes): string[] {
  const changed = (
    kind: Parameters<typeof comment>[0],
    path: readonly string[],
    { before, after }: Pair<{ readonly doc?: string }>,
  ): string[] => (before.doc === after.doc ? [] : [comment(kind, path, after.doc)]);
  return [
    ...enums.kept.flatMap((pair) => changed("TYPE", [pair.after.sqlName], pair)),
    ...tables.flatMap((table) => [
      ...changed("TABLE", [table.after.name], table),
      ...table.keptColumns.flatMap((pair) =>
        changed("COLUMN", [table.after.name, pair.after.name], pair),
      ),
    ]),
    ...views.kept.flatMap((pair) => changed("VIEW", [pair.after.name], pair)),
  ];
}
