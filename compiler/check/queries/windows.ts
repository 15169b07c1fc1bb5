import type { ast } from "../../../grammar/index.js";
import { INT_MAX, isInteger } from "../../schema/expression-numbers.js";
import type { Frame, Ordering, Window } from "../../schema/query-tree.js";
import { allPresent } from "../../util/collections.js";
import { checkWholeConstant } from "../expressions/arguments.js";
import { fail } from "../expressions/context.js";
import { didYouMean } from "../names.js";
import type { QueryContext } from "./context.js";
import { checkOrderings } from "./ordering.js";
import { checkSlot, comparableValues } from "./outputs.js";

export function checkWindow(written: ast.Window, context: QueryContext): Window | undefined {
  const node = withBase(written, context.windows, context);
  if (!node) return undefined;
  // A window function inside a named window must not reach that window again.
  const inner = { ...context, windows: [] };
  const slots = allPresent(node.partitionBy.map((key) => checkSlot(key, inner)));
  const partitionBy = slots && comparableValues(slots, "partitioned by", inner);
  const orderBy = checkOrderings(node.orderBy, inner);
  const frame = node.frame && orderBy && checkFrame(node.frame, orderBy, inner);
  return partitionBy && orderBy && (frame || !node.frame)
    ? { partitionBy, orderBy, frame }
    : undefined;
}

export function requireDistinctWindows(
  windows: readonly ast.NamedWindow[],
  context: QueryContext,
): void {
  const seen = new Set<string>();
  for (const { name } of windows) {
    if (seen.has(name.text))
      fail(context, name, "duplicate-name", { name: name.text, owner: "this `window` clause" });
    seen.add(name.text);
  }
}

/** A named window may build on those before it. */
function withBase(
  node: ast.Window,
  named: readonly ast.NamedWindow[],
  context: QueryContext,
): ast.Window | undefined {
  const name = node.base;
  if (!name) return node;
  const index = named.findIndex((each) => each.name.text === name.text);
  if (index < 0) {
    const details = didYouMean(
      name.text,
      named.map((each) => each.name.text),
    );
    const problem = `There is no window called \`${name.text}\``;
    return fail(context, name, "invalid-clause", { problem }, details);
  }
  const base = withBase(named[index]!.window, named.slice(0, index), context);
  if (!base) return undefined;
  if (
    node.partitionBy.length > 0 ||
    (node.orderBy.length > 0 && base.orderBy.length > 0) ||
    (node.frame && base.frame)
  ) {
    return fail(context, node, "invalid-clause", {
      problem: `This can only add an order or a frame that \`${name.text}\` lacks`,
    });
  }
  const frame = node.frame ?? base.frame;
  return { ...base, orderBy: [...base.orderBy, ...node.orderBy], ...(frame && { frame }) };
}

function checkFrame(
  node: ast.Frame,
  orderBy: readonly Ordering[],
  context: QueryContext,
): Frame | undefined {
  const [start, end] =
    allPresent([node.start, node.end].map((bound) => offsetOf(bound, context))) ?? [];
  if (start === undefined || end === undefined) return undefined;
  const invalid = (problem: string): undefined =>
    fail(context, node, "invalid-clause", { problem });
  if (start > end || start === Infinity || end === -Infinity)
    return invalid("This frame ends before it starts");
  if (node.unit === "groups" && orderBy.length === 0)
    return invalid("A `groups` frame needs an `order by`");
  const hasDistance = [start, end].some((offset) => offset !== 0 && Number.isFinite(offset));
  const [key, another] = orderBy.map(({ expression }) => expression.type);
  if (
    node.unit === "range" &&
    hasDistance &&
    (!key || another || !(isInteger(key) || key.kind === "float"))
  ) {
    return invalid("A `range` frame with a distance needs an `order by` of one integer or float");
  }
  return { unit: node.unit, start, end };
}

function offsetOf(bound: ast.FrameBound | undefined, context: QueryContext): number | undefined {
  if (!bound || bound.side === "current") return 0;
  const distance = bound.offset
    ? checkWholeConstant(bound.offset, 0, Number(INT_MAX), context)
    : Infinity;
  return distance && bound.side === "preceding" ? -distance : distance;
}
