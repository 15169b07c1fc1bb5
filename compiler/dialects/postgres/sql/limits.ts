import { Unsupported } from "../../../contracts/target-sql.js";
import { columnsOf, nodesOf } from "../../../schema/expression-tools.js";
import type { Expression } from "../../../schema/expression.js";
import { childrenOf } from "../../../schema/query-tools.js";
import type { Join, QueryExpression } from "../../../schema/query-tree.js";

/** PostgreSQL runs a full join only by hashing or merging, which need an equality of the sides. */
export function canJoinFully({ on, alias }: Join): boolean {
  const isKey = (condition: QueryExpression): boolean => {
    if (condition.kind !== "operation") return false;
    if (condition.operator === "and") return condition.operands.some(isKey);
    if (condition.operator !== "=") return false;
    const sides = condition.operands.map((operand) => {
      const sources = sourcesOf(operand);
      if (sources.length === 0) return "neither";
      if (sources.every((source) => source === alias)) return "right";
      return sources.every((source) => source !== alias && source !== undefined) ? "left" : "both";
    });
    return sides.includes("left") && sides.includes("right");
  };
  return on !== undefined && isKey(on);
}

/** `undefined` stands for a part that may read any table. */
function sourcesOf(expression: QueryExpression): (string | undefined)[] {
  if (expression.kind === "column") return [expression.source];
  const isPlain = ["constant", "parameter", "cast", "call", "operation"].includes(expression.kind);
  return isPlain ? childrenOf(expression).flatMap(sourcesOf) : [undefined];
}

/** PostgreSQL works out a computed column's constant parts before it has given them a collation. */
export function vetForTable(expression: Expression): void {
  for (const node of nodesOf(expression)) {
    if (node.kind !== "call" && (node.kind !== "operation" || node.operator === "||")) continue;
    if (node.kind === "call" && node.name === "sql") continue;
    const hasText = node.operands.some(({ type }) => type.kind === "string");
    if (hasText && worksOnConstants(node)) {
      throw new Unsupported(
        "a text function or comparison of constants alone outside a query or view",
        node,
      );
    }
  }
}

/** An `in` compares its value with each candidate apart. */
function worksOnConstants(node: Expression): boolean {
  const isConstant = (each: Expression): boolean => columnsOf(each).length === 0;
  if (node.kind !== "operation" || node.operator !== "in") return isConstant(node);
  const [value, ...candidates] = node.operands;
  return isConstant(value!) && candidates.some(isConstant);
}
