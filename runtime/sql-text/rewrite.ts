import { codeTokens, type SqlSyntax, type SqlToken } from "./tokens.js";

/** SQL as the compiler writes it, and what takes its place. In both, `COLUMN` is a quoted column. */
export type Rewrite = readonly [from: string, to: string];

const COLUMN = "COLUMN";

/** Applies the first rewrite that fits at each token, and so none inside a string, a name or a comment. */
export function rewriteSql(sql: string, syntax: SqlSyntax, rewrites: readonly Rewrite[]): string {
  const present = rewrites.filter(([from]) => sql.includes(from.split(COLUMN)[0]!));
  if (present.length === 0) return sql;
  const tokens = codeTokens(sql, syntax);
  let [result, done] = ["", 0];
  for (const { start } of tokens) {
    for (const [from, to] of present) {
      const [before = "", after] = from.split(COLUMN);
      if (start < done || !sql.startsWith(before, start)) continue;
      const column = after === undefined ? "" : columnAt(sql, tokens, start + before.length);
      const whole = before + column + (after ?? "");
      if (column === undefined || !sql.startsWith(whole, start)) continue;
      result += sql.slice(done, start) + to.split(COLUMN).join(column);
      done = start + whole.length;
    }
  }
  return result + sql.slice(done);
}

/** `"name"` or `"table"."name"`. */
function columnAt(sql: string, tokens: readonly SqlToken[], start: number): string | undefined {
  const at = tokens.findIndex((token) => token.start === start);
  if (tokens[at]?.kind !== "name") return undefined;
  const last = tokens[at + 1]?.text === "." ? tokens[at + 2] : tokens[at];
  return last?.kind === "name" ? sql.slice(start, last.end) : undefined;
}
