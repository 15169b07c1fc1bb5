// Pieces of query trees, for the rewrites to build with.
import { constantOf } from "../../../schema/expression-tools.js";
import type { ColumnExpression } from "../../../schema/expression.js";
import { mapChildren } from "../../../schema/query-tools.js";
import type { Join, QueryExpression, Select, SelectCore } from "../../../schema/query-tree.js";
import type { ValueType } from "../../../schema/types.js";

const ONE = constantOf(1, { kind: "int" });

export function verbatimNode(text: string, type: ValueType): QueryExpression {
  const operands = [constantOf(text, { kind: "string" })];
  return { kind: "call", name: "sql", operands, type, nullable: true };
}

export function coreOf(
  values: readonly QueryExpression[],
  from: readonly Join[],
  where?: QueryExpression,
): SelectCore {
  const outputs = (values.length > 0 ? values : [ONE]).map((expression, at) => ({
    name: `c${at}`,
    expression,
  }));
  return { kind: "core", distinct: false, outputs, from, where, groupBy: [] };
}

/** The rows of each, one after another. */
export function selectOf(first: SelectCore, ...rest: SelectCore[]): Select {
  const body = rest.reduce<Select["body"]>(
    (left, right) => ({ kind: "set", operator: "union", all: true, left, right }),
    first,
  );
  return { kind: "select", with: [], body, orderBy: [] };
}

/** Parts in which `change` gives nothing stay the same objects, and so keep their place in the source. */
export function replaceColumns<Node extends object>(
  node: Node,
  change: (column: ColumnExpression) => QueryExpression | undefined,
): Node {
  let changes = 0;
  const visit = (value: QueryExpression): QueryExpression => {
    const before = changes;
    const changed = value.kind === "column" ? change(value) : mapChildren(value, visit);
    if (value.kind === "column" && changed) changes++;
    return changes > before ? changed! : value;
  };
  return mapChildren([node], visit)[0]!;
}
