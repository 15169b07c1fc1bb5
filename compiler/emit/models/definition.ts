import { drivenTargets } from "../../contracts/dialect.js";
import { columnsOf } from "../../schema/expression-tools.js";
import { withoutSecrets } from "../../schema/index.js";
import type { ColumnField, ForeignKey, Index, Model, Relation } from "../../schema/schema.js";
import { blockObject, inlineObject, quote, quoteAll, recordEntry } from "../code/text.js";
import type { Context } from "../context.js";
import { fieldDefinitions, rowMapper } from "../field-definitions.js";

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
    `fields: ${fieldDefinitions(context, model.fields, model.kind !== "view")}`,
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
    `mapRow: ${rowMapper(withoutSecrets(model))}`,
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

function unique({ schema, dialects }: Context, index: Index): string {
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
    drivenTargets(schema.settings.targets, dialects).map(
      (target) => `${target}: ${quote(dialects[target].sql.expression(where, enums))}`,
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

/** The same for two columns that hold the same values equal. */
function equalityOf({ type, native, collation }: ColumnField): string {
  if (type.kind !== "string" && type.kind !== "float") return "";
  return JSON.stringify([native, collation]).replace(/\(\d+\)/g, "");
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
      each.kind === "reference" &&
        each.fields.some((field, at) => equalityOf(field) !== equalityOf(each.targetFields[at]!)) &&
        "unlike: true",
    ]);
  }
  return inlineObject([
    `kind: "many"`,
    ...link(each.target, each.from.targetFields, each.to.targetFields),
    `through: ${inlineObject(link(each.through, each.from.fields, each.to.fields))}`,
  ]);
}
