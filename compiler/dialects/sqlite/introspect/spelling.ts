import {
  codeTokens,
  errorCodeOf,
  select,
  sqliteSyntax,
  unquote,
  type Executor,
} from "../../../../runtime/for-compiler.js";
import type { Spelling } from "../../../contracts/inspector.js";
import { affinityOf, type Affinity } from "../affinity.js";
import { sqliteSql } from "../sql/index.js";

const LITERAL = /^[\s(]*(?:[+-]?[\d.]+(?:e[+-]?\d+)?|'[^']*'|true|false|null)[\s)]*$/i;

/** Two spellings are the same where they have the same tokens, or compile to the same program. */
export function spelling(executor: Executor): Spelling {
  async function resultOf(sql: string): Promise<string | undefined> {
    try {
      return JSON.stringify(await select(executor, sql));
    } catch (error) {
      if (isRefusal(error)) return undefined;
      throw error;
    }
  }

  async function same(a: string, b: string, asQuery: (sql: string) => string): Promise<boolean> {
    if (plainTokens(a) === plainTokens(b)) return true;
    const result = await resultOf(asQuery(a));
    return result !== undefined && result === (await resultOf(asQuery(b)));
  }

  return {
    sameType: async (a, b) => affinityOf(a) === affinityOf(b),
    sameCollation,
    sameExpression(a, b, { table, type }) {
      if (type !== undefined && LITERAL.test(a) && LITERAL.test(b)) {
        return same(a, b, (literal) => `SELECT ${asStored(literal, affinityOf(type))}`);
      }
      return same(a, b, (sql) => `EXPLAIN SELECT (${sql}) FROM ${sqliteSql.quoteName(table)}`);
    },
    sameQuery: (a, b) => same(a, b, (query) => `EXPLAIN ${query}`),
  };
}

export function sameCollation(a = "BINARY", b = "BINARY"): boolean {
  return foldCase(a) === foldCase(b);
}

/** SQLite ignores the case of ASCII letters in names, and of no others. */
export function foldCase(name: string): string {
  return name.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

/** The SQL is at fault, not the file. */
export function isRefusal(error: unknown): boolean {
  return errorCodeOf(error).startsWith("SQLITE_ERROR");
}

/** What a column makes of a value: `'0'`, `0.0` and `false` are all one to an integer. */
function asStored(literal: string, affinity: Affinity): string {
  if (affinity === "BLOB") return `quote(${literal})`;
  const cast = `CAST(${literal} AS ${affinity === "TEXT" ? "TEXT" : "NUMERIC"})`;
  const whole = `iif(${cast} = CAST(${cast} AS INTEGER), CAST(${cast} AS INTEGER), ${cast})`;
  return `quote(iif(${cast} = ${literal}, ${affinity === "TEXT" ? cast : whole}, ${literal}))`;
}

function plainTokens(sql: string): string {
  const texts = codeTokens(sql, sqliteSyntax).map((token) =>
    token.kind === "string" ? token.text : foldCase(unquote(token)),
  );
  return JSON.stringify(texts);
}
