import { drivenTargets } from "../../check/targets.js";
import { targetSql } from "../../dialects/sql/targets.js";
import { columnsOf } from "../../schema/expression-tools.js";
import type { DerivedField, RowShape } from "../../schema/query.js";
import type {
  ColumnField,
  Field,
  ForeignKey,
  Index,
  Model,
  Relation,
} from "../../schema/schema.js";
import {
  access,
  blockObject,
  inlineObject,
  objectKey,
  quote,
  quoteAll,
  recordEntry,
} from "../code/text.js";
import type { Context } from "../context.js";
import { definitionParts } from "../value-definitions.js";

/** The runtime's description of a model, with its row mapper. */
export function modelDefinition(context: Context, model: Model): string {
  const { file, names } = context;
  const { key, softDelete, cascadeMark, audit, version } = model;
  const list = (name: string, items: readonly string[]): string | false =>
    items.length > 0 && `${name}: [${items.join(", ")}]`;
  const relations = model.relations.map((each) => recordEntry(each.name, relation(each)));
  const auditColumns = Object.entries(audit ?? {}).flatMap(
    ([role, field]: [string, ColumnField | undefined]) =>
      field ? `${role}: ${quote(field.column)}` : [],
  );
  const body = blockObject([
    `name: ${quote(model.name)}`,
    `table: ${quote(model.table)}`,
    model.kind === "view" && "view: true",
    model.store !== undefined && `store: ${quote(model.store)}`,
    `fields: ${fieldDefinitions(context, model.fields)}`,
    key && `key: ${inlineObject([`name: ${quote(key.name)}`, `columns: ${columns(key.fields)}`])}`,
    list(
      "uniques",
      model.indexes.filter((index) => index.unique).map((index) => unique(context, index)),
    ),
    list(
      "checks",
      model.checks.map(({ name, expression }) =>
        inlineObject([
          `name: ${quote(name)}`,
          `columns: ${quoteAll([...new Set(columnsOf(expression))])}`,
        ]),
      ),
    ),
    list("foreignKeys", model.foreignKeys.map(foreignKey)),
    list("storeReferences", model.storeReferences?.map((name) => quote(name)) ?? []),
    relations.length > 0 && `relations: ${blockObject(relations)}`,
    softDelete && `softDelete: ${quote(softDelete.column)}`,
    cascadeMark && `cascadeMark: ${quote(cascadeMark)}`,
    audit && `audit: ${inlineObject(auditColumns)}`,
    version && `version: ${quote(version.column)}`,
    `mapRow: ${rowMapper(model)}`,
  ]);
  const type = `${file.runtimeType("ModelDefinition")}<${names.of(model.name).name}>`;
  return `export const ${names.value(model.name, "Definition").name}: ${type} = ${body};`;
}

/** The columns of a unique index that identifies a row by plain values. */
export function identifyingColumns(index: Index): string[] | undefined {
  if (!index.unique || (index.where && !index.amongLiveRows)) return undefined;
  const plain = index.parts.flatMap(({ expression }) =>
    expression.kind === "column" ? expression.column : [],
  );
  return plain.length === index.parts.length ? plain : undefined;
}

function columns(fields: readonly ColumnField[]): string {
  return quoteAll(fields.map(({ column }) => column));
}

export function fieldDefinitions(context: Context, fields: readonly Field[]): string {
  // An object forgets where a name such as `2024` was written, and rows are mapped by position.
  const numbered = fields.some(({ name }) => /^\d+$/.test(name));
  return blockObject(
    fields.map((field, at) =>
      recordEntry(field.name, fieldDefinition(context, field, numbered && `position: ${at}`)),
    ),
  );
}

function fieldDefinition(context: Context, field: Field, position: string | false): string {
  if (field.kind === "ignored") return inlineObject([position, "ignored: true"]);
  if (field.kind === "embedded") {
    const fields = fieldDefinitions(context, field.fields);
    return blockObject([position, field.optional && "optional: true", `fields: ${fields}`]);
  }
  const generated = generatedBy(field);
  return inlineObject([
    position,
    `column: ${quote(field.column)}`,
    ...definitionParts(context, field),
    generated && `generated: ${quote(generated)}`,
    field.default?.kind === "sql" && `sqlDefault: ${quote(field.default.text)}`,
    field.collation === "nocase" && "nocase: true",
    field.encrypted && `encrypted: ${quote(cipherLabel(context, field))}`,
  ]);
}

/** A column of a view or a result has the label of the field that it comes from. */
function cipherLabel({ schema, options }: Context, derived: DerivedField): string {
  const field = derived.origin ?? derived;
  const model = [...schema.models.values()].find(({ columns }) => columns.includes(field));
  return options.cipherLabels?.get(field) ?? `${model?.table}.${field.column}`;
}

function generatedBy(field: ColumnField): string | undefined {
  if (field.computed) return "always";
  if (field.auto) return "auto";
  return field.default?.kind === "sql" ? "default" : undefined;
}

function unique({ schema }: Context, index: Index): string {
  const { name, parts, where } = index;
  const identifying = identifyingColumns(index);
  const used = identifying ?? [
    ...new Set(parts.flatMap(({ expression }) => columnsOf(expression))),
  ];
  const enums = (enumName: string): never => {
    throw new Error(`The rule for live rows cannot involve the enum ${enumName}.`);
  };
  // An upsert must spell the index's condition as the DDL does, or SQLite does not find the index.
  const conditions =
    identifying &&
    where &&
    drivenTargets(schema.settings.targets).map(
      (target) => `${target}: ${quote(targetSql(target).expression(where, enums))}`,
    );
  return inlineObject([
    `name: ${quote(name)}`,
    `columns: ${quoteAll(used)}`,
    !identifying && "partial: true",
    conditions && `amongLiveRows: ${inlineObject(conditions)}`,
  ]);
}

function foreignKey(key: ForeignKey): string {
  const action = (event: "onDelete" | "onUpdate"): string | false =>
    key[event] !== "noAction" && key[event] !== "restrict" && `${event}: ${quote(key[event])}`;
  return inlineObject([
    `name: ${quote(key.name)}`,
    `columns: ${columns(key.fields)}`,
    `model: ${quote(key.target)}`,
    `references: ${columns(key.targetFields)}`,
    action("onDelete"),
    action("onUpdate"),
  ]);
}

function relation(each: Relation): string {
  const link = (
    model: string,
    from: readonly ColumnField[],
    to: readonly ColumnField[],
  ): string[] => [`model: ${quote(model)}`, `from: ${columns(from)}`, `to: ${columns(to)}`];
  if (each.kind !== "through") {
    return inlineObject([
      `kind: ${quote(each.kind)}`,
      ...link(each.target, each.fields, each.targetFields),
    ]);
  }
  return inlineObject([
    `kind: "many"`,
    ...link(each.target, each.from.targetFields, each.to.targetFields),
    `through: ${inlineObject(link(each.through, each.from.fields, each.to.fields))}`,
  ]);
}

export function rowMapper(model: RowShape): string {
  const members = model.fields.flatMap((field) => {
    if (field.kind === "ignored") return [];
    const raw = field.kind === "column" ? `row[${model.columns.indexOf(field)}]` : "row";
    return `${objectKey(field.name)}: ${access("read", field.name)}(${raw})`;
  });
  return members.length === 0 ? "() => () => ({})" : `(read) => (row) => (${blockObject(members)})`;
}
