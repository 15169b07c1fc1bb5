import type { TablePair } from "../../changes/match.js";
import { mapColumns } from "../../schema/expression-tools.js";
import type { Expression } from "../../schema/expression.js";
import { shorten } from "../../schema/shorten.js";
import type { Table } from "../../snapshot/index.js";

/** The new name of each table and column that stays, by its old name. */
export type NewNames = ReadonlyMap<
  string,
  { readonly table: string; readonly columns: ReadonlyMap<string, string> }
>;

/** Where something that is about to go waits, while another thing takes its name. */
export function asideName(name: string): string {
  return shorten(`dsm_old_${name}`);
}

export function newNames(pairs: readonly TablePair[]): NewNames {
  return new Map(
    pairs.map(({ before, after, columns }) => {
      const names = new Map(columns.pairs.map((pair) => [pair.before.name, pair.after.name]));
      const taken = new Set(after.columns.map(({ name }) => name.toLowerCase()));
      for (const { name } of columns.dropped) {
        names.set(name, taken.has(name.toLowerCase()) ? asideName(name) : name);
      }
      return [before.name, { table: after.name, columns: names }];
    }),
  );
}

/** The table as the database has it once the renames are done. Its columns keep their order. */
export function align(table: Table, names: NewNames): Table {
  const columnIn = (owner: string) => (column: string) =>
    names.get(owner)?.columns.get(column) ?? column;
  const own = columnIn(table.name);
  const rename = (expression: Expression): Expression => mapColumns(expression, own);
  return {
    ...table,
    name: names.get(table.name)?.table ?? table.name,
    columns: table.columns.map((column) => ({
      ...column,
      name: own(column.name),
      computed: column.computed && rename(column.computed),
    })),
    key: table.key && { ...table.key, columns: table.key.columns.map(own) },
    indexes: table.indexes.map((index) => ({
      ...index,
      parts: index.parts.map((part) => ({ ...part, expression: rename(part.expression) })),
      where: index.where && rename(index.where),
    })),
    checks: table.checks.map((check) => ({ ...check, expression: rename(check.expression) })),
    foreignKeys: table.foreignKeys.map((key) => ({
      ...key,
      columns: key.columns.map(own),
      // A dropped target must not pass for a new table of the same name.
      table: names.get(key.table)?.table ?? asideName(key.table),
      targetColumns: key.targetColumns.map(columnIn(key.table)),
    })),
  };
}
