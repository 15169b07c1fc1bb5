// The object literals by which generated code describes a value to the runtime.
import { elementOf, isMicroseconds } from "../schema/describe-type.js";
import type { Schema } from "../schema/index.js";
import type { ColumnField, Field, Rules } from "../schema/schema.js";
import type {
  Constant,
  DatetimeStorage,
  DefaultValue,
  Nested,
  NestedValue,
  ValueType,
} from "../schema/types.js";
import { inlineObject, objectKey, quote } from "./code/text.js";
import type { Context } from "./context.js";

type Parts = (string | false)[];

export interface DescribedValue {
  readonly type: ValueType;
  readonly scalar?: string | undefined;
  readonly stored?: DatetimeStorage | undefined;
}

/** The properties of the runtime's `ValueType`. */
export function typeParts(context: Context, { type, scalar, stored }: DescribedValue): Parts {
  const { file, names } = context;
  const element = elementOf(type);
  const parts: Parts = [`type: ${quote(element.kind)}`];
  if (element.kind === "string" && element.length !== undefined) {
    parts.push(`length: ${element.length}`);
  } else if (element.kind === "decimal") {
    parts.push(`precision: ${element.precision}`, `scale: ${element.scale}`);
  } else if (isMicroseconds(element)) {
    parts.push("precision: 6");
  } else if (element.kind === "enum") {
    parts.push(`members: ${file.value(names.value(element.name, "Members"))}`);
  } else if (element.kind === "json" && element.shape !== undefined) {
    parts.push(`shape: () => ${file.value(names.value(element.shape, "Shape"))}`);
    if (element.many) parts.push("many: true");
  } else if (element.kind === "json" && element.nested) {
    parts.push(`nested: ${nestedDefinition(context, element.nested)}`);
  }
  return [
    ...parts,
    stored !== undefined && `stored: ${quote(stored)}`,
    type.kind === "list" && "list: true",
    scalar !== undefined && `scalar: ${file.value(names.value(scalar, "Converter"))}`,
  ];
}

function nestedDefinition(context: Context, nested: Nested): string {
  const described = (value: NestedValue): string =>
    inlineObject([...typeParts(context, value), value.optional && "optional: true"]);
  if ("item" in nested) return inlineObject([`item: ${described(nested.item)}`]);
  const members = nested.members.map((member) => `[${quote(member.name)}, ${described(member)}]`);
  return inlineObject([`members: [${members.join(", ")}]`]);
}

/** The properties of the runtime's `ValueDefinition`. */
export function definitionParts(context: Context, field: ColumnField): Parts {
  const fallback = field.default && defaultValue(context, field, field.default);
  return [
    ...typeParts(context, field),
    field.optional && "optional: true",
    fallback !== undefined && `default: () => (${fallback})`,
    ...ruleParts(field.rules),
  ];
}

function ruleParts({ min, max, pattern, email, url }: Rules): Parts {
  return [
    min !== undefined && `min: ${jsonLiteral(min)}`,
    max !== undefined && `max: ${jsonLiteral(max)}`,
    pattern !== undefined && `pattern: ${quote(pattern)}`,
    email === true && "email: true",
    url === true && "url: true",
  ];
}

/** Makes the expression for a document's member out of that for its stored form. */
export type MemberForm = (member: ColumnField, stored: string) => string;

/** An expression for the value; absent for one that only the database can make. */
export function defaultValue(
  context: Context,
  field: DescribedValue,
  value: DefaultValue,
  form: MemberForm = (_, stored) => stored,
): string | undefined {
  const { file, names } = context;
  switch (value.kind) {
    case "constant":
      return constant(context, value.value, field.type, form);
    case "uuid":
      return `${file.runtimeValue(value.version === 7 ? "uuidV7" : "uuid")}()`;
    case "id":
      return `${file.runtimeValue(value.format)}(${value.format === "nanoid" ? value.length : ""})`;
    case "now": {
      if (field.stored === "epochSeconds") return `${file.runtimeValue("thisSecond")}()`;
      const now = `new ${names.global("Date")}()`;
      return isMicroseconds(field.type) ? `${now}.toISOString().replace("Z", "000Z")` : now;
    }
    case "sql":
      return undefined;
  }
}

function constant(context: Context, value: Constant, type: ValueType, form: MemberForm): string {
  if (value === null) return "null";
  switch (type.kind) {
    case "list": {
      const items = (value as Constant[]).map((item) =>
        constant(context, item, type.element, form),
      );
      return `[${items.join(", ")}]`;
    }
    case "bigint":
      // A literal would fail the type check of Next.js, whose default target is ES2017.
      return `${context.names.global("BigInt")}(${quote(String(BigInt(value as string)))})`;
    case "datetime":
      if (isMicroseconds(type)) return quote(value as string);
      return `new ${context.names.global("Date")}(${quote(value as string)})`;
    case "bytes": {
      const bytes = (value as string).match(/../g)?.map((pair) => `0x${pair}`) ?? [];
      return `new ${context.names.global("Uint8Array")}([${bytes.join(", ")}])`;
    }
    case "json": {
      const parsed: unknown = JSON.parse(value as string);
      if (type.shape === undefined) return jsonLiteral(parsed);
      const document = (item: unknown): string =>
        documentLiteral(context, item, type.shape ?? "", form);
      return type.many ? `[${(parsed as unknown[]).map(document).join(", ")}]` : document(parsed);
    }
    default:
      return jsonLiteral(value);
  }
}

/** A typed document's constant is in its stored form, where a date is text and an enum its value. */
function documentLiteral(
  context: Context,
  stored: unknown,
  shape: string,
  form: MemberForm,
): string {
  const given = new Map(Object.entries(stored as object) as [string, unknown][]);
  const { fields, kind } = storedVariant(context.schema, shape, stored);
  const members = fields.flatMap((field) => {
    const item = given.get(field.name);
    if (field.kind === "ignored" || item === undefined) return [];
    const key = objectKey(field.name);
    if (item === null) return `${key}: null`;
    if (field.kind === "embedded")
      return `${key}: ${documentLiteral(context, item, field.typeName, form)}`;
    const value = storedToConstant(context, item, field.type);
    return `${key}: ${form(field, constant(context, value, field.type, form))}`;
  });
  return inlineObject([kind !== undefined && `kind: ${quote(kind)}`, ...members]);
}

/** The fields of a document, and its `kind` where its type is a union. */
export function storedVariant(
  { types }: Schema,
  shape: string,
  stored: unknown,
): { fields: readonly Field[]; kind: string | undefined } {
  const kind = types.get(shape)?.variants && (stored as { kind: string }).kind;
  return { fields: types.get(kind ?? shape)?.fields ?? [], kind };
}

function storedToConstant(context: Context, stored: unknown, type: ValueType): Constant {
  if (type.kind === "json") return JSON.stringify(stored);
  if (type.kind === "list") {
    return (stored as unknown[]).map((item) => storedToConstant(context, item, type.element));
  }
  if (type.kind !== "enum") return stored as Constant;
  const members = context.schema.enums.get(type.name)?.members;
  return members?.find(({ value }) => value === stored)?.name ?? null;
}

/** Members that are undefined are left out. */
export function jsonLiteral(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return `[${value.map(jsonLiteral).join(", ")}]`;
  const members: string[] = [];
  for (const key of Object.keys(value)) {
    const item = (value as Record<string, unknown>)[key];
    if (item !== undefined) members.push(`${objectKey(key)}: ${jsonLiteral(item)}`);
  }
  return inlineObject(members);
}
