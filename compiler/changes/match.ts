import type {
  Column,
  DocumentField,
  DocumentType,
  EnumDefinition,
  Member,
  Snapshot,
  Table,
} from "../snapshot/index.js";
import { bySame, mapPairs, pairUp, reversed, swap, type Matched, type Pair } from "./pair-up.js";

/** Which thing of one snapshot is which thing of the next, whatever they are called. */
export interface Matching extends Pair<Snapshot> {
  readonly enums: Matched<EnumDefinition, EnumPair>;
  readonly tables: Matched<Table, TablePair>;
  /** Which types meet depends on the columns that hold them, so any two can be asked about. */
  readonly documentFields: (types: Pair<DocumentType>) => Matched<DocumentField>;
}

export interface EnumPair extends Pair<EnumDefinition> {
  readonly members: Matched<Member>;
}

export interface TablePair extends Pair<Table> {
  readonly columns: Matched<Column>;
}

export function match(before: Snapshot, after: Snapshot): Matching {
  const enums = matchNamed(before.enums, after.enums, ownName, (item) => item.sqlName);
  const tables = matchNamed(before.tables, after.tables, (table) => table.model, ownName);
  return {
    before,
    after,
    enums: mapPairs(enums, (pair) => ({
      ...pair,
      members: matchNamed(pair.before.members, pair.after.members, ownName, (m) => m.value),
    })),
    tables: mapPairs(tables, (pair) => ({ ...pair, columns: matchColumns(pair) })),
    documentFields: (types) =>
      matchNamed(types.before.fields, types.after.fields, ownName, ownName),
  };
}

/** The same pairs, for the way back. */
export function reverse({ before, after, enums, tables, documentFields }: Matching): Matching {
  return {
    before: after,
    after: before,
    enums: mapPairs(reversed(enums), (pair) => ({ ...pair, members: reversed(pair.members) })),
    tables: mapPairs(reversed(tables), (pair) => ({ ...pair, columns: reversed(pair.columns) })),
    documentFields: (types) => reversed(documentFields(swap(types))),
  };
}

function ownName(item: { readonly name: string }): string {
  return item.name;
}

/**
 * A `@was` decides first, then the name in the database, then the declared name. A `@was` that the
 * earlier snapshot already holds has done its work, and must not claim a newer thing of that name.
 */
function matchNamed<T extends { readonly was?: string }>(
  before: readonly T[],
  after: readonly T[],
  declaredName: (item: T) => string,
  databaseName: (item: T) => string,
): Matched<T> {
  const recordedHints = new Map(before.map((item) => [declaredName(item), item.was]));
  const newHint = (item: T): string | undefined =>
    recordedHints.get(declaredName(item)) === item.was ? undefined : item.was;
  return pairUp(before, after, [
    { before: declaredName, after: newHint },
    bySame(databaseName),
    bySame(declaredName),
    { before: databaseName, after: newHint },
  ]);
}

/** As `matchNamed`, but a column has a path, and any name along it may have a `@was`. */
function matchColumns({ before, after }: Pair<Table>): Matched<Column> {
  const path = ({ field, name }: Column): string => JSON.stringify(field.length > 0 ? field : name);
  const hintedPath = (column: Column): string | undefined => {
    if (!column.was) return undefined;
    const former = JSON.stringify(formerPath(column, before.columns));
    return former === path(column) ? undefined : former;
  };
  const hintedName = (column: Column): string | undefined => {
    const hint = column.was?.at(-1) ?? undefined;
    const recorded = before.columns.find((old) => hint !== undefined && path(old) === path(column));
    return recorded?.was?.at(-1) === hint ? undefined : hint;
  };
  return pairUp(before.columns, after.columns, [
    { before: path, after: hintedPath },
    bySame<Column>(ownName),
    bySame(path),
    { before: ownName, after: hintedName },
  ]);
}

function formerPath(column: Column, recorded: readonly Column[]): string[] {
  let candidates = recorded;
  return column.field.map((name, depth) => {
    const hint = column.was?.[depth];
    const isNew =
      hint != null &&
      candidates.some((old) => old.field[depth] === hint) &&
      !candidates.some((old) => old.field[depth] === name && old.was?.[depth] === hint);
    const former = isNew ? hint : name;
    candidates = candidates.filter((old) => old.field[depth] === former);
    return former;
  });
}
