import type { Changes, TableChanges } from "../../../changes/changes.js";
import { indexedColumns, keysOf } from "../../../migration-planner/diff/constraints.js";
import { columnsOf } from "../../../schema/expression-tools.js";
import type { ForeignKey, Index } from "../../../snapshot/index.js";
import { remake } from "../../shared/remake.js";
import { hiddenColumns } from "../indexes.js";
import { hasIndexUnder } from "../layout.js";

/**
 * MySQL carries less through a change than other databases do. It renames no check or foreign key,
 * nor a column that an expression reads, and changes no column that a foreign key rests on.
 * What stands in the way is dropped and added again.
 */
export function makeWay(changes: Changes): Changes {
  const tables = new Map(changes.tables.map((table) => [table.after.name, withinTable(table)]));
  const blocks = (table: TableChanges | undefined, columns: readonly string[]): boolean =>
    table !== undefined && disturbsForeignKey(table, columns);
  return {
    ...changes,
    tables: [...tables.values()].map((table) => ({
      ...table,
      foreignKeys: remake(
        table.foreignKeys,
        table.before.foreignKeys,
        table.after.foreignKeys,
        (key: ForeignKey, isRenamed) =>
          isRenamed ||
          followsTable(key, table) ||
          blocks(table, key.columns) ||
          blocks(tables.get(key.table), key.targetColumns),
      ),
    })),
  };
}

/** A name that the server could have made up changes along with its table's. */
function followsTable({ name }: ForeignKey, { original, after }: TableChanges): boolean {
  return original.name !== after.name && name.startsWith(`${original.name}_ibfk_`);
}

function withinTable(table: TableChanges): TableChanges {
  const { before, after } = table;
  const renamed = new Set(table.renamedColumns.map(({ to }) => to));
  const rewritten = new Set(table.keptColumns.filter((c) => c.rewritten).map((c) => c.after.name));
  const readsRenamed = (index: Index): boolean =>
    hiddenColumns(index).some(({ computed }) => columnsOf(computed!).some((c) => renamed.has(c)));
  const keys = remake(table.keys, keysOf(before), keysOf(after), (key) =>
    key.columns.some((name) => rewritten.has(name)),
  );
  return {
    ...table,
    keys,
    indexes: remake(
      table.indexes,
      before.indexes,
      after.indexes,
      (index, isRenamed) =>
        (isRenamed && hiddenColumns(index).length > 0) ||
        readsRenamed(index) ||
        indexedColumns(index).some((name) => rewritten.has(name)),
    ),
    checks: remake(
      table.checks,
      before.checks,
      after.checks,
      (check, isRenamed) => isRenamed || columnsOf(check.expression).some((c) => renamed.has(c)),
    ),
  };
}

function disturbsForeignKey(table: TableChanges, columns: readonly string[]): boolean {
  const { before, keys, indexes } = table;
  const staying = {
    key: keys.dropped.length === 0 ? before.key : undefined,
    indexes: before.indexes.filter((index) => !indexes.dropped.includes(index)),
  };
  return (
    !hasIndexUnder(staying, columns) ||
    table.renamedColumns.some(({ to }) => columns.includes(to)) ||
    table.keptColumns.some(
      ({ after, aspects }) =>
        columns.includes(after.name) && aspects.some((aspect) => aspect !== "default"),
    )
  );
}
