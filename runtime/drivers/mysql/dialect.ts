import type { ComparedType, Dialect } from "../../contracts/dialect.js";
import { sql, type Sql } from "../../sql-text/fragment.js";
import { backquoteName } from "../../sql-text/quote.js";
import { rewriteSql } from "../../sql-text/rewrite.js";
import { AVERAGE_PLACES } from "../../values/decimal.js";
import { memberPairs, type EnumMembers } from "../../values/value-type.js";
import type { WritingDialect } from "../../write/writer.js";
import { likePattern } from "../shared/like-pattern.js";
import { encodeUntyped, mysqlCodec } from "./codecs.js";
import { BY_CODE_POINT, NOCASE } from "./collations.js";
import { mysqlComparison } from "./comparison.js";
import { classifyMysqlError } from "./failures.js";
import { mysqlJson } from "./json.js";
import { inTuples, listAt, MOST_PARAMETERS, PackedList, packTuples, quoteText } from "./lists.js";
import { bytesOf } from "./lookalikes.js";
import { mysqlSearch } from "./search.js";
import { mysqlSyntax } from "./sql-syntax.js";
import { structureQueries } from "./structure.js";
import { mysqlWriter } from "./write/index.js";

// Each database runs only its own kind of comment.
const FOR_SHARE = "/*M! lock in share mode */ /*!80017 for share */";

const kysely: Dialect["kysely"] = ({ MysqlAdapter, MysqlIntrospector, MysqlQueryCompiler }) => {
  /** Older versions of Kysely leave a backslash in a literal as it is. */
  class QueryCompiler extends MysqlQueryCompiler {
    protected override sanitizeStringLiteral(value: string): string {
      return quoteText(value).slice(1, -1);
    }
  }

  /** Or Kysely would run a statement with RETURNING, where a server has that, and drop its rows. */
  class Adapter extends MysqlAdapter {
    override get supportsReturning(): boolean {
      return true;
    }
  }

  return {
    createAdapter: () => new Adapter(),
    createQueryCompiler: () => new QueryCompiler(),
    createIntrospector: (db) => new MysqlIntrospector(db),
  };
};

function storedTexts(members: EnumMembers): Sql {
  return sql.join(memberPairs(members).map(([, stored]) => sql.lit(stored)));
}

function sortKey(value: Sql, type: ComparedType): Sql {
  // An ENUM column sorts as declared, but compares as text.
  if (type.type === "enum") return sql`nullif(field(${value}, ${storedTexts(type.members)}), 0)`;
  if (!type.nocase) return value;
  // Lowers A to Z alone: read as Thai, no other byte has a case.
  return sql`convert(lower(convert(${bytesOf(value)} using tis620)) using binary)`;
}

/** A hash of all that the collation compares, which for some leaves out the spaces at the end. */
function tellsApart(value: Sql, { type }: ComparedType): Sql | undefined {
  if (type === "bytes") return sql`sha2(${value}, 256)`;
  if (type !== "string") return undefined;
  const text = sql`concat(${value})`;
  return sql`sha2(weight_string(if(${text} = concat(${value}, ' '), rtrim(${text}), ${text})), 256)`;
}

/**
 * The binary collation knows fewer letters. As in JavaScript, İ keeps its dot. A capital sigma
 * never becomes a final one here, so the two small ones count as the same.
 */
function lowered(text: Sql): Sql {
  const dotted = sql`replace(convert(${text} using utf8mb4), '\u0130', 'i\u0307')`;
  return sql`replace(lower(${dotted} collate ${NOCASE}), '\u03c2', '\u03c3') collate ${BY_CODE_POINT}`;
}

const listHas: Dialect["listHas"] = (list, items, quantifier, { type }) => {
  if (type !== "float") {
    return sql`${sql.raw(quantifier === "some" ? "json_overlaps" : "json_contains")}(${list}, ${items})`;
  }
  // To MariaDB's JSON functions, numbers less than 1e-12 apart are equal.
  const floats = (array: Sql): Sql =>
    sql`json_table(${array}, '$[*]' columns (place for ordinality, item double path '$'))`;
  const found = sql`(select count(distinct dsm_wanted.place) from ${floats(list)} as dsm_held
    join ${floats(items)} as dsm_wanted on dsm_wanted.item = dsm_held.item)`;
  return quantifier === "some"
    ? sql`${found} > 0`
    : sql`(${list} is not null and ${found} = json_length(${items}))`;
};

export const mysqlDialect: WritingDialect = {
  name: "mysql",
  spelling: { name: backquoteName, text: quoteText, parameter: () => "?" },
  kysely,
  writeLock: sql` for update`,
  comparison: mysqlComparison,
  json: mysqlJson,
  search: mysqlSearch,
  structureQueries,
  migrations: async () => (await import("./migrations.js")).migrations,
  insertLimits: { rows: 256, parameters: MOST_PARAMETERS },
  noLimit: sql`18446744073709551615`,
  writer: mysqlWriter,
  keepStored: (key) => sql`on duplicate key update ${key} = ${key}`,

  codec: mysqlCodec,
  unrounded: (query) =>
    rewriteSql(query, mysqlSyntax, [
      ["? AS DATETIME(3)", "? AS DATETIME(6)"],
      // A column of JSON_TABLE.
      ["DATETIME(3) PATH", "DATETIME(6) PATH"],
    ]),
  encodeUntyped,
  classify: classifyMysqlError,
  typed: (list) => sql`/*!80017 cast( */ ${list} /*!80017 as json) */`,

  sortKey,
  tellsApart,
  collated: (value, { nocase }) =>
    nocase ? sql`(convert(${value} using utf8mb4) collate ${NOCASE})` : value,
  orderNullable(key, descending, nullsFirst) {
    const item = descending ? sql`${key} desc` : key;
    // Null is the least value here.
    if (nullsFirst !== descending) return item;
    return sql`${key} is ${sql.raw(nullsFirst ? "not null" : "null")}, ${item}`;
  },

  packList: (values, type) => new PackedList(values, [type]),
  inList: (value, packed) => sql`${value} in ${listAt(packed)}`,
  packTuples,
  inTuples,
  listHas,

  textPattern: likePattern,
  narrowsByLike: ({ nocase }, ignoreCase) => nocase ?? !ignoreCase,
  matchesText: (value, pattern, ignoreCase) =>
    ignoreCase
      ? sql`${lowered(value)} like ${lowered(pattern)}`
      : sql`${value} like convert(${pattern} using utf8mb4) collate ${BY_CODE_POINT}`,

  sum: (value) => sql`sum(${value})`,
  average(value, type) {
    if (type.type !== "decimal") return sql`cast(sum(${value}) as double) / count(${value})`;
    // A quotient is cut off four places past its dividend, and rounding needs one more.
    return sql`round(sum(${value}) * 1.0 / count(${value}), ${sql.lit(type.scale + AVERAGE_PLACES)})`;
  },
  extreme(which, value, type) {
    const of = (key: Sql): Sql => sql`${sql.raw(which)}(${key})`;
    const key = sortKey(value, type);
    if (type.type === "enum") return sql`elt(${of(key)}, ${storedTexts(type.members)})`;
    if (!type.nocase) return of(value);
    // The value rides behind its key, and is cut off again.
    const found = of(sql`concat(${key}, x'00', ${bytesOf(value)})`);
    return sql`convert(substring_index(${found}, x'00', -1) using utf8mb4)`;
  },

  rowLock({ mode, wait }) {
    const waiting = { wait: "", skip: " skip locked", fail: " nowait" }[wait];
    return sql.raw(` ${mode === "share" ? FOR_SHARE : "for update"}${waiting}`);
  },
};
