import { describeType } from "../schema/describe-type.js";
import { qualifiedName, type Table } from "../snapshot/index.js";
import type { DroppedColumn, Fill } from "./changes.js";

export function tableLoss(table: Table): string {
  return `The model ${table.model} is dropped, with all its rows.`;
}

/** Undefined where nothing is lost: the values can be worked out, or a guard sees there are none. */
export function columnLoss(table: Table, dropped: DroppedColumn): string | undefined {
  const { column, successor } = dropped;
  if (column.computed || column.field.length === 0 || changesEncryption(dropped)) return undefined;
  if (!successor) return `${qualifiedName(table, column)} is dropped, with all its values.`;
  const name = qualifiedName(table, successor);
  if (successor.computed) return `${name} becomes computed, which replaces its stored values.`;
  const [from, to] = [describeType(column.type), describeType(successor.type)];
  return `${name} loses its values, because ${from} does not convert to ${to}.`;
}

export function changesEncryption({ column, successor }: DroppedColumn): boolean {
  if (!successor || successor.computed || column.computed) return false;
  return column.encrypted !== successor.encrypted;
}

export function fillLoss(table: Table, { column, source }: Fill): string | undefined {
  if (source?.kind !== "placeholder") return undefined;
  return `${qualifiedName(table, column)} comes back without its values: each row gets a blank one.`;
}
