import { columnDefaultOf } from "../../schema/defaults.js";
import { elementOf } from "../../schema/describe-type.js";
import { isSecret } from "../../schema/index.js";
import type { ColumnField, Model, Relation } from "../../schema/schema.js";
import { docComment, memberName, quote, quoteAll, union } from "../code/text.js";
import { modelNamed, type Context } from "../context.js";
import { interfaceOf, rowMembers } from "../field-interfaces.js";
import { orNull, valueType } from "../value-types.js";
import { identifyingColumns } from "./definition.js";

const NUMERIC = ["int", "long", "bigint", "float", "decimal"];

/** Each required reference that a row may give by value or by relation doubles the type of its inserts. */
const MOST_CHOICES = 6;

/** Which of the row's companions a model has. */
export function abilitiesOf(model: Model): { query: boolean; insert: boolean; update: boolean } {
  const isTable = model.kind === "model";
  return {
    query: model.kind !== "single",
    insert: isTable,
    update: model.kind === "single" || (isTable && model.key !== undefined),
  };
}

/** The one interface through which the runtime's generic classes know a model. */
export function modelTypes(context: Context, model: Model): string {
  const { file, names } = context;
  const can = abilitiesOf(model);
  const companion = (suffix: string): string => names.type(model.name, suffix).name;
  const ordered = model.columns.filter(
    ({ type, encrypted, secret }) =>
      !encrypted && !secret && type.kind !== "list" && type.kind !== "json",
  );
  const numeric = ordered.filter(
    ({ type, scalar }) => !scalar && NUMERIC.includes(elementOf(type).kind),
  );
  const paths = (fields: readonly ColumnField[]): string =>
    union(fields.map((field) => quote(pathOf(field))));
  const relations = (can.query ? model.relations : []).map(
    (relation) =>
      `${docComment(relation.doc)}${memberName(relation.name)}: ${relationType(context, model, relation)};`,
  );
  const secrets = rowMembers(context, model.fields.filter(isSecret));
  const members = [
    `row: ${names.of(model.name).name};`,
    secrets.length > 0 && `secrets: {\n${secrets.join("\n")}\n};`,
    can.insert && `insert: ${companion("Insert")};`,
    can.update && `update: ${companion("Update")};`,
    can.update && `operable: ${paths(model.columns.filter((field) => isOperable(model, field)))};`,
    model.key && `key: ${keyType(context, model.key.fields)};`,
    can.insert && `unique: ${union(uniqueSets(model).map((set) => `readonly ${quoteAll(set)}`))};`,
    ...(can.query
      ? [
          `filter: ${companion("Filter")};`,
          `ordered: ${paths(ordered)};`,
          `numeric: ${paths(numeric)};`,
          `relations: ${relations.length > 0 ? `{\n${relations.join("\n")}\n}` : file.runtimeType("NoRelations")};`,
          `tables: { ${memberName(model.table)}: ${companion("Table")} };`,
        ]
      : []),
  ];
  return interfaceOf(
    companion("Model"),
    members.filter((member) => typeof member === "string"),
  );
}

/** Whether it takes `increment` or `push`. */
function isOperable(model: Model, field: ColumnField): boolean {
  const { type, scalar, auto, computed } = field;
  if (auto || computed || field === model.version) return false;
  if (type.kind === "list") return true;
  return !scalar && (type.kind === "json" ? type.many === true : NUMERIC.includes(type.kind));
}

export function relationFilters(context: Context, model: Model): string[] {
  const { file, names } = context;
  return model.relations.map((relation) => {
    const filter = file.type(names.type(relation.target, "Filter"));
    const name = memberName(relation.name);
    if (relation.kind === "many" || relation.kind === "through") {
      return `${name}?: ${file.runtimeType("ManyFilter")}<${filter}>;`;
    }
    const targetKey = modelNamed(context, relation.target).key?.fields;
    const fields = (relation.kind === "one" && targetKey) || relation.targetFields;
    const key = orNull(objectWith(context, fields), relation.optional);
    return `${name}?: ${file.runtimeType("OneFilter")}<${key}, ${filter}>;`;
  });
}

function relationType(context: Context, model: Model, relation: Relation): string {
  const { file, names } = context;
  const typesOf = (name: string): string => file.type(names.type(name, "Model"));
  const type = (name: string, ...rest: string[]): string =>
    `${file.runtimeType(name)}<${[typesOf(relation.target), ...rest].join(", ")}>`;
  const paths = (fields: readonly ColumnField[]): string =>
    union([...new Set(fields)].map((field) => quote(pathOf(field))));
  if (relation.kind === "through") {
    const fields = [...relation.from.fields, ...relation.to.fields];
    return type("Through", typesOf(relation.through), paths(fields));
  }
  const fields = relation.kind === "reference" ? relation.fields : relation.targetFields;
  const isRequired = !fields.some(({ nullable }) => nullable);
  if (relation.kind !== "reference") {
    return type(relation.kind === "one" ? "HasOne" : "HasMany", paths(fields), String(isRequired));
  }
  const required = model.relations.filter((each) => each.kind === "reference" && !each.optional);
  const isChoice = required.indexOf(relation) < MOST_CHOICES;
  const mayBeAbsent = !isRequired || modelNamed(context, relation.target).softDelete !== undefined;
  const absent = mayBeAbsent ? ["null"] : [];
  return type("Reference", paths(fields), isChoice ? String(isRequired) : "boolean", ...absent);
}

function keyType(context: Context, fields: readonly ColumnField[]): string {
  const [only] = fields;
  return only && fields.length === 1
    ? valueType(context, only, "read")
    : objectWith(context, fields);
}

/** An object type with just these fields, nested as they are in the row. */
function objectWith(context: Context, fields: readonly ColumnField[], depth = 0): string {
  const steps = new Set(fields.map(({ path }) => path[depth] ?? ""));
  const members = [...steps].map((step) => {
    const below = fields.filter(({ path }) => path[depth] === step);
    const leaf = below.find(({ path }) => path.length === depth + 1);
    const type = leaf
      ? orNull(valueType(context, leaf, "read"), leaf.optional)
      : objectWith(context, below, depth + 1);
    return `${memberName(step)}: ${type}`;
  });
  return `{ ${members.join("; ")} }`;
}

function uniqueSets(model: Model): string[][] {
  const byColumn = new Map(model.columns.map((field) => [field.column, pathOf(field)]));
  const indexed = model.indexes.map(identifyingColumns).filter((columns) => columns !== undefined);
  return [
    ...(model.key ? [model.key.fields.map(pathOf)] : []),
    ...indexed.map((columns) => columns.map((column) => byColumn.get(column) ?? column)),
  ];
}

function pathOf({ path }: ColumnField): string {
  return path.join(".");
}

/** The table as `db.kysely` sees it. */
export function tableType(context: Context, model: Model): string {
  const members = model.columns.map(
    (field) => `${memberName(field.column)}: ${columnType(context, field)};`,
  );
  return interfaceOf(context.names.type(model.name, "Table").name, members);
}

function columnType(context: Context, field: ColumnField): string {
  const { file } = context;
  if (field.encrypted) return orNull("string", field.nullable);
  const read = orNull(valueType(context, field, "read"), field.nullable);
  if (field.computed) return `${file.runtimeType("GeneratedAlways")}<${read}>`;
  const hasDefault = field.auto || columnDefaultOf(field) !== undefined;
  const element = elementOf(field.type);
  if (element.kind === "json" && element.shape !== undefined) {
    const write = orNull(valueType(context, field, "write"), field.nullable);
    const insert = hasDefault ? `${write} | undefined` : write;
    return `${file.runtimeType("ColumnType")}<${read}, ${insert}, ${write}>`;
  }
  return hasDefault ? `${file.runtimeType("Generated")}<${read}>` : read;
}
