import type { PrintedStatement } from "../../../contracts/target-sql.js";

/** Gives hand-written SQL its placeholders. After `LIMIT` and `OFFSET` they must stand bare. */
export function bindNative(marked: string): PrintedStatement {
  const bindings: PrintedStatement["bindings"][number][] = [];
  let sql = "";
  for (const [at, piece] of marked.split(/(CAST\(\0\d+; AS SIGNED\)|\0\d+;)/).entries()) {
    if (at % 2 === 0) {
      sql += piece;
      continue;
    }
    const binding = Number(/\d+/.exec(piece));
    const isCount = /\b(?:LIMIT|OFFSET)\s+(?:[\d?]+\s*,\s*)?$/i.test(sql);
    const as = /OFFSET\s+$/i.test(sql) ? "offset" : "limit";
    bindings.push(isCount ? { of: binding, as } : binding);
    sql += isCount ? "?" : piece.replace(/\0\d+;/, "?");
  }
  return { sql, bindings };
}
