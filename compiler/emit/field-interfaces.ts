// The members of the interfaces that a model and an embedded type both have.
import { elementOf } from "../schema/describe-type.js";
import type { ColumnField, Field } from "../schema/schema.js";
import { docComment, memberName } from "./code/text.js";
import type { Context } from "./context.js";
import { fieldType, orNull, valueType } from "./value-types.js";

export function interfaceOf(name: string, members: readonly string[], doc?: string): string {
  // An interface with no members would accept anything.
  const body = members.length > 0 ? members.join("\n") : "[field: string]: never;";
  return `${docComment(doc)}export interface ${name} {\n${body}\n}`;
}

function member({ name }: Field, type: string, optional: boolean): string {
  return optional ? `${memberName(name)}?: ${type} | undefined;` : `${memberName(name)}: ${type};`;
}

export function rowMembers(context: Context, fields: readonly Field[]): string[] {
  return fields.map((field) => {
    const type = fieldType(context, field);
    return docComment(field.doc) + member(field, type, field.kind === "ignored");
  });
}

/** `filled` are fields that the runtime gives a value where the caller does not. */
export function insertMembers(
  context: Context,
  fields: readonly Field[],
  filled: readonly Field[] = [],
): string[] {
  return fields.filter(isWritable).map((field) => {
    const type = writtenType(context, field, "Insert");
    const optional = mayBeLeftOut(field) || filled.includes(field);
    return docComment(field.doc) + member(field, type, optional);
  });
}

export function updateMembers(context: Context, fields: readonly Field[]): string[] {
  return fields
    .filter(isWritable)
    .map((field) => member(field, writtenType(context, field, "Update"), true));
}

/** With no `| undefined`, which in a filter is an error. */
export function filterMembers(context: Context, fields: readonly Field[]): string[] {
  return fields.flatMap((field) => {
    if (field.kind === "ignored" || (field.kind === "column" && field.encrypted)) return [];
    const { file, names } = context;
    const type =
      field.kind === "column"
        ? columnFilter(context, field)
        : `${file.runtimeType("Where")}<${orNull(file.type(names.type(field.typeName, "Filter")), field.optional)}>`;
    return `${memberName(field.name)}?: ${type};`;
  });
}

function columnFilter(context: Context, field: ColumnField): string {
  const { file } = context;
  const element = elementOf(field.type);
  if (element.kind === "json") return jsonFilter(context, field, element);
  const type = valueType(context, { type: element, scalar: field.scalar }, "read");
  if (field.type.kind === "list") {
    return `${file.runtimeType("ListFilter")}<${type}${field.optional ? ", null" : ""}>`;
  }
  const family = element.kind === "string" ? "TextFilter" : "ValueFilter";
  return `${file.runtimeType(family)}<${orNull(type, field.optional)}>`;
}

function jsonFilter(
  { file, names }: Context,
  { type, scalar }: ColumnField,
  { shape, many }: { shape?: string | undefined; many?: boolean | undefined },
): string {
  if (shape === undefined || scalar !== undefined) return file.runtimeType("JsonFilter");
  const document = file.type(names.type(shape, "Filter"));
  const list = file.runtimeType("DocumentsFilter");
  if (many && type.kind === "list") return `${list}<${list}<${document}>>`;
  if (many || type.kind === "list") return `${list}<${document}>`;
  return `${file.runtimeType("Where")}<${document} | null>`;
}

function writtenType(context: Context, field: Field, variant: "Insert" | "Update"): string {
  const type =
    field.kind === "embedded"
      ? context.file.type(context.names.type(field.typeName, variant))
      : valueType(context, field, "write");
  return orNull(type, field.optional);
}

function isWritable(field: Field): boolean {
  return field.kind !== "column" || !field.computed;
}

export function mayBeLeftOut(field: Field): boolean {
  if (field.optional || field.kind === "ignored") return true;
  if (field.kind === "embedded") return field.fields.filter(isWritable).every(mayBeLeftOut);
  return field.auto || field.default !== undefined;
}
