import type { Changes, TableChanges } from "../../../changes/changes.js";
import { step, type Step } from "../../../changes/step.js";
import { enumsOf, type ForeignKey, type Table } from "../../../snapshot/index.js";
import { renameSteps } from "../../shared/renames.js";
import { ddl } from "../columns.js";
import { hiddenColumnDefinitions, hiddenColumns, indexDefinition } from "../indexes.js";
import { alterTable } from "../objects.js";
import { mysqlSql } from "../sql/index.js";
import { addKeySteps, dropKeySteps } from "./primary-key.js";

const { quoteName } = mysqlSql;

const DROP_CHECK = "DROP /*M! CONSTRAINT */ /*!80016 CHECK */";

export function dropForeignKeyStep(table: Table, { name }: ForeignKey): Step {
  const action = `DROP FOREIGN KEY ${quoteName(name)}`;
  return step(`Drop the foreign key ${name}.`, alterTable(table.name, [action]));
}

export function dropConstraintSteps(table: TableChanges, changes: Changes): Step[] {
  const { original, indexes, checks } = table;
  const drop = (summary: string, actions: string[]): Step =>
    step(summary, alterTable(original.name, actions));
  return [
    ...checks.dropped.map(({ name }) =>
      drop(`Drop the check ${name}.`, [`${DROP_CHECK} ${quoteName(name)}`]),
    ),
    ...indexes.dropped.map((index) =>
      drop(`Drop the index ${index.name}.`, [
        `DROP INDEX ${quoteName(index.name)}`,
        ...hiddenColumns(index).map(({ name }) => `DROP COLUMN ${quoteName(name)}`),
      ]),
    ),
    ...dropKeySteps(table, changes),
  ];
}

export function renameIndexSteps({ after, indexes }: TableChanges): Step[] {
  return renameSteps(
    indexes.renamed.map((rename) => ({
      ...rename,
      kind: "index",
      statement: (from, to) =>
        ddl.alterTable(after.name, `RENAME INDEX ${quoteName(from)} TO ${quoteName(to)}`),
    })),
  );
}

export function addConstraintSteps(table: TableChanges, changes: Changes): Step[] {
  const { after, indexes, checks } = table;
  const add = (summary: string, actions: string[], mayFail = true): Step =>
    step(summary, alterTable(after.name, actions), { mayFail, locks: true });
  return [
    ...addKeySteps(table, changes),
    ...indexes.added.map((index) => {
      const hidden = hiddenColumnDefinitions(index, changes.after).map((c) => `ADD COLUMN ${c}`);
      const actions = [...hidden, `ADD ${indexDefinition(index)}`];
      return add(`Create the index ${index.name}.`, actions, index.unique || hidden.length > 0);
    }),
    ...checks.added.map((check) =>
      add(`Add the check ${check.name}.`, [`ADD ${ddl.check(check, enumsOf(changes.after))}`]),
    ),
  ];
}
