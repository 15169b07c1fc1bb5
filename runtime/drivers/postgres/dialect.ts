import type { ComparedType, Dialect } from "../../contracts/dialect.js";
import { sql, type Sql } from "../../sql-text/fragment.js";
import { quoteName, quoteText } from "../../sql-text/quote.js";
import { AVERAGE_PLACES } from "../../values/decimal.js";
import { likePattern } from "../shared/like-pattern.js";
import { arrayLiteral, encodeUntyped, postgresCodec } from "./codecs.js";
import { postgresComparison } from "./comparison.js";
import { classifyPostgresError } from "./failures.js";
import { postgresJson } from "./json.js";
import { postgresSearch } from "./search.js";
import { structureQueries } from "./structure.js";

/** The collation behind `nocase` sorts by language, and SQLite's by lower-case code point. */
function sortKey(value: Sql, type: ComparedType): Sql {
  return type.nocase ? sql`lower(${value} collate "C")` : value;
}

export const postgresDialect: Dialect = {
  name: "postgres",
  spelling: { name: quoteName, text: quoteText, parameter: (position) => `$${position}` },
  kysely: (library) => ({
    createAdapter: () => new library.PostgresAdapter(),
    createQueryCompiler: () => new library.PostgresQueryCompiler(),
    createIntrospector: (db) => new library.PostgresIntrospector(db),
  }),
  writeLock: sql` for no key update`,
  comparison: postgresComparison,
  json: postgresJson,
  search: postgresSearch,
  structureQueries,
  migrations: async () => (await import("./migrations.js")).migrations,
  insertLimits: { rows: 256, parameters: 65535 },
  noLimit: sql`all`,

  codec: postgresCodec,
  encodeUntyped,
  classify: classifyPostgresError,

  sortKey,

  packList: arrayLiteral,
  inList: (value, packed) => sql`${value} = any(${packed})`,
  packTuples: (tuples, columns) =>
    columns.map((_, at) => arrayLiteral(tuples.map((tuple) => tuple[at]))),
  inTuples(values, packed, table, columns) {
    // An empty array of a column gives a list its type, without its domain or its limits.
    const lists = columns.map(
      ({ column }, at) =>
        sql`coalesce(${packed[at]}, array(select coalesce(${sql.id(column)}, null) from ${sql.id(table)} limit 0))`,
    );
    // In FROM, unnest would spread a composite value over several columns.
    const items = lists.map((list) => sql`unnest(${list})`);
    return sql`(${sql.join(values)}) in (select ${sql.join(items)})`;
  },
  listHas: (list, items, quantifier) =>
    quantifier === "some" ? sql`${list} && ${items}` : sql`${list} @> ${items}`,

  textPattern: likePattern,
  matchesText(value, pattern, ignoreCase, { uncollated }) {
    // Every deterministic collation matches alike, but a trigram index serves only its own.
    const collation = sql.raw(uncollated ? '"default"' : '"C"');
    // ICU's root locale lowers letters as JavaScript does, so this is SQLite's `lowerCase`.
    const prepare = (text: Sql): Sql =>
      ignoreCase
        ? sql`replace(lower(${text}::text collate "und-x-icu"), 'ς', 'σ')`
        : sql`${text}::text collate ${collation}`;
    return sql`${prepare(value)} like ${prepare(pattern)} escape e'\\\\'`;
  },

  sum: (value) => sql`sum(${value})`,
  average(value, type) {
    if (type.type !== "decimal") return sql`sum(${value})::float8 / count(${value})`;
    // A quotient has as many places as its dividend, and with these it is never rounded twice.
    const places = type.scale + AVERAGE_PLACES;
    return sql`round(round(sum(${value}), ${sql.lit(places + 20)}) / count(${value}), ${sql.lit(places)})`;
  },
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
  overridesCounter: sql` overriding system value`,
  advanceCounter(table, column, id) {
    return sql`select setval(counter, id) from (
      select pg_get_serial_sequence(${quoteName(table)}, ${column})::regclass as counter,
        ${id}::bigint as id
    ) as given where id > coalesce(pg_sequence_last_value(counter), 0)`;
  },
};
