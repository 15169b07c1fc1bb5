import type { ast } from "../../../grammar/index.js";
import { columnOf, columnsOf, nodesOf } from "../../schema/expression-tools.js";
import type { Expression } from "../../schema/expression.js";
import type { ColumnField } from "../../schema/schema.js";
import type { Block } from "../state/block.js";
import { assign } from "./assign.js";
import { checkCondition, checkExpression } from "./check-expression.js";
import { requireComparable } from "./comparisons.js";
import { fail, misplaced, type Context, type Value } from "./context.js";
import { printForTargets } from "./portability.js";
import { slotsOf, type Slot } from "./scope.js";

export {
  databaseFunctions,
  functionNamed,
  portableFunctions,
  type FunctionSpec,
} from "./function-table.js";

export type Purpose = "check" | "predicate" | "indexPart" | "computed" | "backfill";

const PLACES = {
  check: "a check",
  predicate: "an index's condition",
  indexPart: "an index",
  computed: "a computed field",
  backfill: "a backfill",
};

/**
 * Types an expression over one table's fields. `field` is the one that a computed value or backfill
 * is for. Undefined means that a mistake was reported.
 */
export function checkTableExpression(
  block: Block,
  node: ast.Expression,
  purpose: Purpose,
  field?: ColumnField,
): Expression | undefined {
  const { project, report } = block.context;
  const slots = slotsOf(block.fields, (each) => slotOf(each, purpose));
  const broken = [...block.brokenNames]
    .filter((name) => !slots.some((slot) => slot.name === name))
    .map((name): Slot => ({ kind: "unusable", name }));
  const context: Context = {
    file: block.context.sourceOf(node).path,
    // A broken expression is still looked through, for the names that it refers to.
    report: node.broken ? () => {} : report,
    enums: project.enums,
    onReference: (location, declared) => project.symbols.use(location, declared),
    ranges: new Map(),
    scope: { sources: [{ owner: block.name, slots: [...slots, ...broken] }] },
    root: node,
    place: PLACES[purpose],
    inDdl: true,
    mayVary: purpose === "backfill",
    notNull: new Set(),
  };
  // With no `terms` in the context, only the nodes of a table's expressions are made.
  const expression = checkForPurpose(node, purpose, field, context) as Expression | undefined;
  if (!expression || node.broken) return undefined;
  const targets = project.settings.targets.map((target) => project.dialects[target]);
  const printed = printForTargets(targets, node, context, (sql, enums) =>
    sql.expression(expression, enums),
  );
  return printed && expression;
}

function slotOf(field: ColumnField, purpose: Purpose): Slot {
  const { name } = field;
  // What one computed field may read of another depends on the target: see `checkComputedInputs`.
  if (purpose === "backfill" && field.computed) {
    const remedy = "Repeat its expression instead.";
    return { kind: "unusable", name, declared: field, is: "computed", remedy };
  }
  return {
    kind: "value",
    name,
    declared: field,
    value: columnOf(field),
    encrypted: field.encrypted ? field : undefined,
  };
}

function checkForPurpose(
  node: ast.Expression,
  purpose: Purpose,
  field: ColumnField | undefined,
  context: Context,
): Value | undefined {
  if (purpose === "check" || purpose === "predicate") return checkCondition(node, context);
  const value = checkExpression(node, context, field?.type);
  if (!value) return undefined;
  if (purpose === "indexPart") {
    if (columnsOf(value as Expression).length === 0) return misplaced(context, node, "A constant");
    return value.kind === "column" ? value : requireComparable(value, "indexed", context);
  }
  if (!field) return value;
  // A backfill meets only today's rows, so its author may know that none of them is null. A null
  // that comes from no optional field, as from a division by zero, refuses just that row.
  const readsOptional = nodesOf(value as Expression).some(
    (each) => each.kind === "column" && each.nullable,
  );
  if (purpose === "computed" && value.nullable && readsOptional && !field.nullable) {
    return fail(context, node, "maybe-null", { field: field.path.join(".") });
  }
  return assign(value, field, context);
}
