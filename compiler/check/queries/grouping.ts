import type { ast } from "../../../grammar/index.js";
import type { ColumnExpression } from "../../model/expression.js";
import { allPresent } from "../collections.js";
import { fail, type Value } from "../expressions/context.js";
import { leavesOf } from "../expressions/scope.js";
import type { QueryContext } from "./context.js";
import type { From } from "./from.js";
import { outputAt } from "./ordering.js";
import { checkSlot, comparableValues, type Outputs } from "./outputs.js";
import type { JoinedSource } from "./sources.js";
import { childrenOf, columnsIn, keyOf, refuseAggregates } from "./tree.js";

export function checkGroupBy(
  nodes: readonly ast.Expression[],
  outputs: Outputs | undefined,
  context: QueryContext,
): Value[] | undefined {
  const keys = allPresent(
    nodes.map((node) => {
      const slot =
        node.kind === "number" ? outputAt(node, outputs, context) : checkSlot(node, context);
      const values = slot && comparableValues([slot], "grouped by", context);
      if (!values?.every((value) => refuseAggregates(value, context))) return undefined;
      const aliases = (context.scope.sources as JoinedSource[]).map(({ join }) => join?.alias);
      if (values.flatMap(columnsIn).some(({ source }) => aliases.includes(source!))) return values;
      return fail(context, node, "invalid-clause", {
        problem: "This is the same for every row, so it makes no groups",
      });
    }),
  );
  return keys?.flat();
}

/**
 * Reports the fields in `used` that a group does not settle. One that follows from a grouped key
 * is added to the keys, since databases differ in how much of that they see for themselves.
 */
export function completeGrouping(
  keys: readonly Value[],
  used: readonly Value[],
  from: From,
  context: QueryContext,
): Value[] | undefined {
  const groupBy = new Map(keys.map((key) => [keyOf(key), key]));
  const reported = new Set<number | undefined>();

  function visit(value: Value, inSubquery: boolean): void {
    if ((!inSubquery || value.kind === "column") && groupBy.has(keyOf(value))) return;
    if (value.kind === "column") return visitColumn(value);
    if (value.kind === "aggregate" && !value.window && !inSubquery) return;
    for (const child of childrenOf(value)) {
      const isOperand = value.kind === "inQuery" && child === value.operand;
      visit(child, inSubquery || ("query" in value && !isOperand));
    }
  }

  function visitColumn(column: ColumnExpression): void {
    const source = from.sources.find(({ join }) => join.alias === column.source);
    if (!source) return;
    if (hasKeyAmong(source, keys)) {
      groupBy.set(keyOf(column), column);
      return;
    }
    // A `*` is reported once, for the first of its fields.
    const start = context.ranges.get(column)?.start;
    if (reported.has(start)) return;
    reported.add(start);
    const leaf = source.slots.flatMap(leavesOf).find(({ value }) => keyOf(value) === keyOf(column));
    fail(context, column, "ungrouped-column", { name: leaf?.name ?? column.column });
  }

  for (const value of used) visit(value, false);
  return reported.size === 0 ? [...groupBy.values()] : undefined;
}

function hasKeyAmong({ table, join }: JoinedSource, keys: readonly Value[]): boolean {
  const isGrouped = (name: string): boolean =>
    keys.some((key) => key.kind === "column" && key.source === join.alias && key.column === name);
  return table?.key?.fields.every(({ column }) => isGrouped(column)) ?? false;
}
