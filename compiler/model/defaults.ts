import type { ColumnField } from "./schema.js";
import type { DatabaseValue } from "./types.js";

/** The default that a field asks of its column, which raw SQL and migrations get. */
export function columnDefaultOf(
  field: Pick<ColumnField, "default" | "columnDefault">,
): DatabaseValue | undefined {
  if (field.columnDefault !== undefined) return field.columnDefault ?? undefined;
  return field.default?.kind === "id" ? undefined : field.default;
}
