import type { Column } from "../catalog/column.js";
import { sql, type Sql } from "../sql-text/fragment.js";

/** Whether the row may hold another value that is read as this parameter. */
export function mayBeStoredAlready({ lookalikes }: Column, parameter: unknown): boolean {
  return (
    lookalikes !== undefined && parameter !== null && (lookalikes.existFor?.(parameter) ?? true)
  );
}

/** Writing what a field already reads as leaves the stored value, with all that reading left out. */
export function unlessStoredAlready({ lookalikes }: Column, stored: Sql, given: Sql): Sql {
  if (!lookalikes) return given;
  return sql`case when ${lookalikes.readsAs(stored, given)} then ${stored} else ${given} end`;
}
