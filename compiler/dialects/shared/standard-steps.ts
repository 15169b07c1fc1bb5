import type { Changes, TableChanges } from "../../changes/changes.js";
import { tableLoss } from "../../changes/losses.js";
import { step, type Statement, type Step, type StepDetails } from "../../changes/step.js";
import type { Dialect } from "../../contracts/dialect.js";
import type { Enums, ForeignKey, Index, Table } from "../../snapshot/index.js";
import { renameSteps, type RenameAction } from "./renames.js";
import type { StandardDdl } from "./standard-ddl.js";

export function dropViewSteps(ddl: StandardDdl, { views }: Changes): Step[] {
  return views.dropped.map(({ name }) => step(`Drop the view ${name}.`, [ddl.drop("VIEW", name)]));
}

export function dropTableSteps(ddl: StandardDdl, { droppedTables }: Changes): Step[] {
  return droppedTables.map((table) =>
    step(`Drop the table ${table.name}.`, [ddl.drop("TABLE", table.name)], {
      losses: [tableLoss(table)],
    }),
  );
}

export function createTableSteps(changes: Changes, create: (table: Table) => string[]): Step[] {
  return changes.addedTables.map((table) => step(`Create the table ${table.name}.`, create(table)));
}

type SearchDdl = Pick<Dialect, "createSearch" | "dropSearch">;

export function dropSearchSteps({ dropSearch }: SearchDdl, { searches }: Changes): Step[] {
  return searches.dropped.map(({ table, search }) =>
    step(`Drop the full-text index of ${table}.`, dropSearch(table, search)),
  );
}

export function createSearchSteps({ createSearch }: SearchDdl, changes: Changes): Step[] {
  return changes.searches.added.map(({ table, search }) =>
    step(`Create the full-text index of ${table}.`, createSearch(table, search), {
      locks: !changes.addedTables.some(({ name }) => name === table),
    }),
  );
}

/**
 * A plain unique index may be a UNIQUE constraint in a table that another tool made, so
 * `dropUnique` gives the statements that remove either.
 */
export function dropIndexStep(
  ddl: StandardDdl,
  index: Index,
  dropUnique: (columns: string[], dropIndex: string) => Statement[],
): Step {
  const columns = index.parts.flatMap(({ expression }) =>
    expression.kind === "column" ? expression.column : [],
  );
  const isPlainUnique = index.unique && !index.where && columns.length === index.parts.length;
  const statements = isPlainUnique
    ? dropUnique(columns, ddl.drop("INDEX IF EXISTS", index.name))
    : [ddl.drop("INDEX", index.name)];
  return step(`Drop the index ${index.name}.`, statements);
}

export function createIndexStep(
  ddl: StandardDdl,
  table: Table,
  index: Index,
  enums: Enums,
  mayFail = index.unique,
): Step {
  return step(`Create the index ${index.name}.`, [ddl.createIndex(table.name, index, enums)], {
    mayFail,
    locks: true,
  });
}

export function tableRenames(ddl: StandardDdl, tables: readonly TableChanges[]): RenameAction[] {
  return tables
    .filter(({ original, after }) => original.name !== after.name)
    .map(({ original, after }) => ({
      kind: "table",
      from: original.name,
      to: after.name,
      statement: (from, to) => ddl.renameTable(from, to),
    }));
}

export function renameColumnSteps(ddl: StandardDdl, table: TableChanges): Step[] {
  const { name } = table.after;
  return renameSteps(
    table.renamedColumns.map((rename) => ({
      ...rename,
      kind: `${name} column`,
      statement: (from, to) => ddl.renameColumn(name, from, to),
    })),
  );
}

/** The foreign keys to drop before any table, each with its table under the old name. */
export function leavingForeignKeys({
  tables,
  droppedTables,
}: Changes): { table: Table; key: ForeignKey }[] {
  return [
    ...tables.flatMap(({ original, foreignKeys }) =>
      foreignKeys.dropped.map((key) => ({ table: original, key })),
    ),
    // Those that point at a table which goes before their own.
    ...droppedTables.flatMap((table, index) =>
      table.foreignKeys
        .filter((key) => droppedTables.slice(0, index).some(({ name }) => name === key.table))
        .map((key) => ({ table, key })),
    ),
  ];
}

export function addForeignKeySteps(ddl: StandardDdl, { tables, addedTables }: Changes): Step[] {
  const add = ({ name }: Table, keys: readonly ForeignKey[], risks?: StepDetails): Step[] =>
    keys.map((key) =>
      step(`Add the foreign key ${key.name}.`, [ddl.addForeignKey(name, key)], risks),
    );
  const overRows = { mayFail: true, locks: true };
  return [
    ...addedTables.flatMap((table) => add(table, table.foreignKeys)),
    ...tables.flatMap(({ after, foreignKeys }) => add(after, foreignKeys.added, overRows)),
  ];
}
