import type { ComparedType, Dialect } from "../../contracts/dialect.js";
import { sql, type Sql } from "../../sql-text/fragment.js";
import { quoteName, quoteText } from "../../sql-text/quote.js";
import { countCharacters, decimalPartsOf } from "../../values/check-scalars.js";
import type { ValueType } from "../../values/value-type.js";
import { compareCaseless } from "../shared/caseless.js";
import { likePattern } from "../shared/like-pattern.js";
import { arrayLiteral, encodeUntyped, postgresCodec } from "./codecs.js";
import { classifyPostgresError } from "./failures.js";
import { postgresSearch } from "./search.js";
import { structureQueries } from "./structure.js";

/** The collation behind `nocase` sorts by language, and SQLite's by lower-case code point. */
function sortKey(value: Sql, type: ComparedType): Sql {
  return type.nocase ? sql`lower(${value} collate "C")` : value;
}

/** A value that does not fit equals no stored one, but as part of a row it is rounded or refused. */
function fitsColumn(value: unknown, type: ValueType): boolean {
  if (type.type === "string") return countCharacters(value as string) <= (type.length ?? Infinity);
  if (type.type !== "decimal") return true;
  const { whole, fraction } = decimalPartsOf(value);
  return fraction.length <= type.scale && whole.length <= type.precision - type.scale;
}

export const postgresDialect: Dialect = {
  name: "postgres",
  spelling: { name: quoteName, text: quoteText, parameter: (position) => `$${position}` },
  kysely: (library) => ({
    createAdapter: () => new library.PostgresAdapter(),
    createQueryCompiler: () => new library.PostgresQueryCompiler(),
    createIntrospector: (db) => new library.PostgresIntrospector(db),
  }),
  search: postgresSearch,
  structureQueries,
  migrations: async () => (await import("./migrations.js")).migrations,
  insertLimits: { rows: 256, parameters: 65535 },
  noLimit: sql`all`,

  codec: postgresCodec,
  encodeUntyped,
  classify: classifyPostgresError,

  sortKey,
  // ICU at the strength of `dsm_nocase`.
  compareNocase: compareCaseless,

  packList: arrayLiteral,
  inList: (value, packed) => sql`${value} = any(${packed})`,
  packTuples: (tuples, columns) =>
    JSON.stringify(
      tuples
        .filter((tuple) => columns.every((type, at) => fitsColumn(tuple[at], type)))
        .map((tuple) => Object.fromEntries(columns.map(({ column }, at) => [column, tuple[at]]))),
    ),
  inTuples(values, packed, table, columns) {
    // A null of the table's row type gives each value its column's type, whatever that is.
    const rowType = sql`(select dsm_row from ${sql.id(table)} as dsm_row limit 0)`;
    const names = sql.join(columns.map(({ column }) => sql.id(column)));
    return sql`(${values}) in (select ${names} from json_populate_recordset(${rowType}, ${packed}))`;
  },
  listHas: (list, items, quantifier) =>
    quantifier === "some" ? sql`${list} && ${items}` : sql`${list} @> ${items}`,

  textPattern: likePattern,
  matchesText(value, pattern, ignoreCase) {
    // ICU's root locale lowers letters as JavaScript does, so this is SQLite's `lowerCase`.
    const prepare = (text: Sql): Sql =>
      ignoreCase
        ? sql`replace(lower(${text}::text collate "und-x-icu"), 'ς', 'σ')`
        : sql`${text}::text collate "C"`;
    return sql`${prepare(value)} like ${prepare(pattern)} escape e'\\\\'`;
  },

  sum: (value) => sql`sum(${value})`,
  extreme(which, value, type) {
    const hasAggregate = !type.nocase && !["bool", "uuid", "bytes"].includes(type.type);
    if (hasAggregate) return sql`${sql.raw(which)}(${value})`;
    const direction = sql.raw(which === "min" ? "asc" : "desc");
    return sql`(array_agg(${value} order by ${sortKey(value, type)} ${direction} nulls last))[1]`;
  },

  rowLock({ mode, wait }, table) {
    const waiting = { wait: "", skip: " skip locked", fail: " nowait" }[wait];
    return sql` for ${sql.raw(mode)} of ${table}${sql.raw(waiting)}`;
  },
  advanceCounter(table, column, id) {
    return sql`select setval(counter, id) from (
      select pg_get_serial_sequence(${quoteName(table)}, ${column})::regclass as counter,
        ${id}::bigint as id
    ) as given where id > coalesce(pg_sequence_last_value(counter), 0)`;
  },
};
