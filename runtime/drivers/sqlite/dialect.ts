import type { Dialect, TextMatch } from "../../contracts/dialect.js";
import { sql, type Sql } from "../../sql-text/fragment.js";
import { quoteName, quoteText } from "../../sql-text/quote.js";
import { AVERAGE_PLACES } from "../../values/decimal.js";
import { toHex } from "../../values/hex.js";
import { memberPairs, type ValueType } from "../../values/value-type.js";
import { encodeUntyped, isWideDecimal, sqliteCodec } from "./codecs.js";
import { sqliteComparison } from "./comparison.js";
import { classifySqliteError } from "./failures.js";
import { ANY_PRECISION, sqliteJson } from "./json.js";
import type { TryLock } from "./migrations.js";
import { likeToGlob } from "./query-functions-glob.js";
import { sqliteSearch } from "./search.js";
import { structureQueries } from "./structure.js";
import { unrounded } from "./unrounded.js";

function sortKey(value: Sql, type: ValueType): Sql {
  if (isWideDecimal(type)) return sql`dsm_decimal_key(${value})`;
  if (type.type !== "enum") return value;
  const ranks = memberPairs(type.members).map(
    ([, stored], rank) => sql`when ${sql.lit(stored)} then ${sql.lit(rank)}`,
  );
  return sql`case ${value} ${sql.join(ranks, sql` `)} end`;
}

/** An instant or a time as SQL text, with no zeros at the end of its fraction and with each number of them. */
function spellings(parameter: unknown, type: ValueType): string[] | undefined {
  const isText =
    type.type === "time" ? type.verbatim : type.type === "datetime" && type.stored === "sqlText";
  if (!isText || type.list) return undefined;
  const [, seconds, digits = ""] =
    /^((?:.{10} )?.{8})(?:\.(\d*?)0*)?$/.exec(String(parameter)) ?? [];
  if (seconds === undefined) return undefined;
  const lengths = Array.from({ length: 10 }, (_, length) => length).slice(digits.length);
  return lengths.length === 0
    ? undefined
    : lengths.map((length) => (length ? `${seconds}.${digits.padEnd(length, "0")}` : seconds));
}

function isFloating(type: ValueType): boolean {
  if (type.type === "decimal") return !isWideDecimal(type);
  return type.type === "float";
}

/** A parameter as JSON text from which `unpackItem` gets it back exactly. */
function packItem(value: unknown, type: ValueType): string {
  if (type.type === "bytes") return `"${toHex(value as Uint8Array)}"`;
  if (isFloating(type)) return `"${String(value)}"`;
  return typeof value === "string" ? JSON.stringify(value) : String(value);
}

function unpackItem(item: Sql, type: ValueType): Sql {
  if (type.type === "bytes") return sql`unhex(${item})`;
  return isFloating(type) ? sql`dsm_number(${item})` : item;
}

/** GLOB stands in for LIKE, which in SQLite ignores the case of ASCII letters. */
function globPattern(text: string, match: TextMatch): string {
  // A pattern that ends in its escape has been refused by now.
  if (match === "like") return likeToGlob(text, "\\")!;
  const literal = text.replace(/[*?[]/g, "[$&]");
  return `${match === "startsWith" ? "" : "*"}${literal}${match === "endsWith" ? "" : "*"}`;
}

function sum(value: Sql, type: ValueType): Sql {
  if (type.type === "float" || type.type === "int") return sql`sum(${value})`;
  return sql`dsm_sum(${value}, ${sql.lit(type.type === "decimal" ? type.scale : 0)})`;
}

export const sqliteDialect: Dialect = {
  name: "sqlite",
  spelling: { name: quoteName, text: quoteText, parameter: () => "?" },
  kysely: (library) => ({
    createAdapter: () => new library.SqliteAdapter(),
    createQueryCompiler: () => new library.SqliteQueryCompiler(),
    createIntrospector: (db) => new library.SqliteIntrospector(db),
  }),
  comparison: sqliteComparison,
  json: sqliteJson,
  search: sqliteSearch,
  structureQueries,
  migrations: async () => (await import("./migrations.js")).sqliteMigrations(),
  // There is no round trip to save, and RETURNING gives several rows in no promised order.
  insertLimits: { rows: 1, parameters: 32766 },
  searchesInOrder: true,
  noLimit: sql`-1`,

  codec: sqliteCodec,
  unrounded,
  encodeUntyped,
  classify: classifySqliteError,

  spellings,
  sortKey,
  collated: (value, { nocase }) => (nocase ? sql`(${value} collate nocase)` : value),

  packList: (values, type) => `[${values.map((value) => packItem(value, type)).join()}]`,
  inList: (value, packed, type) =>
    sql`${value} in (select ${unpackItem(sql`value`, type)} from json_each(${packed}))`,
  packTuples(tuples, columns) {
    const rows = tuples.map((tuple) => columns.map((type, at) => packItem(tuple[at], type)));
    return [`[${rows.map((items) => `[${items.join()}]`).join()}]`];
  },
  inTuples(values, [packed], _table, columns) {
    const items = columns.map((type, at) => unpackItem(sql`value ->> ${sql.lit(at)}`, type));
    return sql`(${sql.join(values)}) in (select ${sql.join(items)} from json_each(${packed}))`;
  },
  listHas(list, items, quantifier) {
    const held = sql`select value from json_each(${list})`;
    const wanted = sql`select value from json_each(${items})`;
    return quantifier === "some"
      ? sql`exists (${wanted} intersect ${held})`
      : sql`(${list} is not null and not exists (${wanted} except ${held}))`;
  },

  textPattern: globPattern,
  narrowsByLike: ({ nocase }) => nocase ?? false,
  matchesText: (value, pattern, ignoreCase) =>
    ignoreCase
      ? sql`dsm_lower(${value}) glob dsm_lower(${pattern})`
      : sql`${value} glob ${pattern}`,

  sum,
  average(value, type) {
    const [total, count] = [sum(value, type), sql`count(${value})`];
    if (type.type !== "decimal") return sql`dsm_number(${total}) / ${count}`;
    return sql`dsm_decimal_divide(${total}, ${count}, ${ANY_PRECISION}, ${sql.lit(type.scale + AVERAGE_PLACES)})`;
  },
  extreme(which, value, type) {
    const key = sortKey(value, type);
    if (key === value) return sql`${sql.raw(which)}(${value})`;
    // The value rides behind its key, and is cut off again.
    const text = type.type === "enum" ? sql`format('%09d', ${key})` : key;
    const found = sql`${sql.raw(which)}(${text} || ' ' || ${value})`;
    return sql`substr(${found}, instr(${found}, ' ') + 1)`;
  },

  // A transaction that may write holds the whole database from its start.
  rowLock: () => sql``,
};

/** For a database that others can open too. Each host has its own kind of lock. */
export function lockingMigrationsBy(tryLock: TryLock): Dialect {
  const migrations: Dialect["migrations"] = async () =>
    (await import("./migrations.js")).sqliteMigrations(tryLock);
  return { ...sqliteDialect, migrations };
}
