import type { ComparisonDialect } from "../../contracts/comparison.js";
import { sql, type Sql } from "../../sql-text/fragment.js";

const BY_CODE_POINT = /_(nopad|0900)_bin$/;
/** Read as text, and parsed to be compared. */
const PARSED = ["uuid", "inet4", "inet6"];

type Facts = readonly [type: string, characterSet: string | null, collation: string | null];

export const mysqlComparison: ComparisonDialect = {
  types: ["string", "uuid"],
  describe: (table, column) => sql`
    select concat(json_array(cast(data_type as char), character_set_name, collation_name))
    from information_schema.columns
    where table_schema = database() and table_name = ${table} and lower(column_name) = lower(${column})
    limit 1`,

  // These sort as they were declared, and compare as text.
  sorting: ([type]) => (type === "set" || type === "enum" ? "apart" : undefined),

  between(referenced) {
    const value = comparedAs(referenced as Facts);
    if (!value) return {};
    return {
      ranks: (values) => sql`select dense_rank() over (order by ${value})
        from json_table(${JSON.stringify(values.map(String))}, '$[*]' columns (
          place for ordinality, item longtext character set utf8mb4 path '$')) as given
        order by place`,
    };
  },
};

function comparedAs([type, characterSet, collation]: Facts): Sql | undefined {
  if (PARSED.includes(type)) return sql`cast(item as ${sql.raw(type)})`;
  if (!characterSet || !collation || BY_CODE_POINT.test(collation)) return undefined;
  const collated = (text: Sql): Sql =>
    sql`convert(${text} using ${sql.id(characterSet)}) collate ${sql.id(collation)}`;
  // A sort of the texts themselves pads them, and so cuts off the weights of their accents.
  const weights = (text: Sql): Sql => sql`weight_string(${collated(text)})`;
  const unpadded = sql`trim(trailing ${weights(sql`' '`)} from ${weights(sql`rtrim(item)`)})`;
  return sql`if(${collated(sql`'a '`)} = 'a', ${unpadded}, ${weights(sql`item`)})`;
}
