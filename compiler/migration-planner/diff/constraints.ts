import type { NamedDelta, TableChanges } from "../../changes/changes.js";
import { pairUp, type Pair } from "../../changes/pair-up.js";
import { columnsOf } from "../../schema/expression-tools.js";
import type { Expression } from "../../schema/expression.js";
import {
  enumsOf,
  type ForeignKey,
  type Index,
  type Key,
  type Snapshot,
  type Table,
} from "../../snapshot/index.js";
import type { ColumnDiff, DiffContext } from "./columns.js";

export type TableDiff = Omit<TableChanges, "foreignKeys">;

export function diffConstraints(
  { before, after }: Pair<Table>,
  columns: ColumnDiff,
  context: DiffContext,
): Pick<TableChanges, "keys" | "indexes" | "checks"> {
  const print = (expression: Expression, snapshot: Snapshot): string =>
    context.dialect.sql.expression(expression, enumsOf(snapshot));
  const isGone = (name: string): boolean => isDropped(columns, name);
  const isDisturbed = (expression: Expression): boolean =>
    columnsOf(expression).some((name) => isGone(name) || isRetyped(columns, name));
  return {
    keys: delta(keysOf(before), keysOf(after), context, {
      definition: (key) => key.columns,
      makesWay: (key) => key.columns.some(isGone),
    }),
    indexes: delta(before.indexes, after.indexes, context, {
      definition: ({ unique, parts, where, method, operators }, snapshot) => [
        [unique, method, operators],
        parts.map(({ expression, descending }) => [
          context.dialect.sql.indexPart(expression, enumsOf(snapshot)),
          descending,
        ]),
        where && print(where, snapshot),
      ],
      // Databases carry an index of plain columns through a change of type by themselves.
      makesWay: ({ parts, where }) =>
        (where !== undefined && isDisturbed(where)) ||
        parts.some(({ expression }) =>
          expression.kind === "column" ? isGone(expression.column) : isDisturbed(expression),
        ),
    }),
    checks: delta(before.checks, after.checks, context, {
      definition: (check, snapshot) => print(check.expression, snapshot),
      makesWay: (check) => isDisturbed(check.expression),
    }),
  };
}

/** A foreign key also makes way for a change at its other end. */
export function diffForeignKeys(
  table: TableDiff,
  tables: ReadonlyMap<string, TableDiff>,
  context: DiffContext,
): NamedDelta<ForeignKey> {
  const changes = (owner: TableDiff, names: readonly string[]): boolean =>
    names.some((name) => isDropped(owner, name) || isRetyped(owner, name));
  return delta(table.before.foreignKeys, table.after.foreignKeys, context, {
    definition: (key) => [
      [key.columns, key.table, key.targetColumns],
      [key.onDelete, key.onUpdate, key.deferred],
    ],
    makesWay: (key) => {
      const target = tables.get(key.table);
      if (changes(table, key.columns)) return true;
      if (!target) return false;
      const losesIndex = droppedUniqueSets(target).includes(columnSet(key.targetColumns));
      return losesIndex || changes(target, key.targetColumns);
    },
  });
}

/** The sets of columns that lose a key or a unique index, on which a foreign key may rest. */
export function droppedUniqueSets({ keys, indexes }: TableDiff): string[] {
  return [
    ...keys.dropped.map((key) => key.columns),
    ...indexes.dropped.filter((index) => index.unique).map(indexedColumns),
  ].map(columnSet);
}

export function columnSet(names: readonly string[]): string {
  return JSON.stringify(names.toSorted());
}

export function indexedColumns({ parts }: Index): string[] {
  return parts.flatMap((part) => columnsOf(part.expression));
}

export function keysOf({ key }: Table): Key[] {
  return key ? [key] : [];
}

function isDropped({ droppedColumns }: ColumnDiff, name: string): boolean {
  return droppedColumns.some(({ column }) => column.name === name);
}

function isRetyped({ keptColumns }: ColumnDiff, name: string): boolean {
  return keptColumns.some(({ after, aspects }) => after.name === name && aspects.includes("type"));
}

interface Comparison<T> {
  /** Everything but the name. */
  readonly definition: (item: T, snapshot: Snapshot) => unknown;
  readonly makesWay: (earlier: T) => boolean;
}

function delta<T extends { readonly name: string }>(
  before: readonly T[],
  after: readonly T[],
  snapshots: Pair<Snapshot>,
  { definition, makesWay }: Comparison<T>,
): NamedDelta<T> {
  const earlier = (item: T, name = ""): string | undefined =>
    makesWay(item) ? undefined : JSON.stringify([name, definition(item, snapshots.before)]);
  const later = (item: T, name = ""): string =>
    JSON.stringify([name, definition(item, snapshots.after)]);
  const { pairs, dropped, added } = pairUp(before, after, [
    { before: (item) => earlier(item, item.name), after: (item) => later(item, item.name) },
    { before: (item) => earlier(item), after: (item) => later(item) },
  ]);
  const renamed = pairs
    .map((pair) => ({ from: pair.before.name, to: pair.after.name }))
    .filter(({ from, to }) => from !== to);
  return { dropped, added, renamed };
}
