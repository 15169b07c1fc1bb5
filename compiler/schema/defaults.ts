import type { ColumnField } from "./schema.js";
import type { DatabaseValue, DefaultValue } from "./types.js";

/** The default that a field asks of its column, which raw SQL and migrations get. */
export function columnDefaultOf(
  field: Pick<ColumnField, "default" | "columnDefault">,
): DatabaseValue | undefined {
  if (field.columnDefault !== undefined) return field.columnDefault ?? undefined;
  const value = field.default;
  return value?.kind === "id" || isPartial(value) ? undefined : value;
}

export function isPartial(value: DefaultValue | undefined): boolean {
  return value?.kind === "constant" && value.partial === true;
}
