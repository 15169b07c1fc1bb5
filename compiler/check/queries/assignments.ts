import type { ast } from "../../../grammar/index.js";
import { isPartial } from "../../schema/defaults.js";
import { callOf, constantOf } from "../../schema/expression-tools.js";
import type { Assignment } from "../../schema/query-tree.js";
import type { ColumnField, EmbeddedField, Model } from "../../schema/schema.js";
import { allPresent } from "../../util/collections.js";
import { arithmetic } from "../expressions/arithmetic.js";
import { assign } from "../expressions/assign.js";
import { fail, placed, type Place, type Value } from "../expressions/context.js";
import { mismatch } from "../expressions/convert.js";
import { slotValue } from "../expressions/names.js";
import { resolve } from "../expressions/resolve.js";
import { leavesOf, type Slot, type ValueSlot } from "../expressions/scope.js";
import { describeType, INT, isNullConstant, STRING } from "../expressions/types.js";
import { columnsIn } from "../state/block.js";
import { brokenRule } from "../values/rules.js";
import { bindingIndex, type QueryContext } from "./context.js";
import { originsOfField } from "./field-origins.js";
import { refuseAggregates } from "./misplaced-aggregates.js";
import { checkSlot } from "./outputs.js";
import { columnIn, type JoinedSource } from "./sources.js";

export type Settable = ColumnField | EmbeddedField;

export interface FieldValue {
  readonly field: ColumnField;
  readonly value: Value;
}

export function toAssignments(values: readonly FieldValue[]): Assignment[] {
  return values.map(({ field, value }) => ({
    column: field.column,
    stored: field.encrypted ? undefined : field.stored,
    origins: field.encrypted ? undefined : originsOfField(field),
    value,
  }));
}

/** The fields that a statement sets. Each may be named once. */
export function checkTargets(
  nodes: readonly ast.Reference[],
  target: JoinedSource,
  purpose: "insert" | "update",
  context: QueryContext,
): (Settable | undefined)[] {
  const seen = new Set<ColumnField>();
  return nodes.map((node) => {
    const slot = resolve(node, { ...context, scope: { sources: [target] } });
    if (slot?.kind === "unusable") slotValue(slot, node, context);
    if (!slot || slot.kind === "unusable") return undefined;
    if (!slot.declared)
      return fail(context, node, "read-only", { name: slot.name, reason: "it is no field" });
    const field = slot.declared as Settable;
    const name = field.path.join(".");
    const columns = columnsIn(field);
    if (columns.some((column) => seen.has(column)))
      return fail(context, node, "repeated-field", { field: name });
    for (const column of columns) seen.add(column);
    const refusal =
      field.kind === "column" ? whyReadOnly(field, target.table as Model, purpose) : undefined;
    return refusal ? fail(context, node, "read-only", { name, ...refusal }) : field;
  });
}

function whyReadOnly(
  field: ColumnField,
  model: Model,
  purpose: "insert" | "update",
): { reason: string; remedy?: string } | undefined {
  if (field.computed) return { reason: "it is computed" };
  if (purpose === "insert") return undefined;
  if (field === model.softDelete)
    return {
      reason: "it marks soft-deleted rows",
      remedy: "Use `delete`, or the repository's `restore`.",
    };
  return Object.values(model.audit ?? {}).includes(field)
    ? { reason: "`@@audit` keeps it up" }
    : undefined;
}

export function isDefaultKeyword(node: ast.Expression): boolean {
  return (
    node.kind === "reference" &&
    node.path.length === 1 &&
    !node.path[0].quoted &&
    node.path[0].text.toLowerCase() === "default"
  );
}

export function checkAssigned(
  field: Settable,
  node: ast.Expression,
  context: QueryContext,
): FieldValue[] | undefined {
  if (isDefaultKeyword(node)) return defaultsOf(field, node, context);
  const slot = checkSlot(node, context, field.kind === "column" ? field.type : undefined);
  if (!slot || !leavesOf(slot).every(({ value }) => refuseAggregates(value, context)))
    return undefined;
  return assignSlot(field, slot, node, context);
}

export function assignSlot(
  field: Settable,
  slot: Slot,
  place: Place,
  context: QueryContext,
): FieldValue[] | undefined {
  const columns = columnsIn(field);
  if (field.kind === "column") {
    if (slot.kind !== "value") return void slotValue(slot, place, context);
    const value = assignLeaf(field, slot, context);
    return value && [{ field, value }];
  }
  const isNull = slot.kind === "value" && isNullConstant(slot.value);
  if (isNull && !field.optional)
    return fail(context, place, "maybe-null", { field: field.path.join(".") });
  if (!isNull && !(slot.kind === "embedded" && slot.typeName === field.typeName)) {
    return mismatch(leavesOf(slot)[0]!.value, `a whole \`${field.typeName}\``, context);
  }
  const leaves = leavesOf(slot);
  return allPresent(
    columns.flatMap((column, index) => {
      if (column.computed) return [];
      const value = assignLeaf(column, leaves[isNull ? 0 : index]!, context);
      return [value && { field: column, value }];
    }),
  );
}

function assignLeaf(field: ColumnField, leaf: ValueSlot, context: QueryContext): Value | undefined {
  if (leaf.encrypted === field) return leaf.value;
  const given = slotValue(leaf, leaf.value, context);
  const value = given && assign(given, field, context);
  if (!given || !value) return undefined;
  const parameter = given.kind === "parameter" && context.body.bindings[given.binding]?.parameter;
  const isSameType =
    describeType(given.type) === describeType(field.type) ||
    (given.type.kind === "decimal" && field.type.kind === "decimal");
  if (parameter && isSameType)
    return { ...boundTo(field, context, parameter), nullable: given.nullable };
  if (!field.encrypted) return withinRules(value, field, context);
  if (isNullConstant(value)) return constantOf(null, STRING);
  const remedy =
    "The program does the encrypting, so pass the value as a parameter of the field's type.";
  return fail(context, given, "read-only", {
    name: field.path.join("."),
    reason: "it is encrypted",
    remedy,
  });
}

/** The runtime would undo every write of a constant that breaks the field's rules. */
function withinRules(value: Value, field: ColumnField, context: QueryContext): Value | undefined {
  const problem = value.kind === "constant" && brokenRule(value.value, field);
  if (!problem) return value;
  return fail(context, value, "invalid-literal", {
    problem: `\`${field.path.join(".")}\` ${problem}`,
  });
}

/** A value that the runtime checks and encodes for the field. With no parameter, it makes it too. */
export function boundTo(field: ColumnField, context: QueryContext, parameter?: string): Value {
  const binding = bindingIndex(context.body, {
    ...(parameter !== undefined && { parameter }),
    column: field.column,
    ...(context.writtenTable !== undefined && { table: context.writtenTable }),
  });
  return {
    kind: "parameter",
    binding,
    type: field.encrypted ? STRING : field.type,
    nullable: field.nullable,
  };
}

function defaultsOf(
  field: Settable,
  place: Place,
  context: QueryContext,
): FieldValue[] | undefined {
  const cleared = field.kind === "embedded" && field.optional;
  return allPresent(
    columnsIn(field)
      .filter(({ computed }) => !computed)
      .map((column) => {
        const value = cleared ? nullFor(column) : defaultOf(column, context);
        if (value) return { field: column, value };
        const madeByDatabase = column.auto || column.default;
        const problem = `\`${column.path.join(".")}\` has no default${madeByDatabase ? " that a query can spell" : ""}`;
        return fail(context, place, "invalid-clause", {
          problem,
          remedy: madeByDatabase ? "Leave the field out of the insert." : undefined,
        });
      }),
  );
}

export function nullFor(field: ColumnField): Value {
  return constantOf(null, field.encrypted ? STRING : field.type);
}

export function defaultOf(field: ColumnField, context: QueryContext): Value | undefined {
  const { default: fallback, type } = field;
  if (!fallback) return field.optional ? nullFor(field) : undefined;
  if (fallback.kind === "sql") return undefined;
  if (field.encrypted || fallback.kind === "id" || isPartial(fallback)) {
    // The runtime makes one value for the statement, and an id must differ for each row.
    const mustDiffer = fallback.kind === "id" || fallback.kind === "uuid" || isPartial(fallback);
    return mustDiffer && !context.writesOneRow ? undefined : boundTo(field, context);
  }
  if (fallback.kind === "constant") return constantOf(fallback.value, type);
  if (fallback.kind === "now") return callOf("now", [], type);
  const uuid = callOf("uuid", [constantOf(fallback.version, INT)], { kind: "uuid" });
  return assign(uuid, field, context);
}

/** The `set` of an update, with the audit fields and the version that every change moves on. */
export function checkSet(
  nodes: readonly ast.Assignment[],
  target: JoinedSource,
  context: QueryContext,
): FieldValue[] | undefined {
  const fields = checkTargets(
    nodes.map(({ column }) => column),
    target,
    "update",
    context,
  );
  const given = allPresent(
    nodes.map(({ value }, index) => {
      const field = fields[index];
      return field && checkAssigned(field, value, { ...context, place: "`set`" });
    }),
  );
  return given && withUpkeep(given.flat(), target.table as Model, nodes[0]!, context);
}

export function withUpkeep(
  given: readonly FieldValue[],
  model: Model,
  place: Place,
  context: QueryContext,
): FieldValue[] {
  const { audit, version, table } = model;
  const stamps = [audit?.updatedAt, audit?.updatedBy].flatMap((field) =>
    field ? { field, value: boundTo(field, context) } : [],
  );
  if (!version || given.some(({ field }) => field === version)) return [...given, ...stamps];
  const next = arithmetic("+", [columnIn(table, version), constantOf(1, INT)], context);
  return [...given, ...stamps, { field: version, value: placed(next, place, context) }];
}
