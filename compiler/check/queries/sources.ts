import type { ast } from "../../../grammar/index.js";
import { liveRowCondition } from "../../schema/expression-tools.js";
import type { ColumnExpression, Expression } from "../../schema/expression.js";
import { sharedOrigins } from "../../schema/origins.js";
import type { Join, Output } from "../../schema/query-tree.js";
import type { DerivedField } from "../../schema/query.js";
import type { ColumnField } from "../../schema/schema.js";
import { fail, type Value } from "../expressions/context.js";
import { refer } from "../expressions/resolve.js";
import { mapLeaves, slotsOf, type Scope, type Slot, type Source } from "../expressions/scope.js";
import { LONG, STRING } from "../expressions/types.js";
import { refuseChanging } from "./changing-tables.js";
import type { CommonTableEntry, QueryContext, RowSet, Table } from "./context.js";
import { originsOfField } from "./field-origins.js";
import { withColumnNames } from "./common-tables.js";
import { checkFunctionSource } from "./table-functions.js";
import { allHave, requires } from "../expressions/constructs.js";
import { checkSelect, type Rows } from "./select.js";

/** A table of a `from`, both as names to resolve and as SQL. */
export interface JoinedSource extends Source {
  readonly join: Pick<Join, "source" | "alias" | "liveRows" | "call" | "lateral">;
  readonly table?: Table | undefined;
  /** An outer join may leave it without a row. */
  readonly optional?: boolean;
}

export function columnIn(alias: string, field: ColumnField, table?: Table): ColumnExpression {
  const { column, type, nullable, scalar, stored, collation, encrypted } = field;
  if (encrypted) return { kind: "column", source: alias, column, type: STRING, nullable };
  return {
    kind: "column",
    source: alias,
    column,
    type,
    nullable,
    scalar,
    stored: stored === "iso" ? undefined : stored,
    collation,
    origins: originsOfField(field, table),
  };
}

export function liveRowsOf(table: Table, alias: string): Expression | undefined {
  return table.softDelete && liveRowCondition(columnIn(alias, table.softDelete, table));
}

export function tableSlots(table: Table, alias: string): Slot[] {
  const fields = slotsOf(table.fields, (field: DerivedField) => ({
    kind: "value",
    name: field.name,
    declared: field,
    value: columnIn(alias, field, table),
    encrypted: field.encrypted ? (field.origin ?? field) : undefined,
  }));
  const relations = table.relations.map((relation): Slot => {
    const remedy = `Join \`${relation.target}\`, and use its fields.`;
    return { kind: "unusable", name: relation.name, declared: relation, is: "a relation", remedy };
  });
  return [...fields, ...relations];
}

/** The columns of a query, as they are seen from outside it. */
export function derivedSlots({ slots, sqlNames, asStored }: RowSet, alias: string): Slot[] {
  let position = 0;
  return slots.map((slot) =>
    mapLeaves(slot, (leaf) => {
      const value = derivedColumn(leaf.value, alias, sqlNames[position++]!);
      const stored = asStored && leaf.value.kind === "column" && leaf.value.stored;
      return { ...leaf, value: stored ? { ...value, stored } : value };
    }),
  );
}

/** Datetimes pass through an inner table as they are stored, so that a filter finds their indexes. */
export function passingStored(rows: Rows | undefined, { inDdl }: QueryContext): Rows | undefined {
  const body = rows?.select.body;
  if (!rows || inDdl || body?.kind !== "core" || body.distinct) return rows;
  const select = { ...rows.select, body: { ...body, outputs: body.outputs.map(storedOutput) } };
  return { ...rows, select, asStored: true };
}

export function storedOutput(output: Output): Output {
  const { expression } = output;
  if (expression.kind !== "column" || !expression.stored) return output;
  return { ...output, expression: { ...expression, stored: undefined } };
}

export function derivedColumn(value: Value, source: string, column: string): ColumnExpression {
  const { type, nullable, scalar } = value;
  const collation = value.kind === "column" ? value.collation : undefined;
  return {
    kind: "column",
    source,
    column,
    type,
    nullable,
    scalar,
    collation,
    origins: sharedOrigins([value]),
  };
}

function rowIdOf(source: string): Slot {
  const value = { kind: "column", source, column: "rowid", type: LONG, nullable: false } as const;
  return { kind: "value", name: "rowid", value };
}

export function tableSource(
  node: ast.TableSource,
  table: Table,
  alias: string,
  context: QueryContext,
): JoinedSource {
  context.body.used.add(table);
  const liveRows = node.withDeleted || context.withDeleted ? undefined : liveRowsOf(table, alias);
  return {
    name: (node.alias ?? node.name).text,
    declared: node.alias ? context.define(node.alias) : table,
    owner: table.name,
    otherNames: node.alias ? undefined : [table.name, table.table],
    slots: tableSlots(table, alias),
    implicit: table.kind !== "view" && allHave("rowid", context) ? [rowIdOf(alias)] : undefined,
    broken: context.body.tables.isIncomplete(table),
    table,
    join: { source: table.table, alias, liveRows },
  };
}

/** A schema's models are all in the database's usual schema, so any other would be another table. */
export function vetSchema({ schema }: ast.TableSource, context: QueryContext): void {
  if (!schema || /^(public|main)$/i.test(schema.text)) return;
  fail(context, schema, "invalid-clause", {
    problem: `A query cannot choose the schema \`${schema.text}\``,
    remedy: "Leave it out, and have the connection's search path name it.",
  });
}

function commonTableNamed(
  { name, schema }: ast.TableSource,
  context: QueryContext,
): CommonTableEntry | undefined {
  const { commonTables, body, site } = context;
  if (schema) return undefined;
  if (commonTables.has(name.text) || body.tables.has(name.text)) return commonTables.get(name.text);
  const [, entry] =
    [...commonTables].findLast(([own]) => own.toLowerCase() === name.text.toLowerCase()) ?? [];
  if (entry) site.pasted = true;
  return entry;
}

/** `before` has the tables to its left, which a function or a `lateral` subquery may read. */
export function checkSource(node: ast.Source, context: QueryContext, before?: Scope): JoinedSource {
  const beside = { ...context, scope: before ?? context.scope };
  if (node.kind === "functionSource") return checkFunctionSource(node, beside);
  if (node.kind === "subquerySource") {
    const { lateral, alias: name, columns } = node;
    if (lateral) requires("lateral", name ?? node, context);
    const found = passingStored(checkSelect(node.select, lateral ? beside : context), context);
    const rows = name ? withColumnNames(found, { name, columns }, context) : found;
    const alias = context.aliases.take(node.alias?.text ?? "subquery");
    return {
      name: node.alias?.text,
      declared: node.alias && context.define(node.alias),
      slots: rows ? derivedSlots(rows, alias) : [],
      broken: !rows,
      join: { source: rows?.select ?? "", alias, lateral },
    };
  }

  vetSchema(node, context);
  const common = commonTableNamed(node, context);
  const table = common
    ? undefined
    : context.body.tables.find(node.name, context, [...context.commonTables.keys()]);
  const alias = context.aliases.take(node.alias?.text ?? common?.sqlName ?? table?.table ?? "");
  refuseChanging(node, table ? [table] : (common?.used ?? []), context);
  if (table) return tableSource(node, table, alias, context);
  for (const used of common?.used ?? []) context.body.used.add(used);
  refer(node.name, common?.declared, context);
  return {
    name: (node.alias ?? node.name).text,
    declared: node.alias ? context.define(node.alias) : common?.declared,
    owner: node.name.text,
    slots: common?.rows ? derivedSlots(common.rows, alias) : [],
    broken: !common?.rows,
    join: { source: common?.sqlName ?? "", alias },
  };
}
