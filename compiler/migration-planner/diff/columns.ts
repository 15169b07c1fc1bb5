import { isDeepStrictEqual } from "node:util";
import type { Aspect, ColumnChanges, EnumChanges, TableChanges } from "../../changes/changes.js";
import { canConvert, staysReadable, type Converted } from "../../changes/conversion.js";
import { keyRenamesOf } from "../../changes/key-renames.js";
import type { Matching, TablePair } from "../../changes/match.js";
import type { Pair } from "../../changes/pair-up.js";
import type { Dialect } from "../../contracts/dialect.js";
import { columnsOf } from "../../schema/expression-tools.js";
import { enumNameOf, named, type Column, type Snapshot, type Table } from "../../snapshot/index.js";
import { conversionOf, enumPairOf } from "./enums.js";

export interface DiffContext extends Pair<Snapshot> {
  readonly dialect: Dialect;
  readonly matching: Matching;
  readonly enums: EnumChanges;
}

export type ColumnDiff = Pick<
  TableChanges,
  "renamedColumns" | "droppedColumns" | "addedColumns" | "keptColumns"
>;

export function diffColumns(pair: TablePair, aligned: Table, context: DiffContext): ColumnDiff {
  const alignedColumn = (column: Column): Column =>
    aligned.columns[pair.before.columns.indexOf(column)] ?? column;
  const pairs = pair.columns.pairs.map(({ after }) => ({
    before: named(aligned.columns, after.name),
    after,
  }));
  const compared = pairs.filter(keepsValues).map((columns) => compare(columns, context));
  const keptColumns = withoutStaleComputed(compared);
  const replaced = pairs.filter(({ after }) => !keptColumns.some((kept) => kept.after === after));
  return {
    renamedColumns: pair.before.columns
      .map((column) => ({ from: column.name, to: alignedColumn(column).name }))
      .filter(({ from, to }) => from !== to),
    droppedColumns: [
      ...pair.columns.dropped.map((column) => ({ column: alignedColumn(column) })),
      ...replaced.map(({ before, after }) => ({ column: before, successor: after })),
    ].sort((a, b) => Number(!a.column.computed) - Number(!b.column.computed)),
    addedColumns: pair.after.columns.filter(
      (column) => !keptColumns.some((kept) => kept.after === column),
    ),
    keptColumns,
  };
}

/** Whether the later column can take over what the earlier one holds. */
export function keepsValues({ before, after }: Pair<Column>): boolean {
  if (after.computed && !before.computed) return false;
  if (before.encrypted || after.encrypted) return before.encrypted === after.encrypted;
  return canConvert(before.type, after.type);
}

/** A computed column is made anew when it, or a column that it reads, changes. */
function withoutStaleComputed(columns: readonly ColumnChanges[]): ColumnChanges[] {
  const isSettled = (name: string): boolean =>
    columns.some(({ after, aspects }) => after.name === name && !aspects.includes("type"));
  const fresh = columns.filter(
    ({ after, aspects }) =>
      !after.computed ||
      (!aspects.includes("type") &&
        !aspects.includes("computed") &&
        columnsOf(after.computed).every(isSettled)),
  );
  return fresh.length === columns.length ? fresh : withoutStaleComputed(fresh);
}

function compare(pair: Pair<Column>, context: DiffContext): ColumnChanges {
  const { before, after } = pair;
  const { dialect } = context;
  const old = dialect.columnSql(before, context.before);
  const next = dialect.columnSql(after, context.after);
  const name = dialect.sql.quoteName(after.name);
  const conversion = conversionOf(pair, context.matching);
  const keyRenames = keyRenamesOf(pair, context.matching);
  let converted: Converted = { value: name, unfit: [] };
  if (keyRenames) converted = dialect.renameKeys(name, keyRenames);
  else if (!after.encrypted && !holdsSameValues(pair, context)) {
    converted = dialect.convert(pair, conversion, context);
  }
  const rewritten = converted.value !== name;
  const differs: Record<Aspect, boolean> = {
    type: rewritten || old.type !== next.type || old.collation !== next.collation,
    limits: converted.unfit.length > 0 || old.impliedCheck !== next.impliedCheck,
    ciphertext: after.encrypted === true && !staysReadable(conversion),
    nullable: before.nullable !== after.nullable,
    default: old.default !== next.default,
    auto: before.auto !== after.auto,
    computed: old.computed !== next.computed,
  };
  const aspects = (Object.keys(differs) as Aspect[]).filter((aspect) => differs[aspect]);
  return { before, after, aspects, converted, rewritten };
}

function holdsSameValues(pair: Pair<Column>, { dialect, enums }: DiffContext): boolean {
  const { before, after } = pair;
  if (before.native?.[dialect.target] !== after.native?.[dialect.target]) return false;
  if (enumPairOf(pair, enums.kept)) return before.type.kind === after.type.kind;
  if (enumNameOf(after.type) !== undefined) return false;
  return isDeepStrictEqual(before.type, after.type) && before.stored === after.stored;
}
