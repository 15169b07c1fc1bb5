import { parseInstant } from "../values/datetime.js";
import type { ValueType } from "../values/value-type.js";

/** With its zone, and no finer than a Date. */
const INSTANT = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d{1,3})?(Z|[+-]\d\d:\d\d)$/;

/**
 * Libraries that are handed a Kysely instance spell values as its bare driver wants them. Returns
 * the field's value for such a spelling, and anything else as it is, for the field's check to judge.
 */
export function fromDriverForm(field: ValueType, value: unknown): unknown {
  const { type, list, scalar } = field;
  if (scalar) return value;
  try {
    if (list) return typeof value === "string" ? JSON.parse(value) : value;
    if (type === "bool" && (value === 0 || value === 1)) return value === 1;
    if (
      field.type === "datetime" &&
      !field.precision &&
      typeof value === "string" &&
      INSTANT.test(value)
    )
      return parseInstant(value);
  } catch {
    // The check says what the field takes.
  }
  return value;
}
