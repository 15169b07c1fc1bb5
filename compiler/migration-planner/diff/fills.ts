import type { Fill, FillSource } from "../../changes/changes.js";
import { isMicroseconds } from "../../schema/describe-type.js";
import { columnsOf } from "../../schema/expression-tools.js";
import type { Constant, DatabaseValue, ValueType } from "../../schema/types.js";
import { databaseDefault, type Column, type Enums, type Table } from "../../snapshot/index.js";
import { neededFirst } from "../../util/collections.js";
import type { ColumnDiff } from "./columns.js";

export interface FillContext {
  readonly table: Table;
  readonly enums: Enums;
  /** The migration is being undone. */
  readonly undoing: boolean;
}

/** What existing rows get in new columns, and in columns that become required. */
export function fillsOf(columns: ColumnDiff, context: FillContext): Fill[] {
  const newlyRequired = columns.keptColumns
    .filter(({ before, after }) => isRequired(after) && !isFilled(before, after))
    .map(({ after }) => after);
  const fills = context.table.columns.flatMap((column): Fill[] => {
    const added = columns.addedColumns.includes(column);
    if (added ? fillsItself(column) : !newlyRequired.includes(column)) return [];
    const presentWith = column.group && keptInGroup(column, columns);
    if (presentWith?.length === 0) return [];
    const source = sourceOf(column, added, context);
    const mayFallShort = isRequired(column) && mayBeNull(source);
    return source || mayFallShort ? [{ column, added, source, presentWith, mayFallShort }] : [];
  });
  return inDependencyOrder(fills);
}

function isRequired(column: Column): boolean {
  return column.group?.required ?? !column.nullable;
}

function isFilled(before: Column, after: Column): boolean {
  return !before.nullable || (isRequired(before) && before.group?.depth === after.group?.depth);
}

function fillsItself(column: Column): boolean {
  if (column.computed || column.auto) return true;
  return !column.backfill && databaseDefault(column) !== undefined;
}

/** The columns that tell whether a row has the optional embedded field that `column` is in. */
function keptInGroup(column: Column, { keptColumns }: ColumnDiff): string[] {
  const path = column.field.slice(0, column.group?.depth);
  return keptColumns
    .map(({ after }) => after)
    .filter(({ field, computed }) => !computed && path.every((name, i) => field[i] === name))
    .map(({ name }) => name);
}

function sourceOf(column: Column, added: boolean, context: FillContext): FillSource | undefined {
  if (column.encrypted || column.computed) return undefined;
  if (column.backfill) return { kind: "backfill", expression: column.backfill };
  if (column.default) return { kind: "default", value: column.default };
  if (!context.undoing || !added || !isRequired(column)) return undefined;
  return { kind: "placeholder", value: placeholder(column.type, context.enums) };
}

function mayBeNull(source: FillSource | undefined): boolean {
  if (!source) return true;
  if (source.kind === "backfill") return source.expression.nullable;
  return source.value.kind === "constant" && source.value.value === null;
}

/** For the types whose blank value is not empty text, and is always the same. */
const BLANKS: Partial<Record<ValueType["kind"], Constant>> = {
  int: 0,
  long: 0,
  float: 0,
  bigint: "0",
  bool: false,
  datetime: new Date(0).toISOString(),
  date: "1970-01-01",
  time: "00:00:00",
  json: "{}",
  list: [],
};

function placeholder(type: ValueType, enums: Enums): DatabaseValue {
  if (type.kind === "uuid") return { kind: "uuid", version: 4 };
  return { kind: "constant", value: blankValue(type, enums) };
}

function blankValue(type: ValueType, enums: Enums): Constant {
  if (type.kind === "decimal") return type.scale === 0 ? "0" : `0.${"0".repeat(type.scale)}`;
  if (type.kind === "enum") return enums(type.name).members[0]?.name ?? null;
  if (isMicroseconds(type)) return "1970-01-01T00:00:00.000000Z";
  return BLANKS[type.kind] ?? "";
}

/** A backfill runs after those of the columns that it reads. In a circle, it reads a null. */
function inDependencyOrder(fills: readonly Fill[]): Fill[] {
  return neededFirst(fills, ({ source }) => {
    const reads = source?.kind === "backfill" ? columnsOf(source.expression) : [];
    return fills.filter(({ column }) => reads.includes(column.name));
  });
}
