import type { ast } from "../../../grammar/index.js";
import { aggregatesIn, keyOf } from "../../schema/query-tools.js";
import type { Select, SelectCore } from "../../schema/query-tree.js";
import type { ValueType } from "../../schema/types.js";
import { checkCondition } from "../expressions/check-expression.js";
import { fail, type Value } from "../expressions/context.js";
import { assuming } from "../expressions/names.js";
import { checkWith } from "./common-tables.js";
import { enter, within, type QueryContext } from "./context.js";
import { checkFrom, type From } from "./from.js";
import { checkGroupBy, completeGrouping, keepKeysWhole } from "./grouping.js";
import { refuseAggregates } from "./misplaced-aggregates.js";
import { checkCount, checkOrderBy } from "./ordering.js";
import { checkOutputs, comparableValues, outputsOf, valuesOf, type Outputs } from "./outputs.js";
import { findsOneRow } from "./row-count.js";
import { checkSetOperation } from "./set-operations.js";
import { derivedSlots, type JoinedSource } from "./sources.js";
import { requireDistinctWindows } from "./windows.js";

export interface Rows extends Outputs {
  readonly select: Select;
  readonly atMostOne: boolean;
  readonly atLeastOne: boolean;
}

export type Hints = readonly (ValueType | undefined)[];

export function checkSelect(
  node: ast.Select,
  outer: QueryContext,
  hints: Hints = [],
): Rows | undefined {
  const { tables, context } = checkWith(node, outer);
  const { body, orderBy } = node;
  let rows =
    body.kind === "selectCore"
      ? checkCore(body, orderBy, node, context, hints)
      : body.kind === "select"
        ? checkSelect(body, context, hints)
        : checkSetOperation(body, context, hints);
  const hasClauses = orderBy.length > 0 || node.limit || node.offset || tables.length > 0;
  if (
    rows &&
    body.kind !== "selectCore" &&
    (body.kind === "select" ? hasClauses : orderBy.length > 0)
  ) {
    rows = selectFrom(rows, orderBy, context);
  }
  const limit = node.limit && checkCount(node.limit, "limit", context);
  const offset = node.offset && checkCount(node.offset, "offset", context);
  if (!rows || !hasClauses) return rows;
  return {
    ...rows,
    select: { ...rows.select, with: tables, limit, offset },
    atMostOne: rows.atMostOne || (limit?.kind === "constant" && Number(limit.value) <= 1),
    atLeastOne: rows.atLeastOne && !limit && !offset,
  };
}

/** `whole` is the part of the source in which the core's names hold. */
export function checkCore(
  node: ast.SelectCore,
  order: readonly ast.Ordering[],
  whole: ast.NodeBase,
  outer: QueryContext,
  hints: Hints,
): Rows | undefined {
  const from = checkFrom(node.from, outer);
  const inFrom = enter(whole, from, { ...outer, windows: node.windows });
  const where = checkWhere(node.where, inFrom);
  const { notNull } = assuming(where, true, inFrom);
  const hasGroups = node.groupBy.length > 0;
  const filtered = { ...inFrom, notNull, notNullInAnyRow: notNull, hasGroups };
  requireDistinctWindows(node.windows, filtered);
  const outputs = checkOutputs(node.items, from, within(filtered, "a result column"), hints);

  // Where the result has a mistake, any unknown name may be one of its columns.
  const sources = outputs ? from.sources : [...from.sources, { slots: [], broken: true }];
  const context = { ...filtered, scope: { ...from, sources, aliases: outputs?.slots } };
  const keys = checkGroupBy(node.groupBy, outputs, within(context, "`group by`"));
  const inHaving = within(context, "`having`");
  const having =
    node.having && refuseAggregates(checkCondition(node.having, inHaving), inHaving, "aggregates");
  const orderBy = checkOrderBy(order, outputs, within(context, "`order by`"));
  if (!outputs || !keys || !orderBy) return undefined;

  const results = valuesOf(outputs);
  const used = [
    ...results,
    ...(having ? [having] : []),
    ...orderBy.map(({ expression }) => expression),
  ];
  const aggregates = (values: readonly Value[]): boolean =>
    values.flatMap(aggregatesIn).some(({ window }) => !window);
  const grouped = keys.length > 0 || aggregates(used);
  const oneGroup = grouped && keys.length === 0;
  if (node.having && having && !grouped) {
    return fail(context, node.having, "invalid-clause", {
      problem: "`having` needs `group by` or an aggregate",
      remedy: "Filter single rows with `where`.",
    });
  }
  const groupBy = grouped ? completeGrouping(keys, used, from, context) : [];
  if (!groupBy) return undefined;
  if (oneGroup && !aggregates(results)) {
    return fail(context, node, "invalid-clause", {
      problem: "A query that aggregates with no `group by` must select an aggregate",
    });
  }

  const core: SelectCore = {
    kind: "core",
    distinct: node.distinct,
    outputs: outputsOf(outputs),
    from: from.joins,
    where,
    groupBy,
    having,
  };
  const rows: Rows = {
    ...outputs,
    select: keepKeysWhole({ kind: "select", with: [], body: core, orderBy }, keys),
    atMostOne: oneGroup || findsOneRow(from.sources, where),
    atLeastOne: !node.having && (oneGroup || (!node.from && !node.where)),
  };
  return node.distinct ? checkDistinct(rows, context) : rows;
}

export function checkWhere(
  node: ast.Expression | undefined,
  outer: QueryContext,
): Value | undefined {
  const context = within(outer, "`where`");
  return node && refuseAggregates(checkCondition(node, context), context);
}

function checkDistinct(rows: Rows, context: QueryContext): Rows | undefined {
  if (!comparableValues(rows.slots, "part of a `distinct` result", context)) return undefined;
  const keys = (rows.select.body as SelectCore).outputs.map(({ expression }) => keyOf(expression));
  const { orderBy } = rows.select;
  const positions = orderBy.map(({ expression }) => keys.indexOf(keyOf(expression)));
  const stray = orderBy[positions.indexOf(-1)];
  if (stray) {
    const problem = "A `distinct` result can be sorted only by its own columns";
    return fail(context, stray.expression, "invalid-clause", {
      problem,
      remedy: "Select this too.",
    });
  }
  // These are sorted in another form than they are selected in, which `distinct` does not allow.
  if (
    !orderBy.some(({ expression: key }) => key.kind === "column" && (key.collation || key.stored))
  )
    return rows;
  const outer = selectFrom({ ...rows, select: { ...rows.select, orderBy: [] } }, [], context)!;
  const columns = valuesOf(outer);
  const reordered = orderBy.map((ordering, index) => ({
    ...ordering,
    expression: columns[positions[index]!]!,
  }));
  return { ...outer, select: { ...outer.select, orderBy: reordered } };
}

/** `select * from (rows) order by ...`. */
export function selectFrom(
  rows: Rows,
  order: readonly ast.Ordering[],
  context: QueryContext,
): Rows | undefined {
  const alias = context.aliases.take("result");
  const slots = derivedSlots(rows, alias);
  valuesOf({ slots }).forEach((value, index) =>
    context.ranges.set(value, context.ranges.get(valuesOf(rows)[index]!)!),
  );
  const source: JoinedSource = { slots, join: { source: rows.select, alias } };
  const from: From = { sources: [source], merged: [], joins: [{ kind: "inner", ...source.join }] };
  const outputs = { ...rows, slots, rowOf: undefined };
  const inOrder = within({ ...context, scope: from }, "the `order by` of a set operation");
  const orderBy = checkOrderBy(order, outputs, inOrder);
  if (!orderBy?.every(({ expression }) => refuseAggregates(expression, inOrder))) return undefined;
  const body: SelectCore = {
    kind: "core",
    distinct: false,
    outputs: outputsOf(outputs),
    from: from.joins,
    groupBy: [],
  };
  return { ...outputs, select: { kind: "select", with: [], body, orderBy } };
}
