import type { JsonNode, JsonStep } from "../../contracts/json.js";
import { sql, type Sql } from "../../sql-text/fragment.js";

/** Patterns that guard a cast, which would otherwise fail the whole statement for one odd value. */
export const NUMERAL = sql.lit("^[+-]{0,1}[0-9]+([.][0-9]+){0,1}([eE][+-]{0,1}[0-9]+){0,1}$");
export const STARTS_WITH_DAY = sql.lit("^[0-9]{4}-[0-9]{2}-[0-9]{2}");

/** As in `$."look"[0]`. */
export function pathText(steps: readonly JsonStep[]): string {
  const spelt = steps.map((step) =>
    typeof step === "number" ? `[${step}]` : `.${JSON.stringify(step)}`,
  );
  return `$${spelt.join("")}`;
}

/** For a database that takes a lone value for an array of one. `read` is given no such help. */
export function onlyThroughArrays(
  { root, steps }: JsonNode,
  read: (node: JsonNode) => Sql,
  isArray: (value: Sql) => Sql,
): Sql {
  const guards = steps.flatMap((step, at) =>
    typeof step === "number" ? isArray(read({ root, steps: steps.slice(0, at) })) : [],
  );
  const value = read({ root, steps });
  if (guards.length === 0) return value;
  return sql`(case when ${sql.join(guards, sql` and `)} then ${value} end)`;
}
