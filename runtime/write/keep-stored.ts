import type { Column } from "../catalog/column.js";
import { sql, type Sql } from "../sql-text/fragment.js";
import { finerDigits, readingOf } from "../values/date-reading.js";

/** The columns whose checked value is a key that was read: it is no stand-in for another value. */
export function exactColumns(columns: readonly Column[], checked: readonly unknown[]): Column[] {
  if (!checked.some((value) => value instanceof Date)) return [];
  return columns.filter(({ index, lookalikes, encode }) => {
    const value = checked[index];
    const reading = lookalikes && value instanceof Date ? readingOf(value) : undefined;
    if (!reading?.isKey) return false;
    // A column that is sent less than was read may well hold the rest.
    const { raw, origin } = reading;
    return raw === encode(value) || (!origin?.keepsSpelling && finerDigits(raw) === "");
  });
}

/** Whether the row may hold another value that is read as this parameter. */
export function mayBeStoredAlready({ lookalikes }: Column, parameter: unknown): boolean {
  if (parameter === null) return lookalikes?.readsAsNull === true;
  return lookalikes !== undefined && (lookalikes.existFor?.(parameter) ?? true);
}

/** Writing what a field already reads as leaves the stored value, with all that reading left out. */
export function unlessStoredAlready({ lookalikes }: Column, stored: Sql, given: Sql): Sql {
  if (!lookalikes) return given;
  return sql`case when ${lookalikes.readsAs(stored, given)} then ${stored} else ${given} end`;
}
