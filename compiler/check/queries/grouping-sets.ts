// `rollup`, `cube` and `grouping sets`.
import { walk, type ast } from "../../../grammar/index.js";
import { constantOf } from "../../schema/expression-tools.js";
import { aggregatesIn, childrenOf, keyOf, mapChildren } from "../../schema/query-tools.js";
import type { AggregateTerm, SelectCore, SetOperation } from "../../schema/query-tree.js";
import { allPresent } from "../../util/collections.js";
import { checkExpression } from "../expressions/check-expression.js";
import { allHave, constructOf, requires } from "../expressions/constructs.js";
import { fail, misplaced, type Value } from "../expressions/context.js";
import { answersTo, mapLeaves, type Slot } from "../expressions/scope.js";
import { INT, LONG } from "../expressions/types.js";
import { beneath } from "./beneath.js";
import type { QueryContext } from "./context.js";
import type { From } from "./from.js";
import { outputsOf } from "./outputs.js";
import type { Rows } from "./select.js";
import { withoutCollation } from "./set-operations.js";

const MOST_SETS = 256;

export interface GroupingSets {
  readonly keys: readonly ast.Expression[];
  /** Each has places among the keys. */
  readonly sets: readonly (readonly number[])[];
}

type Sets = ast.Expression[][];

function kindOf(node: ast.Expression): string | undefined {
  if (node.kind !== "call") return node.kind === "tuple" ? "tuple" : undefined;
  return node.keyword === "sets"
    ? "sets"
    : /^(rollup|cube)$/.exec(node.name.text.toLowerCase())?.[0];
}

/** Stops a little past the limit, since each factor multiplies the count. */
function product(factors: readonly Sets[]): Sets {
  return factors.reduce<Sets>(
    (sets, factor) =>
      sets.flatMap((set) => factor.map((more) => [...set, ...more])).slice(0, MOST_SETS + 1),
    [[]],
  );
}

function rollup(parts: readonly ast.Expression[]): Sets {
  return Array.from({ length: parts.length + 1 }, (_, dropped) =>
    parts.slice(0, parts.length - dropped).flatMap(keysIn),
  );
}

function keysIn(node: ast.Expression): ast.Expression[] {
  return node.kind === "tuple" ? [...node.items] : [node];
}

function setsIn(node: ast.Expression): Sets {
  const parts = node.kind === "call" ? node.arguments : [];
  switch (kindOf(node)) {
    case "rollup":
      return rollup(parts);
    case "cube":
      return product(parts.map((part) => [keysIn(part), []]));
    case "sets":
      return parts.flatMap(setsIn);
    default:
      return [keysIn(node)];
  }
}

/** Nothing for a plain `group by`. */
export function groupingSetsOf(
  { groupBy, withRollup }: ast.SelectCore,
  context: QueryContext,
): GroupingSets | undefined {
  if (!withRollup && !groupBy.some(kindOf)) return undefined;
  const sets = withRollup ? rollup(groupBy) : product(groupBy.map(setsIn));
  if (sets.length > MOST_SETS || sets.length === 0)
    fail(context, groupBy[0]!, "too-complex", {
      message: `A query can have from 1 to ${MOST_SETS} grouping sets.`,
    });
  const keys = [...new Set(sets.flat())];
  return { keys, sets: sets.map((set) => set.map((key) => keys.indexOf(key))) };
}

/** A key is null in the rows of the sets that leave it out, whatever `where` has proved. */
export function amongSets(
  context: QueryContext,
  from: From,
  keys: readonly ast.Expression[],
): QueryContext {
  const names: string[] = [];
  let byPlace = false;
  for (const key of keys) {
    byPlace ||= key.kind === "number";
    walk(key, (node) => void (node.kind === "name" && names.push(node.text)));
  }
  const loosen = (slot: Slot): Slot =>
    byPlace || names.some((name) => answersTo(slot, name))
      ? mapLeaves(slot, (leaf) => ({ ...leaf, value: { ...leaf.value, nullable: true } }))
      : slot;
  const sources = from.sources.map((source) => ({
    ...source,
    optional: true,
    slots: source.slots.map(loosen),
  }));
  const scope = { ...from, sources, merged: from.merged.map(loosen) };
  return { ...context, scope, hasSets: true, notNull: new Set(), notNullInAnyRow: new Set() };
}

export function checkGrouping(node: ast.Call, context: QueryContext): Value | undefined {
  if (!context.hasSets || context.place === "`group by`")
    return misplaced(context, node, "`grouping`", "It needs `rollup`, `cube` or `grouping sets`.");
  const keys = allPresent(node.arguments.map((each) => checkExpression(each, context)));
  return keys && constructOf("grouping sets", keys, INT, { nullable: false });
}

function isGrouping(value: Value): value is Value & { kind: "construct" } {
  return value.kind === "construct" && value.construct === "grouping sets";
}

function isPlainAggregate(value: Value): boolean {
  return value.kind === "aggregate" && !value.window;
}

export function withGroupingSets(
  given: Rows,
  written: GroupingSets,
  keys: readonly Value[],
  node: ast.SelectCore,
  context: QueryContext,
): Rows | undefined {
  if (keys.length !== written.keys.length)
    return fail(context, node.groupBy[0]!, "invalid-clause", {
      problem: "A grouping set takes single fields, and no embedded one",
    });
  const { groupBy } = given.select.body as SelectCore;
  const known = groupBy.map(keyOf);
  const sets = written.sets.map((set) => [
    ...new Set(set.map((at) => known.indexOf(keyOf(keys[at]!)))),
  ]);
  const rows = withOptionalKeys(given, known);
  const core = rows.select.body as SelectCore;
  const used = [...core.outputs, ...rows.select.orderBy].map(({ expression }) => expression);
  const stray = strayIn([...used, ...(core.having ? [core.having] : [])], known, false);
  if (stray)
    return fail(context, stray, "invalid-clause", {
      problem: "`grouping` takes keys of `group by`, and cannot be aggregated",
    });
  if (allHave("grouping sets", context))
    return { ...rows, select: { ...rows.select, body: { ...core, groupingSets: sets } } };
  const hasWindow = used.flatMap(aggregatesIn).some(({ window }) => window);
  if (
    (hasWindow || node.distinct || node.distinctOn) &&
    !requires("grouping sets", node.groupBy[0]!, context)
  )
    return undefined;

  // The count makes one row of the set that has no keys.
  const extra: AggregateTerm = {
    kind: "aggregate",
    name: "count",
    operands: [],
    distinct: false,
    orderBy: [],
    type: LONG,
    nullable: false,
  };
  const body = (whole: SelectCore): SelectCore | SetOperation =>
    sets
      .map((set): SelectCore | SetOperation => armFor(whole, set, known))
      .reduce((left, right) => ({
        kind: "set",
        operator: "union",
        all: true,
        left,
        right: right as SelectCore,
      }));
  return beneath(rows, { extra, body }, context);
}

function strayIn(
  values: readonly Value[],
  keys: readonly string[],
  inAggregate: boolean,
): Value | undefined {
  for (const value of values) {
    if (
      isGrouping(value) &&
      (inAggregate || value.operands.some((key) => !keys.includes(keyOf(key))))
    )
      return value;
    const stray =
      "query" in value
        ? undefined
        : strayIn(childrenOf(value), keys, inAggregate || isPlainAggregate(value));
    if (stray) return stray;
  }
  return undefined;
}

/** For keys that are formulas or go by an alias, which `amongSets` could not know. */
function withOptionalKeys(rows: Rows, keys: readonly string[]): Rows {
  const loosen = (value: Value): Value => {
    if (keys.includes(keyOf(value))) return { ...value, nullable: true };
    if (isPlainAggregate(value) || isGrouping(value)) return value;
    const changed = mapChildren(value, loosen);
    const [before, after] = [childrenOf(value), childrenOf(changed)];
    const gainsNull = after.some((child, at) => child.nullable && !before[at]!.nullable);
    return gainsNull ? { ...changed, nullable: true } : changed;
  };
  const slots = rows.slots.map((slot) =>
    mapLeaves(slot, (leaf) => ({ ...leaf, value: loosen(leaf.value) })),
  );
  const orderBy = rows.select.orderBy.map((each) => ({
    ...each,
    expression: loosen(each.expression),
  }));
  const body = { ...(rows.select.body as SelectCore), outputs: outputsOf({ ...rows, slots }) };
  return { ...rows, slots, rowOf: undefined, select: { ...rows.select, body, orderBy } };
}

function armFor(core: SelectCore, set: readonly number[], keys: readonly string[]): SelectCore {
  const isLeftOut = (value: Value): boolean => {
    const at = keys.indexOf(keyOf(value));
    return at >= 0 && !set.includes(at);
  };
  const settle = (value: Value): Value => {
    if (isGrouping(value))
      return constantOf(
        value.operands.reduce((bits, key) => 2 * bits + Number(isLeftOut(key)), 0),
        INT,
      );
    if (isLeftOut(value)) return constantOf(null, value.type);
    return isPlainAggregate(value) || keys.includes(keyOf(value))
      ? value
      : mapChildren(value, settle);
  };
  return {
    ...core,
    outputs: core.outputs.map(({ name, expression }) => ({
      name,
      expression: withoutCollation(settle(expression)),
    })),
    groupBy: set.map((at) => core.groupBy[at]!),
    having: core.having && settle(core.having),
  };
}
