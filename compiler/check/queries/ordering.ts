import type { ast } from "../../../grammar/index.js";
import { BIGINT_MAX } from "../../schema/expression-numbers.js";
import { callOf, constantOf } from "../../schema/expression-tools.js";
import { childrenOf } from "../../schema/query-tools.js";
import type { Ordering } from "../../schema/query-tree.js";
import type { ColumnField } from "../../schema/schema.js";
import type { DefaultValue } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { checkArgument } from "../expressions/arguments.js";
import { extremeOf } from "../expressions/cases.js";
import { requireComparable } from "../expressions/comparisons.js";
import { allHave } from "../expressions/constructs.js";
import { fail, misplaced, type Value } from "../expressions/context.js";
import { slotValue, useOf } from "../expressions/names.js";
import { withQuotedName } from "../expressions/quoted-names.js";
import { readsAsDatabase, refer } from "../expressions/resolve.js";
import { named, peek, type Slot } from "../expressions/scope.js";
import { INT } from "../expressions/types.js";
import type { QueryContext } from "./context.js";
import { refuseAggregates } from "./misplaced-aggregates.js";
import { checkSlot, type Outputs } from "./outputs.js";

/** With `outputs`, a number is a column's place, and a column's name goes before a field's. */
export function checkOrderBy(
  nodes: readonly ast.Ordering[],
  outputs: Outputs | undefined,
  context: QueryContext,
): Ordering[] | undefined {
  return checkOrderings(nodes, context, (written) => {
    const node = withQuotedName(written, context);
    if (node.kind === "number") return outputAt(node, outputs, context);
    const name = node.kind === "reference" && node.path.length === 1 ? node.path[0] : undefined;
    // It may be a column of a result that has a mistake of its own.
    if (name && !outputs) return undefined;
    const matches = (asDatabase: boolean): Slot[] =>
      name && outputs ? named(outputs.slots, (slot) => slot, name.text, asDatabase) : [];
    const finds = (asDatabase: boolean): boolean =>
      !name ||
      matches(asDatabase).length > 0 ||
      peek(context.scope, name.text, asDatabase) !== undefined;
    const [output, rival] = matches(readsAsDatabase(context, finds));
    if (!name || !output || rival) return checkSlot(node, context);
    refer(name, output.declared, context);
    return useOf(output, node, context);
  });
}

export function checkOrderings(
  nodes: readonly ast.Ordering[],
  context: QueryContext,
  slotOf = (node: ast.Expression): Slot | undefined => checkSlot(node, context),
): Ordering[] | undefined {
  const orderings = allPresent(
    nodes.map(({ expression: node, direction, nulls }) => {
      const slot = slotOf(node);
      const value = slot && slotValue(slot, node, context);
      const expression = value && requireComparable(value, "sorted", context);
      const descending = direction === "desc";
      return (
        expression && {
          expression,
          descending,
          nullsFirst: nullsGoFirst(nulls, descending, context),
        }
      );
    }),
  );
  // A constant decides nothing, and a database would take a number for a column's place.
  return orderings?.filter(({ expression }) => !isConstant(expression));
}

export function nullsGoFirst(
  written: ast.Ordering["nulls"],
  descending: boolean,
  { site }: QueryContext,
): boolean {
  return written ? written === "first" : descending !== (site.settings.nulls === "first");
}

function isConstant(value: Value): boolean {
  if (value.kind === "constant") return true;
  return (
    (value.kind === "cast" || value.kind === "operation") && childrenOf(value).every(isConstant)
  );
}

export function outputAt(
  node: ast.NumberLiteral,
  outputs: Outputs | undefined,
  context: QueryContext,
): Slot | undefined {
  const slot = outputs?.slots[Number(node.text) - 1];
  if (slot || !outputs) return slot;
  return fail(context, node, "invalid-clause", {
    problem: `The result has no column ${node.text}`,
  });
}

function defaultOfParameter(column: string, { body }: QueryContext): DefaultValue | undefined {
  const fields = body.parameters?.map(({ declared }) => declared as ColumnField | undefined);
  return fields?.find((field) => field?.column === column)?.default;
}

/** A `limit` or `offset`. Null means none, and a count that is worked out is never below 0. */
export function checkCount(
  node: ast.Expression,
  clause: "limit" | "offset",
  outer: QueryContext,
): Value | undefined {
  const context = { ...outer, place: `\`${clause}\``, scope: { sources: [] } };
  if (
    node.kind === "number" &&
    Number(node.text) < 0 &&
    clause === "limit" &&
    allHave("negative limit", context)
  )
    return constantOf(String(BIGINT_MAX), { kind: "bigint" });
  let count = refuseAggregates(checkArgument(node, "size", context), context);
  if (!count) return undefined;
  if (count.kind === "constant" && count.value === null) return misplaced(context, node, "`null`");
  const parameter = count.kind === "parameter" && context.body.bindings[count.binding]?.parameter;
  if (parameter) context.body.counts.add(parameter);
  const fallback = parameter && defaultOfParameter(parameter, context);
  if (fallback && fallback.kind === "constant" && Number(fallback.value) < 0) {
    return fail(context, node, "invalid-clause", {
      problem: `\`${clause}\` cannot be negative, as the default of this parameter is`,
      remedy: "For none, make the parameter optional.",
    });
  }
  const isPlain = count.kind === "constant" || count.kind === "parameter";
  if (count.nullable) {
    const none = constantOf(clause === "limit" ? String(BIGINT_MAX) : "0", { kind: "bigint" });
    count = { ...callOf("coalesce", [count, none], none.type), nullable: false };
  }
  return isPlain ? count : extremeOf(">=", [count, constantOf(0, INT)], context);
}
