import type { JsonDialect, JsonKind, JsonNode, JsonStep } from "../../contracts/json.js";
import { sql, type Sql } from "../../sql-text/fragment.js";
import { pathText } from "../shared/json-paths.js";

const TYPES: Readonly<Record<JsonKind, string>> = {
  object: "'object'",
  array: "'array'",
  string: "'text'",
  number: "'integer', 'real'",
  boolean: "'true', 'false'",
  null: "'null'",
};

/** More than any decimal has, which makes the result text. */
export const ANY_PRECISION = sql.lit(1000);

/** Not every version finds the end of a name that has `\"` in it. */
const pathOf = (steps: readonly JsonStep[]): Sql =>
  sql.lit(pathText(steps).replace(/\\./g, (escape) => (escape === '\\"' ? "\\u0022" : escape)));

const extract = ({ root, steps }: JsonNode): Sql => sql`(${root} -> ${pathOf(steps)})`;
const typeOf = ({ root, steps }: JsonNode): Sql => sql`json_type(${root}, ${pathOf(steps)})`;
const text = ({ root, steps }: JsonNode): Sql => sql`cast(${root} ->> ${pathOf(steps)} as text)`;

/** As it is written, since SQLite's own reading of a float can be off in the last bit. */
const numeral = (node: JsonNode): Sql => sql`trim(${extract(node)}, '"')`;

export const sqliteJson: JsonDialect = {
  document: (value) => value,
  extract,
  is: (node, kind) => sql`(${typeOf(node)} in (${sql.raw(TYPES[kind])}))`,
  size: (node) => sql`(select count(*) from json_each(${extract(node)}))`,
  items(node) {
    const list = extract(node);
    // The table has each item as a value of SQL's. Only a float must be looked up for its text.
    const item = sql`case when type in ('object', 'array') then value when type in ('null', 'true', 'false') then type when typeof(atom) = 'real' then ${list} -> key else json_quote(atom) end`;
    const array = sql`case ${typeOf(node)} when 'array' then ${list} end`;
    return sql`(select ${item} as item from json_each(${array}))`;
  },

  text,
  float: (node) => sql`dsm_number(${numeral(node)})`,
  decimal: (node, scale) =>
    sql`(case when ${numeral(node)} not glob '*[^0-9.e+-]*' then dsm_decimal_cast(${numeral(node)}, ${ANY_PRECISION}, ${sql.lit(scale)}) end)`,
  boolean: (node) => sql`(case ${typeOf(node)} when 'true' then 1 when 'false' then 0 end)`,
  instant: (node, digits) =>
    sql`(substr(dsm_instant(${text(node)}), 1, ${sql.lit(20 + digits)}) || 'Z')`,
};
