import type { Executor } from "../../../../runtime/for-compiler.js";
import type { Spelling } from "../../../contracts/inspector.js";
import { quoteName, unquoteText } from "../sql/literals.js";

const SYNONYMS: Readonly<Record<string, string>> = {
  ...{ integer: "int", bool: "tinyint(1)", boolean: "tinyint(1)", numeric: "decimal" },
  ...{ dec: "decimal", real: "double", "double precision": "double", character: "char" },
};
const STRING = /'(?:[^'\\]|\\[^]|'')*'/g;
const LITERAL = new RegExp(`^\\(?(?:_\\w+ ?)?(${STRING.source}|-?[\\d.]+(?:e[+-]?\\d+)?)\\)?$`);
const ASTRAL = /[\u{10000}-\u{10FFFF}]/gu;
const STAMP = / on update (current_timestamp)(?:\((\d?)\))?$/i;
/** Classes of SQLSTATE: the SQL names something that is not there, or holds a bad value. */
const REFUSED = /^(42|22|21|HY000)/;

/**
 * The server rewrites the SQL that it stores, so it is asked to rewrite both sides: the note that
 * EXPLAIN leaves has a query in one spelling, and nothing is written.
 */
export function spelling(executor: Executor): Spelling {
  async function same(a: string, b: string, asQuery: (sql: string) => string): Promise<boolean> {
    if (a === b) return true;
    // The note has question marks in their place.
    if (String(a.match(ASTRAL)) !== String(b.match(ASTRAL))) return false;
    const note = await explain(executor, asQuery(a));
    return note !== undefined && note === (await explain(executor, asQuery(b)));
  }

  return {
    sameType: async (a, b) => plainType(a) === plainType(b),
    // With none expected, the column has its table's. Ours name one for each server.
    sameCollation: (a, b = "") =>
      a === undefined ||
      plainCollation(a)
        .split(/[\s`]+/)
        .includes(plainCollation(b)),
    async sameExpression(a, b, { table, type }) {
      if (stampOf(a) !== stampOf(b)) return false;
      const [one, other] = [a.replace(STAMP, ""), b.replace(STAMP, "")];
      const values = type === undefined ? [] : [one, other].map((sql) => literalValue(sql, type));
      if (values[0] !== undefined && values[1] !== undefined) {
        return values[0] === values[1] || values[0].replace(ASTRAL, "?") === values[1];
      }
      return same(one, other, (sql) => `SELECT ${sql} AS value FROM ${quoteName(table)}`);
    },
    sameQuery: (a, b) => same(a, b, (query) => query),
  };
}

async function explain(executor: Executor, query: string): Promise<string | undefined> {
  const sql = `EXPLAIN /*M! EXTENDED */ /*!80017 FORMAT = TRADITIONAL */ ${query}\n; SHOW WARNINGS`;
  try {
    const { rows } = await executor.describe({ sql, writes: false }, []);
    const note = rows.find(([, code]) => Number(code) === 1003)?.[2];
    return note === undefined ? undefined : String(note);
  } catch (error) {
    if (REFUSED.test((error as { sqlState?: string }).sqlState ?? "")) return undefined;
    throw error;
  }
}

function stampOf(sql: string): string | undefined {
  const [stamp, , digits] = STAMP.exec(sql) ?? [];
  return stamp && (digits || "0");
}

/** The catalogue has a question mark for each character past U+FFFF. */
function plainType(type: string): string {
  const members = /^(enum|set)\s*\(/i.test(type) ? type.match(STRING) : undefined;
  if (members) {
    return JSON.stringify([type[0]?.toLowerCase(), members.map(unquoteText)]).replace(ASTRAL, "?");
  }
  return type
    .toLowerCase()
    .replace(/\s*([(,])\s*|\s+(?=\))/g, "$1")
    .replace(/^(double precision|\w+)/, (name) => SYNONYMS[name] ?? name)
    .replace(/ (character set|charset|collate) \w+| signed\b/g, "")
    .replace(/^(?!tinyint\(1\))(\w*int|year)\(\d+\)/, "$1")
    .replace(/^(datetime|timestamp|time)\(0\)/, "$1")
    .replace(/^decimal(?:\((\d+)\))?(?!\()/, (_, digits = "10") => `decimal(${digits},0)`)
    .replace(/^(char|binary|bit)$/, "$1(1)");
}

function plainCollation(name: string): string {
  return name.toLowerCase().replace(/\butf8_/, "utf8mb3_");
}

/** What a column makes of a literal: `'1.50'` and `1.5` are one to a decimal. */
function literalValue(sql: string, type: string): string | undefined {
  const literal = LITERAL.exec(sql)?.[1];
  if (literal === undefined) return undefined;
  const text = literal.startsWith("'") ? unquoteText(literal) : literal;
  if (/^(double|float|real)/i.test(type)) return String(Number(text));
  const hasFraction = /^(\w*int|dec|numeric|datetime|time)/i.test(type) && text.includes(".");
  return hasFraction ? text.replace(/\.?0*$/, "") : text;
}
