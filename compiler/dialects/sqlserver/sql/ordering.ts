import { childrenOf } from "../../../schema/query-tools.js";
import type { Ordering, QueryExpression } from "../../../schema/query-tree.js";
import { caseWhen, infix, type Sql } from "../../shared/sql/fragment.js";
import { comparable } from "./comparisons.js";
import type { Printer } from "./printer.js";
import { bareColumn, exactValues } from "./text.js";

/** A value as a column of a result, or as what to group by. A column keeps its collation. */
export function outputOf(node: QueryExpression, printer: Printer): Sql {
  if (node.kind === "column" && node.collation) return bareColumn(node);
  return exactValues([node], printer)[0]!;
}

/** T-SQL refuses to group or sort by a constant, which would change nothing. */
function varies(node: QueryExpression): boolean {
  const isMadeOfParts = ["constant", "operation", "call", "case", "cast"].includes(node.kind);
  return !isMadeOfParts || childrenOf(node).some(varies);
}

/** JSON functions and lists are subqueries here too. */
export function hasSubquery(text: string): boolean {
  return /\bSELECT\b/.test(text.replace(/'[^']*'|\[[^\]]*\]/g, ""));
}

export function groupKeys(keys: readonly QueryExpression[], printer: Printer): string[] {
  return keys
    .filter(varies)
    .map((key) => (key.kind === "column" ? bareColumn(key) : outputOf(key, printer)).text);
}

/** Nulls sort before every value, and there is no NULLS LAST. */
export function sortKeys(orderBy: readonly Ordering[], printer: Printer): string[] {
  const keys = new Map<string, string>();
  // A key may be given only once.
  const add = ({ text }: Sql, descending: boolean): void => {
    if (!keys.has(text)) keys.set(text, descending ? `${text} DESC` : text);
  };
  for (const { expression, descending, nullsFirst } of orderBy) {
    if (!varies(expression)) continue;
    const [key] = comparable([expression], "order", printer) as [Sql];
    if (expression.nullable && nullsFirst === descending) {
      add(caseWhen([[infix(key, "IS", "NULL"), 1]], 0), nullsFirst);
    }
    add(key, descending);
  }
  return [...keys.values()];
}
