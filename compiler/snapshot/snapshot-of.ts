import { columnDefaultOf } from "../schema/defaults.js";
import { condition, constantOf } from "../schema/expression-tools.js";
import type { Schema } from "../schema/index.js";
import type { ColumnField, EmbeddedField, Enum, Field, Model } from "../schema/schema.js";
import { shorten } from "../schema/shorten.js";
import type { ValueType } from "../schema/types.js";
import { documentTypesOf } from "./document-types.js";
import type { Column, EnumDefinition, Group, Snapshot, Table } from "./snapshot.js";

/** The key of a `single` model's table, which can only be 1. */
const SINGLE_KEY = "dsm_key";

export function snapshotOf(schema: Schema): Snapshot {
  const isHere = ({ store }: Pick<Model, "store">): boolean => store === schema.store;
  const tables = [...schema.models.values()].filter(isHere).map((model) => {
    const table = tableOf(model, schema);
    return model.kind === "single" ? withSingleKey(table) : table;
  });
  return {
    enums: [...schema.enums.values()].map(enumOf),
    types: documentTypesOf(tables, schema),
    tables,
    views: [...schema.views.values()].filter(isHere).map(({ table, doc, sql, reads }) => ({
      name: table,
      doc,
      sql,
      reads,
    })),
  };
}

function enumOf({ name, sqlName, was, doc, members }: Enum): EnumDefinition {
  return {
    name,
    sqlName,
    was,
    doc,
    members: members.map(({ name, value, was }) => ({ name, value, was })),
  };
}

function tableOf(model: Model, schema: Schema): Table {
  return {
    name: model.table,
    model: model.name,
    was: model.was,
    doc: model.doc,
    columns: [...columnsOf(model.fields, []), ...cascadeMarkOf(model)],
    key: model.key && { name: model.key.name, columns: namesOf(model.key.fields) },
    indexes: model.indexes.map(({ name, unique, parts, where, method, operators }) => ({
      name,
      unique,
      parts,
      where,
      method,
      operators,
    })),
    checks: model.checks.map(({ name, expression }) => ({ name, expression })),
    foreignKeys: model.foreignKeys.map((key) => ({
      name: key.name,
      columns: namesOf(key.fields),
      table: schema.models.get(key.target)?.table ?? key.target,
      targetColumns: namesOf(key.targetFields),
      onDelete: key.onDelete,
      onUpdate: key.onUpdate,
      deferred: key.deferred,
    })),
    search: model.search,
  };
}

function namesOf(fields: readonly ColumnField[]): string[] {
  return fields.map((field) => field.column);
}

function columnsOf(fields: readonly Field[], around: readonly EmbeddedField[]): Column[] {
  return fields.flatMap((field) => {
    if (field.kind === "embedded") return columnsOf(field.fields, [...around, field]);
    return field.kind === "column" ? columnOf(field, around) : [];
  });
}

function columnOf(field: ColumnField, around: readonly EmbeddedField[]): Column {
  const was = [...around, field].map((step) => step.was ?? null);
  return {
    name: field.column,
    field: field.path,
    was: was.some((name) => name !== null) ? was : undefined,
    doc: field.doc,
    type: field.type,
    nullable: field.nullable,
    default: columnDefaultOf(field),
    auto: field.auto || undefined,
    computed: field.computed,
    backfill: field.backfill,
    native: field.native,
    collation: field.collation,
    stored: field.stored === "iso" ? undefined : field.stored,
    encrypted: field.encrypted || undefined,
    group: groupOf(field, around),
  };
}

function groupOf(field: ColumnField, around: readonly EmbeddedField[]): Group | undefined {
  const depth = around.findLastIndex((embedded) => embedded.optional) + 1;
  return depth === 0 ? undefined : { depth, required: !field.optional };
}

function cascadeMarkOf({ cascadeMark: name }: Model): Column[] {
  if (name === undefined) return [];
  const unset = { kind: "constant", value: false } as const;
  return [{ name, field: [], type: { kind: "bool" }, nullable: false, default: unset }];
}

function withSingleKey(table: Table): Table {
  const type: ValueType = { kind: "int" };
  const key: Column = {
    name: SINGLE_KEY,
    field: [],
    type,
    nullable: false,
    default: { kind: "constant", value: 1 },
  };
  const isOne = condition(
    "=",
    { kind: "column", column: SINGLE_KEY, type, nullable: false },
    constantOf(1, type),
  );
  return {
    ...table,
    columns: [key, ...table.columns],
    key: { name: shorten(table.name, "_dsm_pkey"), columns: [SINGLE_KEY] },
    checks: [{ name: shorten(table.name, "_dsm_single"), expression: isOne }, ...table.checks],
  };
}
