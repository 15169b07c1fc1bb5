import type { ast } from "../../../grammar/index.js";
import { elementOf } from "../../schema/describe-type.js";
import type { ValueType } from "../../schema/types.js";
import type { PlacedColumn } from "../find-field.js";
import type { Context } from "../state/context.js";
import { checkTargets } from "../targets.js";

/** Whether the database can compare and order the column, as keys and indexes need. */
export function checkComparable(
  context: Context,
  { field, where }: PlacedColumn,
  use: string,
): boolean {
  if (!field.encrypted) return checkIndexable(context, where, field.type);
  context.report("encrypted-field", where, { field: field.name, use });
  return false;
}

export function checkIndexable(context: Context, where: ast.NodeBase, type: ValueType): boolean {
  const { kind } = elementOf(type);
  return checkTargets(
    context,
    where,
    ({ unindexableTypes }) => unindexableTypes.includes(kind) && `cannot index a \`${kind}\` value`,
    "Index a part of it, with an expression or a `@computed` field.",
  );
}

/** The stricter rule for the columns of keys and references. */
export function checkKeyColumns(
  context: Context,
  columns: readonly PlacedColumn[],
  use: string,
): boolean {
  const results = columns.map((column) => {
    const { name, type, secret } = column.field;
    if (type.kind !== "list" && !secret) return checkComparable(context, column, use);
    context.report("unusable-field", column.where, {
      field: name,
      is: secret ? "secret" : "a list",
      use,
    });
    return false;
  });
  return results.every(Boolean);
}

export function checkPartCount(context: Context, where: ast.NodeBase, count: number): void {
  checkTargets(
    context,
    where,
    ({ maxIndexParts: limit }) =>
      count > limit && `cannot index more than ${limit} columns together`,
    "Use fewer fields.",
  );
}
