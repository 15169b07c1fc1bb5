import type { ast } from "../../../grammar/index.js";
import { condition, constantOf } from "../../schema/expression-tools.js";
import type { ColumnExpression } from "../../schema/expression.js";
import { childrenOf, columnsIn, keyOf, mapChildren } from "../../schema/query-tools.js";
import type { Select } from "../../schema/query-tree.js";
import { allPresent } from "../../util/collections.js";
import { allHave } from "../expressions/constructs.js";
import { fail, type Value } from "../expressions/context.js";
import { leavesOf, mapLeaves } from "../expressions/scope.js";
import { BOOL } from "../expressions/types.js";
import type { QueryContext } from "./context.js";
import type { From } from "./from.js";
import { refuseAggregates } from "./misplaced-aggregates.js";
import { outputAt } from "./ordering.js";
import { checkSlot, comparableValues, type Outputs } from "./outputs.js";
import type { JoinedSource } from "./sources.js";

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
  mayAddKeys: boolean,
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
    if (mayAddKeys && hasKeyAmong(source, keys)) {
      groupBy.set(keyOf(column), column);
      return;
    }
    if (mayAddKeys && allHave("ungrouped columns", context)) return;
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

/** Where a field may stand beside an aggregate of all rows, it is null when there are none. */
export function withUngroupedOptional(outputs: Outputs, { sources }: From): Outputs {
  const readsRow = (value: Value): boolean =>
    value.kind === "column"
      ? sources.some(({ join }) => join.alias === value.source)
      : value.kind !== "aggregate" && childrenOf(value).some(readsRow);
  const slots = outputs.slots.map((slot) =>
    mapLeaves(slot, (leaf) =>
      readsRow(leaf.value) ? { ...leaf, value: { ...leaf.value, nullable: true } } : leaf,
    ),
  );
  return { ...outputs, slots, rowOf: undefined };
}

/**
 * A database finds a group's key in other expressions by its shape. A condition loses that shape
 * next to `and`, `or` or `not`, as in `a is not null`, so there it is compared with true first.
 */
export function keepKeysWhole(select: Select, keys: readonly Value[]): Select {
  const conditions = keys
    .filter(({ kind, type }) => kind === "operation" && type.kind === "bool")
    .map(keyOf);
  if (conditions.length === 0) return select;
  const keep = (value: Value): Value => {
    if (keys.some((key) => keyOf(key) === keyOf(value))) return value;
    const isLogic = value.kind === "operation" && ["and", "or", "not"].includes(value.operator);
    return mapChildren(value, (child) =>
      isLogic && conditions.includes(keyOf(child))
        ? condition("=", child, constantOf(true, BOOL))
        : keep(child),
    );
  };
  return mapChildren(select, keep);
}

function hasKeyAmong({ table, join }: JoinedSource, keys: readonly Value[]): boolean {
  const isGrouped = (name: string): boolean =>
    keys.some((key) => key.kind === "column" && key.source === join.alias && key.column === name);
  return table?.key?.fields.every(({ column }) => isGrouped(column)) ?? false;
}
