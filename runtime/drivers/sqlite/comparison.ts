import type { ComparisonDialect } from "../../contracts/comparison.js";
import { sql, type Sql } from "../../sql-text/fragment.js";
import { identity } from "../../util/objects.js";

type Facts = readonly [collation: string, affinity: "numeric" | "text" | "none"];

export const sqliteComparison: ComparisonDialect = {
  types: ["string", "uuid"],
  describe(table, column) {
    // No pragma gives a column's collation, but a UNION takes it from its first SELECT.
    const equates = (text: string): Sql => sql`(select count(*) = 1 from (
      select ${sql.id(table, column)} from ${sql.id(table)} where 0 union select 'a' union select ${sql.lit(text)}))`;
    // https://sqlite.org/datatype3.html#determination_of_column_affinity
    return sql`select json_array(
      case when ${equates("A")} then 'nocase' when ${equates("a ")} then 'rtrim' else 'binary' end,
      case when type like '%int%' then 'numeric'
        when type like '%char%' or type like '%clob%' or type like '%text%' then 'text'
        when type like '%blob%' or type in ('', 'ANY') then 'none' else 'numeric' end)
      from pragma_table_xinfo(${table}) where name = ${column} collate nocase`;
  },

  between(referenced, referring) {
    const [collation, affinity] = referenced as Facts;
    const [, given] = referring as Facts;
    const asReferenced = (value: Sql): Sql =>
      sql`cast(${affinity === "numeric" ? asNumber(value) : value} as text) collate ${sql.raw(collation)}`;
    const converts = affinity !== "none" && given !== affinity && given !== "numeric";
    const conversion = { name: affinity, loosens: true, column: asReferenced, value: identity };
    const ranked =
      affinity === "none" ? sql`value collate ${sql.raw(collation)}` : asReferenced(sql`value`);
    const ranks = (values: readonly unknown[]): Sql =>
      sql`select dense_rank() over (order by ${ranked})
        from json_each(${`[${values.map(asJson).join()}]`}) order by key`;
    return {
      ...(converts && { conversion }),
      ...((collation !== "binary" || affinity === "numeric") && { ranks }),
    };
  },

  // A column with no affinity keeps a number apart from its text.
  twinOf(value, { type }) {
    const number = type === "string" ? Number(value) : NaN;
    return Number.isFinite(number) && String(number) === value ? number : undefined;
  },

  // Affinities differ only over what looks like a number.
  mayConvert: (value, { type }) => type === "string" && Number.isFinite(Number(value)),
};

function asJson(value: unknown): string {
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

/** As a numeric column would store it: the comparison converts a text only if it is a number. */
function asNumber(value: Sql): Sql {
  return sql`iif(cast(${value} as numeric) = ${value}, cast(${value} as numeric), ${value})`;
}
