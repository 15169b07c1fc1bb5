import { spellType, type ColumnTypes } from "../../runtime/drivers/files/column-types.js";
import type { Schema } from "../model/schema.js";
import type { Column } from "../schema/index.js";

type TypedColumn = Pick<Column, "type" | "stored"> & { readonly encrypted?: boolean };

/** What `connect` tells a file backend, for the commands that open one without generated code. */
export function columnTypes({ models }: Schema): ColumnTypes {
  return new Map(
    [...models.values()].map(({ table, columns }) => [
      table,
      new Map(columns.map((field) => [field.column, spellColumn(field)])),
    ]),
  );
}

export function spellColumn({ type, stored, encrypted }: TypedColumn): string {
  const element = type.kind === "list" ? type.element : type;
  return spellType({ ...element, type: element.kind, list: element !== type, stored, encrypted });
}
