import type { ast } from "../../../grammar/index.js";
import { callOf, condition, constantOf } from "../../schema/expression-tools.js";
import type { Join } from "../../schema/query-tree.js";
import { allPresent } from "../../util/collections.js";
import { checkCondition } from "../expressions/check-expression.js";
import { compare } from "../expressions/comparisons.js";
import { fail, placed, type Value } from "../expressions/context.js";
import { unify } from "../expressions/convert.js";
import { slotValue } from "../expressions/names.js";
import { memberOf, resolve } from "../expressions/resolve.js";
import { mapLeaves, matchesIn, sqlNameOf, type Scope, type Slot } from "../expressions/scope.js";
import { within, type QueryContext } from "./context.js";
import { refuseAggregates } from "./misplaced-aggregates.js";
import { isSameColumn } from "./outputs.js";
import { allHave } from "../expressions/constructs.js";
import { checkSource, type JoinedSource } from "./sources.js";

export interface From extends Scope {
  readonly sources: readonly JoinedSource[];
  readonly merged: readonly Slot[];
  readonly joins: readonly Join[];
}

export function checkFrom(node: ast.From | undefined, context: QueryContext): From {
  const parent = context.scope;
  if (!node) return { sources: [], merged: [], joins: [], parent };
  const first = checkSource(node.first, context);
  const start: From = {
    sources: [first],
    merged: [],
    joins: [{ kind: "inner", ...first.join }],
    parent,
  };
  return node.joins.reduce((left, join) => addJoin(left, join, context), start);
}

export function requireNewName(
  source: JoinedSource,
  node: ast.Source,
  others: readonly JoinedSource[],
  context: QueryContext,
): void {
  if (source.name === undefined || !others.some(({ name }) => name === source.name)) return;
  fail(context, node.alias ?? node, "duplicate-table", { name: source.name });
}

function addJoin(left: From, node: ast.Join, context: QueryContext): From {
  const right = checkSource(node.source, context, left);
  requireNewName(right, node.source, left.sources, context);
  const kind = node.type === "cross" ? "inner" : node.type;
  const shared = node.natural ? sharedNames(left, right, node, context) : node.using;
  vetCondition(node, shared, [...left.sources, right], context);

  const pairs = (shared ?? []).map((name) => pairOf(name, left, right, kind, context));
  // A later table with a field of the same name makes that name ambiguous again.
  const kept = left.merged.filter(
    (each) => !right.slots.some((slot) => isSameColumn(each, slot, context)),
  );
  const scope = { sources: [...left.sources, right], merged: kept, parent: left.parent };
  const inOn = within({ ...context, scope }, "`on`");
  const equalities = allPresent(pairs)?.map(({ equal }) => equal) ?? [];
  const on = node.on
    ? refuseAggregates(checkCondition(node.on, inOn), inOn)
    : equalities.length > 0
      ? condition("and", ...equalities)
      : kind === "inner"
        ? undefined
        : constantOf(true, { kind: "bool" });

  const leftOptional = kind === "right" || kind === "full";
  const rightOptional = kind === "left" || kind === "full";
  return {
    parent: left.parent,
    sources: [
      ...left.sources.map((source) => (leftOptional ? optional(source) : source)),
      rightOptional ? optional(right) : right,
    ],
    merged: [
      ...pairs.flatMap((pair) => pair?.merged ?? []),
      ...(leftOptional ? kept.map(orNull) : kept),
    ],
    joins: [...left.joins, placed<Join>({ kind, ...right.join, on }, node, context)],
  };
}

function vetCondition(
  node: ast.Join,
  shared: readonly ast.Name[] | undefined,
  sources: readonly JoinedSource[],
  context: QueryContext,
): void {
  const invalid = (problem: string, remedy: string): void =>
    fail(context, node, "invalid-join", { problem, remedy });
  const isLenient = !node.natural && allHave("join without condition", context);
  if (isLenient && !node.using) return;
  if ((node.type === "cross" && !isLenient) || node.natural) {
    if (node.on || node.using)
      invalid("This kind of join takes no condition", "Write a plain `join`.");
    else if (shared?.length === 0 && !sources.some(({ broken }) => broken)) {
      invalid("These tables have no field in common", "Write `join` with `on`.");
    }
  } else if (!node.on && !node.using) {
    invalid(
      "This join has no condition",
      "Add `on`, or write `cross join` for every pair of rows.",
    );
  } else if (node.on && node.using) {
    invalid("A join takes `on` or `using`, not both", "Put the whole condition in `on`.");
  } else if (node.using?.length === 0) {
    invalid("This `using` has no field", "Name the fields that both sides must share.");
  }
  const repeated = node.using?.find(
    ({ text }, index, all) => all.findIndex((each) => each.text === text) < index,
  );
  if (repeated) fail(context, repeated, "repeated-field", { field: repeated.text });
}

function sharedNames(
  left: From,
  right: JoinedSource,
  { source }: ast.Join,
  { site }: QueryContext,
): ast.Name[] {
  return right.slots
    .filter(({ kind }) => kind !== "unusable")
    .map((slot) => (site.pasted ? sqlNameOf(slot) : slot.name))
    .filter((name) => matchesIn(left, name, site.pasted).length > 0)
    .map((name) => ({ kind: "name", text: name, quoted: false, range: source.range }));
}

/** The two fields of one name in `using`: their comparison, and the one field that they become. */
function pairOf(
  name: ast.Name,
  left: From,
  right: JoinedSource,
  kind: Join["kind"],
  outer: QueryContext,
): { equal: Value; merged: Slot } | undefined {
  const context = { ...outer, scope: { ...left, parent: undefined } };
  if (matchesIn(left, name.text, context.site.pasted).length > 1) {
    return fail(context, name, "invalid-join", {
      problem: `More than one of the tables before this join has \`${name.text}\``,
      remedy: "Say which is meant with `on`.",
    });
  }
  const slots = allPresent([
    resolve({ kind: "reference", path: [name], range: name.range }, context),
    memberOf(right, name, context),
  ]);
  const values = slots && allPresent(slots.map((slot) => slotValue(slot, name, context)));
  const [a, b] = values?.map((value) => placed({ ...value }, name, context)) ?? [];
  const equal = a && b && compare("=", a, b, context);
  if (!equal) return undefined;
  const merged = (value: Value): Slot => {
    const { name: own, declared } = slots![0]!;
    return { kind: "value", name: own, value, ...(context.site.pasted && { declared }) };
  };
  if (kind !== "full") return { equal, merged: merged(kind === "right" ? b : a) };
  const { values: operands, ...typed } = unify([a, b], context)!;
  return { equal, merged: merged({ ...callOf("coalesce", operands, typed.type), ...typed }) };
}

function optional(source: JoinedSource): JoinedSource {
  return {
    ...source,
    optional: true,
    slots: source.slots.map(orNull),
    implicit: source.implicit?.map(orNull),
  };
}

function orNull(slot: Slot): Slot {
  const loose = mapLeaves(slot, (leaf) => ({ ...leaf, value: { ...leaf.value, nullable: true } }));
  return loose.kind === "embedded" ? { ...loose, nullable: true } : loose;
}
