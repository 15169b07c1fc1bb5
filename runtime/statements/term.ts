import { bindColumn, checkedAs, type Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { ComparedType } from "../contracts/dialect.js";
import type { DecimalType } from "../values/value-type.js";

/** For numbers of any size, such as sums: with this many digits, every database compares them exactly. */
export function wideDecimal(scale: number): DecimalType {
  return { type: "decimal", precision: 65, scale };
}

/**
 * What a derived term is made from: it checks, compares and decodes values as a column of `type`
 * does, and errors call it `path`.
 */
export function valuesOf(
  model: Model,
  path: readonly string[],
  type: ComparedType,
  nullable = true,
): Column {
  const layout = {
    kind: "column",
    index: -1,
    path,
    name: path.join("."),
    sqlName: "",
    // A datetime codec knows a column's own readings by this very object.
    definition: type as Column["definition"],
    nullable,
    inOptionalGroup: false,
    check: (value: unknown) => value,
    managed: undefined,
  } as const;
  return { ...bindColumn(layout, model.name, model.dialect, undefined), lookalikes: undefined };
}

/** For values that a caller gives in one type, and that the database compares in another. */
export function converting(
  model: Model,
  compared: Column,
  convert: (value: unknown) => unknown,
): Column {
  const converted = (value: unknown): unknown => checkedAs(model.name, compared, convert, value);
  return {
    ...compared,
    operand: (value) => compared.operand(converted(value)),
    bound: (value, sign) => compared.bound(converted(value), sign),
  };
}
