import type { ast } from "../../../grammar/index.js";
import { isSecret } from "../../schema/index.js";
import type { Output } from "../../schema/query-tree.js";
import type { ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { checkExpression } from "../expressions/check-expression.js";
import { requireComparable } from "../expressions/comparisons.js";
import { fail, withoutParentheses, type Value } from "../expressions/context.js";
import { adapt, isUntyped } from "../expressions/convert.js";
import { asNamed, checkName, slotValue, useOf } from "../expressions/names.js";
import { withQuotedName } from "../expressions/quoted-names.js";
import { readsAsDatabase, refer } from "../expressions/resolve.js";
import {
  answersTo,
  isComputed,
  leavesOf,
  sourceNamed,
  sqlNameOf,
  type Slot,
} from "../expressions/scope.js";
import { didYouMean } from "../names.js";
import type { QueryContext, RowSet, Table } from "./context.js";
import type { From } from "./from.js";
import { NameAllocator } from "./name-allocator.js";

export interface Outputs extends RowSet {
  /** For each slot, the item of the select list that it comes from. */
  readonly items: readonly ast.NodeBase[];
  /** The row is exactly one of this table's. */
  readonly rowOf?: Table | undefined;
}

/** `hints` are the types that are wanted, item by item. */
export function checkOutputs(
  nodes: readonly ast.SelectItem[],
  from: From,
  context: QueryContext,
  hints: readonly (ValueType | undefined)[] = [],
): Outputs | undefined {
  const groups = allPresent(
    nodes.map((node, index) =>
      node.kind === "star"
        ? checkStar(node, from, context)
        : checkColumn(node, context, hints[index]),
    ),
  );
  if (!groups || groups.length === 0) return undefined;
  const slots = groups.flat();
  const items = groups.flatMap((group, index) => group.map(() => nodes[index]!));
  return {
    slots,
    items,
    sqlNames: sqlNamesOf(slots, context),
    rowOf: wholeRowOf(nodes, from, context),
  };
}

function sqlNamesOf(slots: readonly Slot[], { columnName }: QueryContext): string[] {
  const names = new NameAllocator();
  const pathsOf = (slot: Slot): string[] =>
    slot.kind === "embedded"
      ? slot.slots.flatMap(pathsOf).map((path) => `${slot.name}_${path}`)
      : slot.kind === "value"
        ? [slot.name]
        : [];
  return slots.flatMap(pathsOf).map((path) => names.take(path, columnName));
}

export function valuesOf({ slots }: Pick<RowSet, "slots">): Value[] {
  return slots.flatMap(leavesOf).map(({ value }) => value);
}

export function outputsOf(rows: RowSet): Output[] {
  return valuesOf(rows).map((expression, index) => ({ name: rows.sqlNames[index]!, expression }));
}

function wholeRowOf(
  [only, ...others]: readonly ast.SelectItem[],
  from: From,
  context: QueryContext,
): Table | undefined {
  if (only?.kind !== "star" || others.length > 0) return undefined;
  const matches = sourcesOf(only, from, context);
  return matches.length === 1 && !matches[0]!.optional ? matches[0]!.table : undefined;
}

function sourcesOf({ table }: ast.Star, { sources }: From, context: QueryContext): From["sources"] {
  if (!table) return sources;
  const find = (asDatabase: boolean): From["sources"][0] | undefined =>
    sourceNamed(sources, table.text, asDatabase);
  const source = find(readsAsDatabase(context, (asDatabase) => find(asDatabase) !== undefined));
  return source ? [source] : [];
}

function checkStar(node: ast.Star, from: From, context: QueryContext): Slot[] | undefined {
  const { table } = node;
  const sources = sourcesOf(node, from, context);
  if (table && sources.length === 0) {
    const details = didYouMean(
      table.text,
      from.sources.flatMap(({ name }) => name ?? []),
    );
    return fail(context, table, "unknown-column", { name: table.text, owners: [] }, details);
  }
  if (sources.length === 0)
    return fail(context, node, "invalid-clause", { problem: "`*` needs a `from`" });
  if (table) refer(table, sources[0]!.declared, context);
  if (sources.some(({ broken }) => broken)) return undefined;
  const merged = table ? [] : from.merged;
  const own = sources
    .flatMap(({ slots }) => slots)
    .filter((slot) => !merged.some((each) => isSameColumn(each, slot, context)));
  // A subquery that names a secret has asked for it, so only a table's own are left out.
  const secrets: unknown[] = sources.flatMap(
    (source) => source.table?.fields.filter(isSecret) ?? [],
  );
  return [...merged, ...own]
    .filter(({ kind, declared }) => kind !== "unusable" && !secrets.includes(declared))
    .map((slot) => useOf(slot, node, context));
}

function checkColumn(
  { expression, alias }: ast.ResultColumn,
  context: QueryContext,
  hint: ValueType | undefined,
): Slot[] | undefined {
  const declared = alias && context.define(alias);
  let slot = checkSlot(expression, context, hint);
  if (slot && asNamed(expression)?.kind === "parameterUse" && leavesOf(slot).some(isComputed)) {
    return fail(context, expression, "not-a-value", {
      name: slot.name,
      is: "a parameter, which lacks its type's computed fields",
    });
  }
  if (slot?.kind === "value" && hint && isUntyped(slot.value))
    slot = { ...slot, value: adapt(slot.value, hint, context) ?? slot.value };
  return slot && [declared ? { ...slot, name: declared.name, declared } : slot];
}

/** An expression, or a field or parameter that may be embedded or encrypted. */
export function checkSlot(
  node: ast.Expression,
  context: QueryContext,
  hint?: ValueType,
): Slot | undefined {
  const named = asNamed(withQuotedName(node, context, hint));
  if (named) {
    const slot = checkName(named, context, hint);
    if (slot?.kind !== "unusable") return slot;
    slotValue(slot, named, context);
    return undefined;
  }
  const value = checkExpression(node, context, hint);
  return value && { kind: "value", name: nameOf(node), value };
}

function nameOf(written: ast.Expression): string {
  const node = withoutParentheses(written);
  if (node.kind === "call") return node.name.text.toLowerCase();
  if (node.kind !== "cast" || node.style !== "suffix") return "";
  return node.operand.kind === "reference" ? node.operand.path.at(-1)!.text : nameOf(node.operand);
}

/** For `using` and `natural`. */
export function isSameColumn(a: Slot, b: Slot, { site }: QueryContext): boolean {
  return a.name === b.name || (site.pasted && answersTo(a, sqlNameOf(b)));
}

/** Columns with no name are let through: nothing can refer to them. */
function requireDistinctNames({ slots, items }: Outputs, context: QueryContext): boolean {
  const repeated = slots.findIndex(
    ({ name }, index) => name !== "" && slots.findIndex((slot) => slot.name === name) < index,
  );
  if (repeated >= 0)
    fail(context, items[repeated]!, "duplicate-column", { name: slots[repeated]!.name });
  return repeated < 0;
}

export function requireNames(outputs: Outputs, context: QueryContext): boolean {
  const unnamed = outputs.items.filter((_, index) => outputs.slots[index]!.name === "");
  for (const item of unnamed) fail(context, item, "unnamed-column", {});
  return requireDistinctNames(outputs, context) && unnamed.length === 0;
}

/** The columns behind slots whose values the database has to compare. */
export function comparableValues(
  slots: readonly Slot[],
  use: string,
  context: QueryContext,
): Value[] | undefined {
  return allPresent(
    slots.flatMap(leavesOf).map((leaf) => {
      const value = slotValue(leaf, leaf.value, context);
      return value && requireComparable(value, use, context);
    }),
  );
}
