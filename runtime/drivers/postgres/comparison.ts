import type { ComparisonDialect, Conversion } from "../../contracts/comparison.js";
import { sql } from "../../sql-text/fragment.js";
import { countCharacters } from "../../values/check-scalars.js";
import { arrayLiteral } from "./codecs.js";

const PLAIN_TEXT = ["text", "character varying"];
const ONE_SPELLING = [...PLAIN_TEXT, "uuid", "double precision"];
/** So are the geometric types. */
const UNORDERED = [
  "xml",
  "json",
  "jsonpath",
  "pg_snapshot",
  "txid_snapshot",
  "xid",
  "cid",
  "aclitem",
];

/** The server has quoted the names. A type that takes no collation has none. */
type Facts = readonly [type: string, category: string, collation: string | null, exact: boolean];

export const postgresComparison: ComparisonDialect = {
  types: ["string", "uuid", "float"],
  // Beside a null, a domain's value has its base type.
  describe: (table, column) => sql`
    select json_build_array(format_type(pg_type.oid, -1), typcategory::text,
      case when typcollation <> 0 then pg_collation_for(sample::text) end, collisdeterministic)::text
    from (select (select coalesce(${sql.id(column)}, null) from ${sql.id(table)} limit 0) as sample) as given
    join pg_type on pg_type.oid = pg_typeof(sample)
    join pg_collation on pg_collation.oid = pg_collation_for(sample::text)::regcollation`,

  between(referenced, referring) {
    const [type, , collation, exact] = referenced as Facts;
    const conversion = conversionOf(referenced as Facts, referring as Facts);
    const converts = conversion && { conversion };
    if (exact && ONE_SPELLING.includes(type)) return { ...converts };
    const value = sql.raw(`item::${type}${collation === null ? "" : ` collate ${collation}`}`);
    return {
      ...converts,
      ranks: (values) => sql`select dense_rank() over (order by ${value})
        from unnest(${arrayLiteral(values)}::text[]) with ordinality as given (item, place)
        order by place`,
    };
  },

  sorting(description) {
    const [type, category] = description as Facts;
    if (category === "G" || UNORDERED.includes(type)) return "none";
    // It has an order, and no `<`.
    return type === "hstore" ? "apart" : undefined;
  },

  mayConvert(value, type, groups) {
    if (type.type !== "string") return type.type === "float";
    // A char(n) is read at its full width.
    return (
      groups || (type.length !== undefined && countCharacters(value as string) === type.length)
    );
  },
};

function conversionOf([type, category]: Facts, [given, kind]: Facts): Conversion | undefined {
  const isPlain = PLAIN_TEXT.includes(type);
  if (type === given || category !== kind || !["S", "N"].includes(kind)) return undefined;
  if (isPlain && PLAIN_TEXT.includes(given)) return undefined;
  return {
    name: type,
    loosens: !isPlain,
    column: (column) => sql`${column}::${sql.raw(type)}`,
    value(value) {
      if (given === "bpchar") return withoutPadding(value as string);
      return given === "real" ? Math.fround(value as number) : value;
    },
  };
}

function withoutPadding(text: string): string {
  let end = text.length;
  while (text[end - 1] === " ") end--;
  return text.slice(0, end);
}
