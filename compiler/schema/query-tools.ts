// Ways to look through checked expressions, the queries inside them included.
import type { ColumnExpression } from "./expression.js";
import type { AggregateTerm, QueryExpression as Value } from "./query-tree.js";

function isValue(node: object): node is Value {
  return "kind" in node && "nullable" in node;
}

/** The nearest expressions below a node, through whatever clauses lie between. */
export function childrenOf(node: object): Value[] {
  return Object.entries(node).flatMap(([key, child]: [string, unknown]) => {
    if (typeof child !== "object" || child === null || key === "type") return [];
    return isValue(child) ? child : childrenOf(child);
  });
}

/** A copy with `change` applied to each of `childrenOf`. */
export function mapChildren<Node extends object>(
  node: Node,
  change: (child: Value) => Value,
): Node {
  const mapped = (child: unknown): unknown => {
    if (typeof child !== "object" || child === null) return child;
    return isValue(child) ? change(child) : mapChildren(child, change);
  };
  if (Array.isArray(node)) return node.map(mapped) as Node;
  return Object.fromEntries(
    Object.entries(node).map(([key, child]) => [key, mapped(child)]),
  ) as Node;
}

export function columnsIn(value: Value): ColumnExpression[] {
  return value.kind === "column" ? [value] : childrenOf(value).flatMap(columnsIn);
}

export function hasSubquery(value: Value): boolean {
  return "query" in value || childrenOf(value).some(hasSubquery);
}

/** Those of this query, and not those of its subqueries. */
export function aggregatesIn(value: Value): AggregateTerm[] {
  if (value.kind === "inQuery") return aggregatesIn(value.operand);
  if (value.kind === "subquery" || value.kind === "exists") return [];
  const inner = childrenOf(value).flatMap(aggregatesIn);
  return value.kind === "aggregate" ? [value, ...inner] : inner;
}

/** Equal for expressions that are written alike. */
export function keyOf(value: Value): string {
  return JSON.stringify(value, (key, part: unknown) =>
    key === "nullable" || key === "scalar" ? undefined : part,
  );
}

/** Whether any `from` inside the node names that table. */
export function readsTable(node: object, table: string): boolean {
  if ("alias" in node && "source" in node && node.source === table) return true;
  return Object.values(node).some(
    (child: unknown) => typeof child === "object" && child !== null && readsTable(child, table),
  );
}

/** Whether it may come out differently each time that it is worked out. */
export function varies(value: Value): boolean {
  if (value.kind === "call" && value.name === "uuid") return true;
  return (value.kind === "construct" && value.varies) || childrenOf(value).some(varies);
}
