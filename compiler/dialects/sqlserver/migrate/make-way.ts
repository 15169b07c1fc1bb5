// SQL Server changes no column that anything rests on, and renames none that an expression reads.
import type { TableChanges } from "../../../changes/changes.js";
import {
  columnSet,
  droppedUniqueSets,
  indexedColumns,
  keysOf,
} from "../../../migration-planner/diff/constraints.js";
import { columnsOf } from "../../../schema/expression-tools.js";
import type { Expression } from "../../../schema/expression.js";
import { databaseDefault, type Column, type Index } from "../../../snapshot/index.js";
import { remake } from "../../shared/remake.js";

/** A table's changes, with whatever is in their way both dropped and added. */
export interface Work extends TableChanges {
  /** A column that is there gets IDENTITY, which only a new table can give it. */
  readonly isRebuilt: boolean;
  /** The columns that are altered, replaced or dropped, under their new names. */
  readonly altered: ReadonlySet<string>;
  /** Computed columns that are dropped before the renames, and made again. */
  readonly recomputed: readonly Column[];
  /** The columns of `before` whose default is dropped first. */
  readonly undefaulted: readonly Column[];
}

export function makeWay(tables: readonly TableChanges[]): Work[] {
  const works = new Map(tables.map((table) => [table.after.name, workOf(table)]));
  return [...works.values()].map((work) => ({
    ...work,
    foreignKeys: remake(
      work.foreignKeys,
      work.before.foreignKeys,
      work.after.foreignKeys,
      (key) => {
        if (key.columns.some((name) => work.altered.has(name))) return true;
        const target = works.get(key.table);
        return (
          target !== undefined && droppedUniqueSets(target).includes(columnSet(key.targetColumns))
        );
      },
    ),
  }));
}

function workOf(table: TableChanges): Work {
  const { original, before, after, keptColumns } = table;
  const isRebuilt = keptColumns.some((pair) => pair.after.auto && !pair.before.auto);
  const renamed = new Set(table.renamedColumns.map(({ to }) => to));
  const changed = keptColumns.filter(
    ({ aspects }) =>
      isRebuilt ||
      aspects.some((aspect) => ["type", "nullable", "auto", "computed"].includes(aspect)),
  );
  const altered = new Set([
    ...table.droppedColumns.map(({ column }) => column.name),
    ...changed.map((pair) => pair.after.name),
  ]);
  const isUpset = (expression: Expression | undefined): boolean =>
    expression !== undefined &&
    (isRebuilt || columnsOf(expression).some((name) => altered.has(name) || renamed.has(name)));
  const recomputed = keptColumns
    .map((pair) => pair.after)
    .filter(({ name, computed }) => computed && (altered.has(name) || isUpset(computed)));
  for (const { name } of recomputed) altered.add(name);

  const isIndexUpset = (index: Index): boolean => {
    const formulas = index.parts.map((part) => part.expression).filter((e) => e.kind !== "column");
    // The columns that hold its expressions are named after it.
    const isRenamed = table.indexes.renamed.some(({ from }) => from === index.name);
    return (
      indexedColumns(index).some((name) => altered.has(name)) ||
      [index.where, ...formulas].some(isUpset) ||
      (isRenamed && formulas.length > 0)
    );
  };
  // A default is named after its table and its column.
  const losesDefault = ({ name }: Column): boolean =>
    original.name !== after.name ||
    altered.has(name) ||
    renamed.has(name) ||
    keptColumns.some((pair) => pair.after.name === name && pair.aspects.includes("default"));
  return {
    ...table,
    isRebuilt,
    altered,
    recomputed,
    undefaulted: before.columns.filter((column) => databaseDefault(column) && losesDefault(column)),
    keys: remake(table.keys, keysOf(before), keysOf(after), ({ columns }) =>
      columns.some((name) => altered.has(name)),
    ),
    indexes: remake(table.indexes, before.indexes, after.indexes, isIndexUpset),
    checks: remake(table.checks, before.checks, after.checks, (check) => isUpset(check.expression)),
  };
}
