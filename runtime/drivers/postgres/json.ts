import type { JsonDialect, JsonKind, JsonNode } from "../../contracts/json.js";
import { sql, type Sql } from "../../sql-text/fragment.js";
import { NUMERAL, onlyThroughArrays, STARTS_WITH_DAY } from "../shared/json-paths.js";

function follow({ root, steps }: JsonNode): Sql {
  return steps.reduce((value, step) => sql`(${value} -> ${sql.lit(step)})`, root);
}

const hasKind = (value: Sql, kind: JsonKind): Sql =>
  sql`(jsonb_typeof(${value}) = ${sql.lit(kind)})`;

const extract = (node: JsonNode): Sql =>
  onlyThroughArrays(node, follow, (value) => hasKind(value, "array"));

const ofKind = (node: JsonNode, kind: JsonKind): Sql =>
  sql`case when ${hasKind(extract(node), kind)} then ${extract(node)} end`;

/** With `->>` where it can be, as an index on a member has it. */
function plainText(node: JsonNode): Sql {
  const last = node.steps.at(-1);
  if (typeof last !== "string") return sql`(${extract(node)} #>> '{}')`;
  return sql`(${extract({ root: node.root, steps: node.steps.slice(0, -1) })} ->> ${sql.lit(last)})`;
}

function number(node: JsonNode, type: string): Sql {
  const text = plainText(node);
  return sql`(case when ${hasKind(extract(node), "number")} or ${text} ~ ${NUMERAL} then ${text}::${sql.raw(type)} end)`;
}

export const postgresJson: JsonDialect = {
  document: (value, isList) => (isList ? sql`to_jsonb(${value})` : sql`${value}::jsonb`),
  extract,
  is: (node, kind) => hasKind(extract(node), kind),
  size: (node, kind) =>
    kind === "array"
      ? sql`jsonb_array_length(${ofKind(node, kind)})`
      : sql`(select count(*) from jsonb_object_keys(${ofKind(node, kind)}))`,
  items: (node) => sql`(select jsonb_array_elements(${ofKind(node, "array")}) as item)`,

  text: (node) => sql`(${plainText(node)} collate "C")`,
  float: (node) => number(node, "float8"),
  decimal: (node, scale) => sql`round(${number(node, "numeric")}, ${sql.lit(scale)})`,
  boolean: (node) => sql`(${ofKind(node, "boolean")})::boolean`,
  instant(node, digits) {
    const text = plainText(node);
    const cut = sql`regexp_replace(${text}, ${sql.lit(`(?<=[.][0-9]{${digits}})[0-9]+`)}, '')`;
    return sql`(case when ${text} !~ ${STARTS_WITH_DAY} then null when substr(${text}, 11) ~ '[Z+-]' then ${cut}::timestamptz else ${cut}::timestamp at time zone 'UTC' end)`;
  },
};
