import { checkedAs } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { Scope } from "../session/scope.js";
import type { RawRow } from "../values/codec.js";
import { advanceCounter } from "../write/counter.js";
import { cascade, cascadeColumns } from "../write/soft-delete.js";
import { storedValueCheck } from "./bindings.js";
import type { WriteDefinition } from "./definition.js";

/** Inside the write's transaction, does what only the rows that it changed could tell. */
export async function followUp(
  scope: Scope,
  model: Model,
  { operation, follow = [] }: WriteDefinition,
  raws: readonly RawRow[],
): Promise<void> {
  const valueIn = (raw: RawRow, sqlName: string): unknown =>
    raw.at(follow.indexOf(sqlName) - follow.length);
  if (operation === "softDelete") {
    const keys = raws.map((raw) =>
      cascadeColumns(model).map(({ sqlName }) => valueIn(raw, sqlName)),
    );
    return cascade(scope, model, keys, "delete", new Date());
  }

  const columns = model.columnsOf(follow).map((column) => ({
    column,
    decode: model.dialect.codec(column.definition).decode,
    check: storedValueCheck(column),
  }));
  const rows = raws.map((raw) => {
    const values: unknown[] = [];
    for (const { column, decode, check } of columns) {
      const value = valueIn(raw, column.sqlName);
      if (value !== null)
        values[column.index] = checkedAs(
          model.name,
          column,
          (stored) => check(decode(stored)),
          value,
        );
    }
    return values;
  });
  await advanceCounter(scope, model, rows);
}
