import { codeTokens } from "../../sql-text/tokens.js";
import { mysqlSyntax } from "./sql-syntax.js";

/** A parameter, or a column of JSON_TABLE. The group is all that comes before the digit. */
const MILLISECONDS = /(\? AS DATETIME\(|DATETIME\((?=3\) PATH))3/g;

/** A cast to milliseconds would make a time that was read name another. */
export function unrounded(query: string): string {
  if (!query.includes("DATETIME(3)")) return query;
  const starts = new Set(codeTokens(query, mysqlSyntax).map(({ start }) => start));
  return query.replace(MILLISECONDS, (whole, before: string, at: number) =>
    starts.has(at) ? `${before}6` : whole,
  );
}
