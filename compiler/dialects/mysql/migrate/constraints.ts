import type { Changes, TableChanges } from "../../../changes/changes.js";
import { step, type Step } from "../../../changes/step.js";
import { partColumns } from "../../../schema/expression-tools.js";
import { enumsOf, type ForeignKey, type Index, type Table } from "../../../snapshot/index.js";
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

/**
 * For a foreign key with no name, the server makes an index that is called after the first column. It
 * drops that index unasked once another could serve, such as the one of a key that is added again.
 */
export function keepIndexSteps({ original, indexes, foreignKeys }: TableChanges): Step[] {
  if (indexes.added.length + foreignKeys.added.length === 0) return [];
  const isServers = (index: Index): boolean => {
    const columns = partColumns(index);
    return (
      !index.unique &&
      [index.name, index.name.replace(/_\d+$/, "")].includes(columns[0] ?? "") &&
      original.foreignKeys.some((key) => key.columns.join() === columns.join())
    );
  };
  return original.indexes
    .filter((index) => isServers(index) && !indexes.dropped.some(({ name }) => name === index.name))
    .map((index) => {
      const actions = [`DROP INDEX ${quoteName(index.name)}`, `ADD ${indexDefinition(index)}`];
      const summary = `Keep the server from dropping the index ${index.name}.`;
      return { ...step(summary, alterTable(original.name, actions)), cosmetic: true };
    });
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
