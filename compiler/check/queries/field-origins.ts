import { nodesOf } from "../../schema/expression-tools.js";
import type { Expression, Origin } from "../../schema/expression.js";
import { childrenOf } from "../../schema/query-tools.js";
import type { DerivedField, View } from "../../schema/query.js";
import type { Table } from "./context.js";

/** Printed in the same way by a query and by an index, wherever text is bare in them. */
const TEXT_TESTS = ["=", "<>", "<", "<=", ">", ">=", "in"];

export function originsOfField(field: DerivedField, table?: Table): readonly Origin[] | undefined {
  if (table?.kind === "view") return (table as View).fixedSql ? field.origins : [{ opaque: true }];
  const { collation, native } = field;
  const formulas = table?.indexes.flatMap(({ parts, where }) => [
    ...parts.map(({ expression }) => expression),
    ...(where ? [where] : []),
  ]);
  const inFormula = formulas?.flatMap(nodesOf).some((node) => worksOn(node, field));
  if (!collation && !native && !inFormula) return undefined;
  return [{ collation, native, inFormula: inFormula || undefined }];
}

function worksOn(node: Expression, { column, stored }: DerivedField): boolean {
  if (node.kind === "call" && node.name === "sql") return false;
  if (node.kind === "operation") {
    if (node.operator === "isNull" || (!stored && TEXT_TESTS.includes(node.operator))) return false;
  }
  return childrenOf(node).some((child) => child.kind === "column" && child.column === column);
}
