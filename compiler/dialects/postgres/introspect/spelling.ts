import { selectTexts, type Executor } from "../../../../runtime/for-compiler.js";
import type { Spelling } from "../../../contracts/inspector.js";
import { postgresSql } from "../sql/index.js";

/** Classes of SQLSTATE: the SQL names something that is not there, or holds a bad value. */
const REFUSED = /^(42(?!501)|22|0A|3F)/;

/**
 * PostgreSQL rewrites the SQL that it stores, so the server is asked to rewrite both sides:
 * EXPLAIN prints a query in one spelling, and neither runs it nor needs the right to write.
 */
export function spelling(executor: Executor): Spelling {
  const plans = new Map<string, string | undefined>();

  async function planOf(query: string): Promise<string | undefined> {
    if (!plans.has(query)) plans.set(query, await explain(executor, query));
    return plans.get(query);
  }

  async function same(a: string, b: string, asQuery: (sql: string) => string): Promise<boolean> {
    if (a === b) return true;
    const plan = await planOf(asQuery(a));
    return plan !== undefined && plan === (await planOf(asQuery(b)));
  }

  return {
    sameType: (a, b) => same(a, b, (type) => `SELECT CAST(NULL AS ${type})`),
    sameCollation: (a = "default", b = "default") => a === b,
    sameExpression(a, b, { table, type }) {
      const name = postgresSql.quoteName(table);
      // The table's columns, without its partitions, policies and privileges.
      const rows = `json_populate_recordset(NULL::${name}, '[]') AS ${name}`;
      return same(a, b, (sql) => `SELECT ${type ? `CAST((${sql}) AS ${type})` : sql} FROM ${rows}`);
    },
    sameQuery: (a, b) => same(a, b, (query) => query),
  };
}

async function explain(executor: Executor, query: string): Promise<string | undefined> {
  try {
    const lines = await selectTexts(executor, `EXPLAIN (VERBOSE, COSTS OFF) ${query}`);
    return lines.filter((line) => !line.startsWith("Query Identifier:")).join("\n");
  } catch (error) {
    if (error instanceof Error && "code" in error && REFUSED.test(String(error.code))) {
      return undefined;
    }
    throw error;
  }
}
