import type { ast, Location } from "../../../grammar/index.js";
import type { Dialect } from "../../contracts/dialect.js";
import type { Report } from "../../diagnostics/index.js";
import { columnOf, columnsOf, nodesOf } from "../../schema/expression-tools.js";
import type { Expression } from "../../schema/expression.js";
import type { ColumnField, Declared, Enum, Field } from "../../schema/schema.js";
import { assign } from "./assign.js";
import { checkCondition, checkExpression } from "./check-expression.js";
import { requireComparable } from "./comparisons.js";
import { fail, misplaced, type Context, type Value } from "./context.js";
import { printForTargets } from "./portability.js";
import { slotsOf, type Slot } from "./scope.js";

export { functionNamed, portableFunctions, type FunctionSpec } from "./function-table.js";

export interface TableExpressionSite {
  readonly purpose: "check" | "predicate" | "indexPart" | "computed" | "backfill";
  /** The name of the model or type. */
  readonly owner: string;
  readonly fields: readonly Field[];
  /** Fields that have mistakes of their own. */
  readonly brokenNames?: ReadonlySet<string> | undefined;
  /** The field that a computed value or backfill is for. */
  readonly field?: ColumnField | undefined;
  readonly isComputed?: ((field: ColumnField) => boolean) | undefined;
  readonly enums: ReadonlyMap<string, Enum>;
  readonly targets: readonly Dialect[];
  readonly file: string;
  readonly report: Report;
  readonly onReference?: ((location: Location, declared: Declared) => void) | undefined;
}

const PLACES = {
  check: "a check",
  predicate: "an index's condition",
  indexPart: "an index",
  computed: "a computed field",
  backfill: "a backfill",
};

/** Types an expression over one table's fields. Undefined means that a mistake was reported. */
export function checkTableExpression(
  node: ast.Expression,
  site: TableExpressionSite,
): Expression | undefined {
  const broken = [...(site.brokenNames ?? [])].map((name): Slot => ({ kind: "unusable", name }));
  const slots = slotsOf(site.fields, (field) => slotOf(field, site));
  const context: Context = {
    file: site.file,
    // A broken expression is still looked through, for the names that it refers to.
    report: node.broken ? () => {} : site.report,
    enums: site.enums,
    onReference: site.onReference ?? (() => {}),
    ranges: new Map(),
    scope: {
      sources: [
        {
          owner: site.owner,
          slots: [
            ...slots,
            ...broken.filter(({ name }) => !slots.some((slot) => slot.name === name)),
          ],
        },
      ],
    },
    root: node,
    place: PLACES[site.purpose],
    inDdl: true,
    mayVary: site.purpose === "backfill",
    notNull: new Set(),
  };
  // With no `terms` in the context, only the nodes of a table's expressions are made.
  const expression = checkForPurpose(node, site, context) as Expression | undefined;
  if (!expression || node.broken) return undefined;
  const printed = printForTargets(site.targets, node, context, (sql, enums) =>
    sql.expression(expression, enums),
  );
  return printed && expression;
}

function slotOf(field: ColumnField, { purpose, isComputed }: TableExpressionSite): Slot {
  const { name } = field;
  if (
    (purpose === "computed" || purpose === "backfill") &&
    (isComputed?.(field) ?? field.computed)
  ) {
    return {
      kind: "unusable",
      name,
      declared: field,
      is: "computed",
      remedy: "Repeat its expression instead.",
    };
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
  { purpose, field }: TableExpressionSite,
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
