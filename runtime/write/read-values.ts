// A new row may be a copy of one that was read, and its values may stand for others that are stored.
import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { Reader } from "../session/operation.js";
import { refuseMisleading } from "../statements/doubtful-keys.js";
import { valueAt } from "../statements/relation-conditions.js";

const SEVERAL_FORMS =
  "was read from numbers that are equal and are stored differently, such as 2.5 and 2.50, so it " +
  "is not known which to store. Store them alike, or give a decimal without the zeros at its end";

/**
 * Gives each parameter in `values` the form in which it was read, and returns the columns for which
 * only the table can tell. An upsert refuses nothing: it keeps a stored value that reads the same.
 */
export function restoreRead(
  model: Model,
  given: unknown,
  values: unknown[],
  merges: boolean,
): Column[] | undefined {
  let doubted: Column[] | undefined;
  for (const column of model.vetted) {
    const parameter = values[column.index];
    if (parameter == null) continue;
    const forms = column.lookalikes!.formsOf?.(parameter);
    if (forms?.length === 1) values[column.index] = forms[0];
    if (merges) continue;
    if (forms && forms.length > 1 && isAsRead(column, valueAt(given, column.path), parameter)) {
      throw model.invalid(column.path, SEVERAL_FORMS);
    }
    const doubt = column.lookalikes!.misleads?.(parameter);
    if (typeof doubt === "string") throw model.invalid(column.path, doubt);
    if (doubt) (doubted ??= []).push(column);
  }
  return doubted;
}

/** A decimal is read with all of its field's decimals, so one with fewer is the caller's own. */
function isAsRead({ definition }: Column, value: unknown, parameter: unknown): boolean {
  if (definition.type !== "decimal") return value === parameter;
  const isPadded = (each: unknown): boolean =>
    typeof each === "string" && each.split(".")[1]?.length === definition.scale;
  return [value].flat().every(isPadded);
}

/** For rows with the columns that `restoreRead` returned. */
export async function refuseMisleadingRows(
  scope: Reader,
  model: Model,
  rows: readonly {
    readonly values: readonly unknown[];
    readonly misleading?: readonly Column[] | undefined;
  }[],
): Promise<void> {
  for (const column of model.vetted) {
    const doubted = rows.filter(({ misleading }) => misleading?.includes(column));
    const parameters = new Set(doubted.map(({ values }) => values[column.index]));
    await refuseMisleading(scope, model, column, [...parameters]);
  }
}
