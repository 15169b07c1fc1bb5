import {
  isRecord,
  type FieldType,
  type FormDefinition,
  type FormField,
  type FormReference,
  type GroupField,
  type Json,
  type ValueField,
} from "../../../runtime/for-compiler.js";
import { elementOf, shapeOf } from "../../schema/describe-type.js";
import { type Schema } from "../../schema/index.js";
import type { ColumnField, DirectRelation, Field, Model, ObjectType } from "../../schema/schema.js";
import type { Constant, ValueType } from "../../schema/types.js";
import { storedVariant } from "../value-definitions.js";
import { describeRule } from "./describe-rule.js";
import { labelled } from "./labels.js";

type Described = Pick<Model, "fields" | "name" | "doc"> &
  Partial<Pick<Model, "relations" | "checks" | "columns" | "softDelete" | "version" | "audit">>;

/** The form of a model, a view, or a query's parameters or rows. */
export function describeForm(schema: Schema, subject: Described): FormDefinition {
  const kept = [subject.softDelete, subject.version, ...Object.values(subject.audit ?? {})];
  const describe = (fields: readonly Field[]): FormField[] =>
    fields.flatMap((field): FormField[] => {
      if (field.kind === "ignored") return [];
      if (field.kind === "column") return [valueField(schema, field, kept.includes(field))];
      return [{ ...common(field), type: "group", fields: describe(field.fields) }];
    });
  const references = (subject.relations ?? []).flatMap((relation) =>
    relation.kind === "reference" ? describeReference(relation) : [],
  );
  const checks = (subject.checks ?? []).flatMap(({ name, expression }) => {
    const text = describeRule(expression, subject.columns ?? []);
    return text === undefined ? [] : { name, text };
  });
  const shapes = [...shapesIn(schema, subject.fields)].map(({ name, fields, variants }) => ({
    name,
    fields: describe(fields),
    variants: variants?.map((variant) => labelled(schema.types.get(variant)!)),
  }));
  return {
    ...labelled(subject),
    fields: describe(subject.fields),
    references: references.length > 0 ? references : undefined,
    checks: checks.length > 0 ? checks : undefined,
    shapes: shapes.length > 0 ? shapes : undefined,
  };
}

export function describeReference(relation: DirectRelation): FormReference {
  const [first, second] = relation.fields;
  return {
    ...labelled(relation, relation.form.label ?? (second ? undefined : first?.form.label)),
    fields: namesOf(relation.fields),
    model: relation.target,
    to: namesOf(relation.targetFields),
  };
}

export function namesOf(fields: readonly ColumnField[]): string[] {
  return fields.map(({ path }) => path.join("."));
}

function common(field: Field): Omit<GroupField, "type" | "fields"> {
  const { label, readonly, hidden } = field.form;
  return { ...labelled(field, label), optional: field.optional || undefined, readonly, hidden };
}

/** `isKept` says that the runtime keeps the value up, as it does an audit field's. */
function valueField(schema: Schema, field: ColumnField, isKept: boolean): ValueField {
  const { type, auto, computed, default: fallback } = field;
  const { name, label, help, optional, readonly, hidden } = common(field);
  // A form goes to browsers, and so does not say what a secret starts as.
  const isConstant = fallback?.kind === "constant" && !isKept && !field.secret;
  const isMade = auto || isKept || (fallback !== undefined && !isConstant);
  return {
    name,
    label,
    help,
    ...fieldType(schema, field),
    list: type.kind === "list" || undefined,
    scalar: field.scalar,
    optional,
    default: isConstant ? plainConstant(schema, fallback.value, type) : undefined,
    generated: computed ? "always" : isMade ? "whenLeftOut" : undefined,
    ...(field.rules as Pick<ValueField, keyof typeof field.rules>),
    readonly: auto || isKept || computed ? true : readonly,
    hidden,
    multiline: field.form.multiline,
    secret: field.encrypted || field.secret,
    writeOnly: field.secret,
  };
}

function fieldType(schema: Schema, { type, stored }: ColumnField): FieldType {
  const element = elementOf(type);
  switch (element.kind) {
    case "enum": {
      const members = schema.enums.get(element.name)?.members ?? [];
      return { type: "enum", options: members.map((member) => labelled(member, member.label)) };
    }
    case "datetime":
      return {
        type: "datetime",
        precision: element.precision,
        stored: stored === "epochSeconds" ? stored : undefined,
      };
    default: {
      const { kind, ...details } = element;
      return { type: kind, ...details } as FieldType;
    }
  }
}

function plainConstant(schema: Schema, value: Constant, type: ValueType): Json {
  if (value === null) return null;
  if (type.kind === "list") {
    return (value as Constant[]).map((item) => plainConstant(schema, item, type.element));
  }
  return type.kind === "json"
    ? withMemberNames(schema, JSON.parse(value as string), type)
    : (value as Json);
}

/** A document's constant is in its stored form, which differs from the plain one only in enums. */
function withMemberNames(schema: Schema, stored: unknown, type: ValueType): Json {
  const element = elementOf(type);
  const shape = element.kind === "json" ? element.shape : undefined;
  if (element.kind !== "enum" && shape === undefined) return stored as Json;
  if (Array.isArray(stored)) return stored.map((item) => withMemberNames(schema, item, element));
  if (element.kind === "enum") {
    const members = schema.enums.get(element.name)?.members;
    return members?.find(({ value }) => value === stored)?.name ?? null;
  }
  if (!isRecord(stored)) return null;
  const { fields, kind } = storedVariant(schema, shape ?? "", stored);
  const entries = fields.flatMap((field) => {
    if (field.kind === "ignored" || !Object.hasOwn(stored, field.name)) return [];
    const inner: ValueType =
      field.kind === "column" ? field.type : { kind: "json", shape: field.typeName };
    return [[field.name, withMemberNames(schema, stored[field.name], inner)]];
  });
  return { ...(kind !== undefined && { kind }), ...Object.fromEntries(entries) } as Json;
}

/** Each `type` and union that a document has, at any depth. */
function shapesIn(
  schema: Schema,
  fields: readonly Field[],
  found = new Set<ObjectType>(),
): Set<ObjectType> {
  function add(name: string): void {
    const shape = schema.types.get(name);
    if (!shape || found.has(shape)) return;
    found.add(shape);
    shapesIn(schema, shape.fields, found);
    shape.variants?.forEach(add);
  }
  for (const field of fields) {
    if (field.kind === "embedded") shapesIn(schema, field.fields, found);
    else add(shapeOf(field) ?? "");
  }
  return found;
}
