import type { ast } from "../../../grammar/index.js";
import { condition, constantOf } from "../../schema/expression-tools.js";
import type { Output, Statement } from "../../schema/query-tree.js";
import type { QueryWrite } from "../../schema/query.js";
import type { ColumnField, Model } from "../../schema/schema.js";
import { allHave, requires } from "../expressions/constructs.js";
import { fail, type Value } from "../expressions/context.js";
import { BOOL, INT } from "../expressions/types.js";
import { boundTo, checkSet, toAssignments, withUpkeep, type FieldValue } from "./assignments.js";
import { whileChanging } from "./changing-tables.js";
import { checkWith } from "./common-tables.js";
import { enter, within, type QueryContext } from "./context.js";
import { checkFrom, requireNewName, type From } from "./from.js";
import { refuseAggregates } from "./misplaced-aggregates.js";
import { checkOutputs, outputsOf, valuesOf, type Outputs } from "./outputs.js";
import { findsOneRow } from "./row-count.js";
import { checkWhere } from "./select.js";
import { columnIn, tableSource, vetSchema, type JoinedSource } from "./sources.js";
import { layoutOf } from "./table-layout.js";

export interface CheckedStatement {
  readonly statement: Statement;
  readonly outputs?: Outputs | undefined;
  readonly write?: QueryWrite;
  /** It gives a row every time. */
  readonly certain?: boolean;
  /** It is a `select` that cannot give a second row. */
  readonly single?: boolean;
}

export type Target = JoinedSource & { readonly table: Model };

export function checkTarget(
  { table: node, kind }: ast.Insert | ast.Update | ast.Delete,
  context: QueryContext,
): Target | undefined {
  const readOnly = (reason: string, remedy?: string): undefined =>
    fail(context, node.name, "read-only", { name: node.name.text, reason, remedy });
  const isTable =
    context.body.tables.ownerOf(node.name.text) !== undefined &&
    !context.body.tables.has(node.name.text);
  if (context.commonTables.has(node.name.text) && !isTable) return readOnly("it is a common table");
  vetSchema(node, context);
  const table = context.body.tables.find(node.name, context, []);
  if (!table) return undefined;
  if (table.kind === "view") return readOnly("it is a view", "Write to the models that it reads.");
  if (table.kind === "single" && kind !== "update")
    return readOnly("it always has exactly one row", "Use `update`.");
  // SQLite's RETURNING knows the table only by its own name.
  return { ...tableSource(node, table, table.table, context), table };
}

export function checkResolution(
  { or, table: node }: ast.Insert | ast.Update,
  { table }: Target,
  context: QueryContext,
): "ignore" | "replace" | undefined {
  if (or === undefined || or === "abort" || !requires(`or ${or}`, node, context)) return undefined;
  if (or === "ignore" || !(table.softDelete ?? table.audit ?? table.version)) return or;
  return fail(context, node, "invalid-clause", {
    problem: `\`or replace\` would remove rows of \`${table.name}\` with their history`,
    remedy: "Write `on conflict (...) do update`.",
  });
}

export function checkUpdate(node: ast.Update, outer: QueryContext): CheckedStatement | undefined {
  const { tables, context: top } = checkWith(node, outer);
  const target = checkTarget(node, top);
  const from = checkFrom(node.from, top);
  if (!target) return undefined;
  requireNewName(target, node.table, from.sources, top);
  const context = enter(node, { ...from, sources: [target, ...from.sources] }, top);
  const set = checkSet(node.assignments, target, context);
  const where = allOf(target.join.liveRows, checkWhere(node.where, context));
  const returned = checkReturning(node, target, set ?? [], toFollow(set ?? []), top, from.sources);
  if (!set || !returned) return undefined;
  const { table } = target.table;
  const or = checkResolution(node, target, context);
  const { returning, outputs, follow } = returned;
  return {
    statement: {
      kind: "update",
      with: tables,
      table,
      layout: layoutOf(target.table, context),
      or,
      set: toAssignments(set),
      from: from.joins,
      where,
      returning,
    },
    write: {
      tables: [table],
      operation: or === "replace" ? "unknown" : "update",
      follow,
      single: findsOneRow([target, ...from.sources], where),
    },
    outputs,
  };
}

/** Where the model has `@@softDelete` it marks the rows, unless it says `with deleted`. */
export function checkDelete(node: ast.Delete, outer: QueryContext): CheckedStatement | undefined {
  const { tables, context: top } = checkWith(node, outer);
  const target = checkTarget(node, top);
  if (!target) return undefined;
  const using = checkFrom(node.using, top);
  requireNewName(target, node.table, using.sources, top);
  const context = enter(node, { ...using, sources: [target, ...using.sources] }, top);
  const model = target.table;
  const marker = target.join.liveRows && model.softDelete;
  const test = checkWhere(node.where, context);
  const where = allOf(target.join.liveRows, node.using ? hasMatch(using, test) : test);
  const returned = checkReturning(
    node,
    target,
    "rows",
    marker ? cascadingColumns(model, context) : [],
    top,
  );
  if (!returned) return undefined;
  const { returning, outputs, follow } = returned;
  const layout = layoutOf(model, context);
  const common = { with: tables, table: model.table, layout, where, returning };
  const write = {
    tables: [model.table],
    operation: marker ? "softDelete" : "delete",
    follow,
    single: findsOneRow([target], where),
  } as const;
  if (!marker) return { statement: { kind: "delete", ...common }, write, outputs };
  const value = marker.type.kind === "bool" ? constantOf(true, BOOL) : boundTo(marker, context);
  const set = toAssignments(withUpkeep([{ field: marker, value }], model, node, context));
  return { statement: { kind: "update", ...common, set, from: [] }, write, outputs };
}

function hasMatch({ joins }: From, where: Value | undefined): Value {
  const outputs = [{ name: "one", expression: constantOf(1, INT) }];
  const body = { kind: "core", distinct: false, outputs, from: joins, where, groupBy: [] } as const;
  return {
    kind: "exists",
    query: { kind: "select", with: [], body, orderBy: [] },
    type: BOOL,
    nullable: false,
  };
}

export function allOf(...tests: (Value | undefined)[]): Value | undefined {
  const present = tests.filter((test) => test !== undefined);
  return present.length > 0 ? condition("and", ...present) : undefined;
}

/** The columns that soft-deletable children refer to. */
function cascadingColumns(model: Model, context: QueryContext): ColumnField[] {
  return [...context.body.tables.models.values()]
    .flatMap((child) => (child.cascadeMark ? child.foreignKeys : []))
    .filter(({ target, onDelete }) => target === model.name && onDelete === "cascade")
    .flatMap(({ targetFields }) => targetFields);
}

/** A parameter is checked before it is sent. What the database works out must be read back. */
export function toFollow(values: readonly FieldValue[]): ColumnField[] {
  return values
    .filter(({ field, value }) => {
      const { type, rules, encrypted } = field;
      // Only PostgreSQL's own column limits the length of a list's items.
      const hasSizedItems = type.kind === "list" && "length" in type.element;
      const hasRules = (hasSizedItems || Object.keys(rules).length > 0) && !encrypted;
      const isUnchecked = value.kind !== "parameter" || value.type !== type;
      return field.auto || (hasRules && isUnchecked);
    })
    .map(({ field }) => field);
}

export function checkReturning(
  { returning: items }: ast.Insert | ast.Update | ast.Delete,
  target: Target,
  written: readonly FieldValue[] | "rows",
  followed: readonly ColumnField[],
  outer: QueryContext,
  joined: readonly JoinedSource[] = [],
): { returning: Output[]; outputs: Outputs | undefined; follow: string[] } | undefined {
  const from = { sources: [target], merged: [], joins: [] };
  // The written table's own fields go first, and are all that a `*` has.
  const parent = allHave("returning joined", outer) ? { sources: joined } : undefined;
  const context = within({ ...outer, scope: { ...from, parent } }, "`returning`");
  const outputs =
    items &&
    checkOutputs(items, from, whileChanging(context, context.place, target.table, written));
  if (items && !(outputs && valuesOf(outputs).every((value) => refuseAggregates(value, context))))
    return undefined;
  const fields = [...new Set(followed)];
  const extra = fields.map((field) => {
    const { stored: _stored, ...asStored } = columnIn(target.table.table, field);
    return { name: field.column, expression: asStored };
  });
  return {
    returning: [...(outputs ? outputsOf(outputs) : []), ...extra],
    outputs,
    follow: fields.map(({ column }) => column),
  };
}
