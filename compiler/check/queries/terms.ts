import type { ast } from "../../../grammar/index.js";
import type { ColumnExpression } from "../../schema/expression.js";
import type { Select, SelectCore } from "../../schema/query-tree.js";
import type { ValueType } from "../../schema/types.js";
import { checkExpression, needsHint } from "../expressions/check-expression.js";
import { comparands } from "../expressions/comparisons.js";
import { fail, misplaced, placed, type QueryTerms, type Value } from "../expressions/context.js";
import { slotValue } from "../expressions/names.js";
import { refer } from "../expressions/resolve.js";
import type { Slot } from "../expressions/scope.js";
import { BOOL } from "../expressions/types.js";
import { didYouMean } from "../names.js";
import { checkAggregate } from "./aggregates.js";
import type { QueryContext } from "./context.js";
import { checkGrouping } from "./grouping-sets.js";
import { checkQuantified, checkRowInQuery } from "./quantifiers.js";
import { checkSelect, selectFrom, type Rows } from "./select.js";
import { derivedColumn } from "./sources.js";

export const queryTerms: QueryTerms = {
  parameter: checkParameter,
  aggregate: checkAggregate,
  grouping: checkGrouping,
  quantified: checkQuantified,
  rowInQuery: checkRowInQuery,

  subquery(node, context: QueryContext) {
    const found = checkOneColumn(node, context);
    if (!found) return undefined;
    const { rows, element } = found;
    const { type, scalar } = element;
    const nullable = element.nullable || !rows.atLeastOne;
    return {
      kind: "subquery",
      query: rows.select,
      element,
      single: rows.atMostOne,
      type,
      scalar,
      nullable,
    };
  },

  exists(node, context: QueryContext) {
    const rows = checkSelect(node.select, inner(context));
    return rows && { kind: "exists", query: rows.select, type: BOOL, nullable: false };
  },

  inQuery(operandNode, node, context: QueryContext) {
    const early = needsHint(operandNode, context)
      ? undefined
      : checkExpression(operandNode, context);
    const found = checkOneColumn(node, context, early?.type);
    if (!found) return undefined;
    const given = needsHint(operandNode, context)
      ? checkExpression(operandNode, context, found.element.type)
      : early;
    const [operand, candidate] = (given && comparands([given, found.element], context)) ?? [];
    if (!operand || !candidate) return undefined;
    const nullable = operand.nullable || candidate.nullable;
    const isConverted = candidate !== found.element;
    const query = isConverted ? converting(found.rows, candidate, context) : found.rows.select;
    const element = isConverted ? { ...found.element, type: candidate.type } : found.element;
    return { kind: "inQuery", operand, query, element, type: BOOL, nullable };
  },
};

/** A subquery sees the fields around it, but not the names of the outer result's columns. */
export function inner(context: QueryContext): QueryContext {
  return { ...context, scope: { ...context.scope, aliases: undefined } };
}

export function checkOneColumn(
  node: ast.Subquery,
  context: QueryContext,
  hint?: ValueType,
): { rows: Rows; element: ColumnExpression } | undefined {
  const rows = checkSelect(node.select, inner(context), [hint]);
  if (!rows) return undefined;
  if (rows.slots.length !== 1) {
    return fail(context, node, "column-count-mismatch", {
      what: "This subquery",
      expected: 1,
      actual: rows.slots.length,
    });
  }
  const value = slotValue(rows.slots[0]!, rows.items[0]!, context);
  if (!value) return undefined;
  const element = derivedColumn(value, context.aliases.take("found"), rows.sqlNames[0]!);
  return { rows, element: placed(element, value, context) };
}

/** The query with its one column cast as `cast` does. */
function converting(rows: Rows, cast: Value, context: QueryContext): Select {
  // MariaDB lets no derived table see the query around it, so none is made without need.
  const isPlain = rows.select.body.kind === "core" && rows.select.orderBy.length === 0;
  const { select } =
    isPlain && !rows.select.limit && !rows.select.offset ? rows : selectFrom(rows, [], context)!;
  const core = select.body as SelectCore;
  const outputs = core.outputs.map(({ name, expression }) => ({
    name,
    expression: { ...cast, operand: expression },
  }));
  return { ...select, body: { ...core, outputs } };
}

function checkParameter(node: ast.ParameterUse, context: QueryContext): Slot | undefined {
  const { parameters } = context.body;
  if (!parameters)
    return misplaced(
      { ...context, place: "a view" },
      node,
      "A parameter",
      "Filter the view when you read it.",
    );
  const name = node.name.text;
  const slot =
    node.position === undefined
      ? parameters.find((each) => each.name === name)
      : parameters[node.position - 1];
  if (slot) {
    if (node.position === undefined) refer(node.name, slot.declared, context);
    return slot;
  }
  return fail(context, node.name, "unknown-parameter", { name }, didYouMean(name, parameters));
}
