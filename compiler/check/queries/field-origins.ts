import { nodesOf } from "../../schema/expression-tools.js";
import type { Expression, Origin } from "../../schema/expression.js";
import { childrenOf } from "../../schema/query-tools.js";
import type { DerivedField, View } from "../../schema/query.js";
import type { Table } from "./context.js";

/** Printed in the same way by a query and by an index, wherever text is bare in them. */
const TEXT_TESTS = ["=", "<>", "<", "<=", ">", ">=", "isDistinct", "in"];

export function originsOfField(field: DerivedField, table?: Table): readonly Origin[] | undefined {
  if (table?.kind === "view") return (table as View).fixedSql ? field.origins : [{ opaque: true }];
  const { collation, native } = field;
  const formulas = table?.indexes.flatMap(({ parts, where }) => [
    ...parts.map(({ expression }) => expression),
    ...(where ? [where] : []),
  ]);
  const uses = formulas?.flatMap(nodesOf).filter((node) => reads(node, field)) ?? [];
  const inFormula = uses.some((node) => worksOn(node, field)) || undefined;
  const inNullSafeTest =
    uses.some((node) => node.kind === "operation" && node.operator === "isDistinct") || undefined;
  const origin = { collation, native, inFormula, inNullSafeTest };
  return Object.values(origin).some(Boolean) ? [origin] : undefined;
}

function reads(node: Expression, { column }: DerivedField): boolean {
  return childrenOf(node).some((child) => child.kind === "column" && child.column === column);
}

function worksOn(node: Expression, { stored }: DerivedField): boolean {
  if (node.kind !== "operation") return node.kind !== "call" || node.name !== "sql";
  return node.operator !== "isNull" && (!!stored || !TEXT_TESTS.includes(node.operator));
}
