import type { JsonDialect, JsonKind, JsonNode } from "../../contracts/json.js";
import { sql, type Sql } from "../../sql-text/fragment.js";
import { NUMERAL, onlyThroughArrays, pathText, STARTS_WITH_DAY } from "../shared/json-paths.js";
import { BY_CODE_POINT } from "./collations.js";

const TYPES: Readonly<Record<JsonKind, string>> = {
  object: "'OBJECT'",
  array: "'ARRAY'",
  string: "'STRING'",
  number: "'INTEGER', 'UNSIGNED INTEGER', 'DOUBLE', 'DECIMAL'",
  boolean: "'BOOLEAN'",
  null: "'NULL'",
};

/** MariaDB compares names as they are spelt, and other programs escape more than JavaScript does. */
function follow({ root, steps }: JsonNode): Sql {
  const plain = pathText(steps);
  const ascii = plain.replace(
    /[\u0080-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  const values = [...new Set([plain, ascii, ascii.replaceAll("/", "\\/")])].map(
    (path) => sql`json_extract(${root}, ${sql.lit(path)})`,
  );
  return values.length === 1 ? values[0]! : sql`coalesce(${sql.join(values)})`;
}

const hasKind = (value: Sql, kind: JsonKind): Sql =>
  sql`(json_type(${value}) in (${sql.raw(TYPES[kind])}))`;

const extract = (node: JsonNode): Sql =>
  onlyThroughArrays(node, follow, (value) => hasKind(value, "array"));

const unquoted = (node: JsonNode): Sql =>
  sql`(convert(json_unquote(${extract(node)}) using utf8mb4) collate ${BY_CODE_POINT})`;

/** In an UPDATE or a DELETE, a cast that would only warn is an error. */
const number = (node: JsonNode, type: string): Sql =>
  sql`(case when ${unquoted(node)} regexp ${NUMERAL} then cast(${unquoted(node)} as ${sql.raw(type)}) end)`;

export const mysqlJson: JsonDialect = {
  document: (value) => value,
  extract,
  is: (node, kind) => hasKind(extract(node), kind),
  size: (node) => sql`json_length(${extract(node)})`,
  items: (node) =>
    sql`json_table(case when ${hasKind(extract(node), "array")} then ${extract(node)} end, '$[*]' columns (item json path '$'))`,

  text: (node) => sql`(case when not ${hasKind(extract(node), "null")} then ${unquoted(node)} end)`,
  float: (node) => number(node, "double"),
  decimal: (node, scale) => number(node, `decimal(65, ${scale})`),
  boolean: (node) =>
    sql`(case when ${hasKind(extract(node), "boolean")} then ${unquoted(node)} = 'true' end)`,
  instant(node, digits) {
    const text = unquoted(node);
    const clock = sql.lit(`^[0-9-]{10}([T ][0-9:]+([.][0-9]{1,${digits}}){0,1}){0,1}`);
    // CONVERT_TZ would do this only for the years of a TIMESTAMP.
    const zone = sql`regexp_substr(concat(substr(${text}, 11), '+00'), '[+-][0-9:]+')`;
    const offset = sql`insert(rpad(replace(${zone}, ':', ''), 5, '0'), 4, 0, ':')`;
    return sql`(case when ${text} regexp ${STARTS_WITH_DAY} then cast(regexp_substr(${text}, ${clock}) as datetime(6)) - interval ${offset} hour_minute end)`;
  },
};
