import { sql, type Sql } from "../../sql-text/fragment.js";
import type { Lookalikes } from "../../values/codec.js";
import type { JsonType } from "../../values/value-type.js";

/** JSON's null is read as SQL's. `holds` is true where a stored value is the one and a parameter the other. */
export function jsonNull(
  { shape }: JsonType,
  holds: (stored: Sql, given: Sql) => Sql,
): Lookalikes | undefined {
  // A typed document that is null is a decode error, which writing null must be able to repair.
  if (shape) return undefined;
  return {
    lossOf: (raw) => (raw === "null" ? "is JSON's null, which is read as no value" : undefined),
    readsAsNull: true,
    existFor: (parameter) => parameter === null,
    readsAs: (stored, given) => sql`(${holds(stored, given)})`,
  };
}
