import { walk, type ast } from "../../../grammar/index.js";
import { aggregatesIn, childrenOf, keyOf } from "../../schema/query-tools.js";
import type { Locking, Select, SelectCore } from "../../schema/query-tree.js";
import type { ValueType } from "../../schema/types.js";
import { checkCondition } from "../expressions/check-expression.js";
import { fail, type Value } from "../expressions/context.js";
import { assuming, isConstantName } from "../expressions/names.js";
import { allPresent } from "../../util/collections.js";
import { allHave, requires } from "../expressions/constructs.js";
import { refer } from "../expressions/resolve.js";
import { peek, sourceNamed } from "../expressions/scope.js";
import { checkDistinctOn, withDistinctOn } from "./distinct-on.js";
import { amongSets, groupingSetsOf, withGroupingSets } from "./grouping-sets.js";
import { checkWith } from "./common-tables.js";
import { enter, within, type QueryContext } from "./context.js";
import { checkFrom, type From } from "./from.js";
import {
  checkGroupBy,
  completeGrouping,
  keepKeysWhole,
  withUngroupedOptional,
} from "./grouping.js";
import { refuseAggregates } from "./misplaced-aggregates.js";
import { checkCount, checkOrderBy } from "./ordering.js";
import {
  checkOutputs,
  checkSlot,
  comparableValues,
  outputsOf,
  valuesOf,
  type Outputs,
} from "./outputs.js";
import { findsOneRow } from "./row-count.js";
import { checkSetOperation } from "./set-operations.js";
import { derivedSlots, type JoinedSource } from "./sources.js";
import { requireDistinctWindows } from "./windows.js";

export interface Rows extends Outputs {
  readonly select: Select;
  readonly atMostOne: boolean;
  readonly atLeastOne: boolean;
  /** Where each row is one of these tables' own, and so can be locked. */
  readonly lockable?: readonly JoinedSource[] | undefined;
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
  const hasClauses =
    orderBy.length > 0 || node.limit || node.offset || node.locking || tables.length > 0;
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
  const locking = node.locking && checkLocking(node.locking, rows, context);
  return {
    ...rows,
    select: { ...rows.select, with: tables, limit, offset, locking },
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
  const inFrom = enter(whole, from, { ...outer, windows: node.windows, hasSets: false });
  const sets = groupingSetsOf(node, inFrom);
  const where = checkWhere(node.where, withAliasesOfWhere(node, inFrom));
  const { notNull } = assuming(where, true, inFrom);
  const hasGroups = node.groupBy.length > 0 && !sets;
  const plain = { ...inFrom, notNull, notNullInAnyRow: notNull, hasGroups };
  const filtered = sets ? amongSets(plain, from, sets.keys) : plain;
  const visible = filtered.scope as From;
  requireDistinctWindows(node.windows, filtered);
  const outputs = checkOutputs(node.items, visible, within(filtered, "a result column"), hints);

  // Where the result has a mistake, any unknown name may be one of its columns.
  const sources = outputs ? visible.sources : [...visible.sources, { slots: [], broken: true }];
  const context = { ...filtered, scope: { ...visible, sources, aliases: outputs?.slots } };
  const keys = checkGroupBy(sets?.keys ?? node.groupBy, outputs, within(context, "`group by`"));
  const inHaving = within(context, "`having`");
  const having =
    node.having && refuseAggregates(checkCondition(node.having, inHaving), inHaving, "aggregates");
  const orderBy = checkOrderBy(order, outputs, within(context, "`order by`"));
  const distinctOn = node.distinctOn && checkDistinctOn(node.distinctOn, outputs, context);
  if (!outputs || !keys || !orderBy || (node.distinctOn && !distinctOn)) return undefined;

  const results = valuesOf(outputs);
  const used = [
    ...results,
    ...(having ? [having] : []),
    ...orderBy.map(({ expression }) => expression),
    ...(distinctOn ?? []),
  ];
  const aggregates = (values: readonly Value[]): boolean =>
    values.flatMap(aggregatesIn).some(({ window }) => !window);
  const grouped = keys.length > 0 || sets !== undefined || aggregates(used);
  const oneGroup = grouped && keys.length === 0 && !sets;
  if (node.having && having && !grouped) {
    return fail(context, node.having, "invalid-clause", {
      problem: "`having` needs `group by` or an aggregate",
      remedy: "Filter single rows with `where`.",
    });
  }
  const groupBy = grouped ? completeGrouping(keys, used, from, context, !sets) : [];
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
  const isMultiplied = results.some(hasManyRows);
  const rows: Rows = {
    ...(oneGroup ? withUngroupedOptional(outputs, from) : outputs),
    lockable:
      grouped || node.distinct || distinctOn || used.flatMap(aggregatesIn).length > 0
        ? undefined
        : from.sources,
    select: keepKeysWhole({ kind: "select", with: [], body: core, orderBy }, keys),
    atMostOne: !isMultiplied && !sets && (oneGroup || findsOneRow(from.sources, where)),
    atLeastOne: !isMultiplied && !node.having && (oneGroup || (!node.from && !node.where)),
  };
  const all = sets ? withGroupingSets(rows, sets, keys, node, context) : rows;
  if (all && distinctOn) return withDistinctOn(all, distinctOn, node.distinctOn![0]!, context);
  return all && node.distinct ? checkDistinct(all, context) : all;
}

/** Where a target lets `where` use a result's name, that stands for the column's expression. */
function withAliasesOfWhere({ where, items }: ast.SelectCore, context: QueryContext): QueryContext {
  if (!where || !allHave("aliases in where", context)) return context;
  const unknown = new Set<string>();
  walk(where, (node) => {
    const name =
      node.kind === "reference" && node.path.length === 1 ? node.path[0].text : undefined;
    if (name && !peek(context.scope, name, true) && !isConstantName(name, context))
      unknown.add(name.toLowerCase());
    return node.kind !== "select";
  });
  const aliases = items.flatMap((item) => {
    if (item.kind === "star" || !item.alias || !unknown.has(item.alias.text.toLowerCase()))
      return [];
    const slot = checkSlot(item.expression, context);
    return slot ? { ...slot, name: item.alias.text, declared: undefined } : [];
  });
  return aliases.length > 0 ? { ...context, scope: { ...context.scope, aliases } } : context;
}

function hasManyRows(value: Value): boolean {
  if (value.kind === "construct" && value.construct.endsWith(" in result")) return true;
  return !("query" in value) && childrenOf(value).some(hasManyRows);
}

function checkLocking(
  node: ast.Locking,
  { lockable }: Rows,
  context: QueryContext,
): Locking | undefined {
  if (!lockable || context.inDdl) {
    const problem =
      "Only a query's plain rows can be locked, and not those of a view, a group, a `distinct`, a window or a set operation";
    return fail(context, node, "invalid-clause", { problem });
  }
  context.site.locks = true;
  if (!requires(node.tables.length > 0 ? "locking some tables" : "locking", node, context))
    return undefined;
  const aliases = allPresent(
    node.tables.map((name) => {
      const source = sourceNamed(lockable, name.text, true);
      refer(name, source?.declared, context);
      return (
        source?.join.alias ?? fail(context, name, "unknown-column", { name: name.text, owners: [] })
      );
    }),
  );
  return aliases && { strength: node.strength, aliases, wait: node.wait };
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
  if (stray && allHave("ungrouped columns", context)) return rows;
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
  const outputs = { ...rows, slots, rowOf: undefined, lockable: undefined };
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
