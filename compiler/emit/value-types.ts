import type { Dialects } from "../contracts/dialect.js";
import { isMicroseconds } from "../schema/describe-type.js";
import type { Schema } from "../schema/index.js";
import type { Field, IgnoredField } from "../schema/schema.js";
import type { Nested, NestedValue } from "../schema/types.js";
import { memberName } from "./code/text.js";
import { openModule, type Context } from "./context.js";
import { Names } from "./names.js";

/** A value as it is read, or as it is given, when a document's fields may be left to their defaults. */
export type Direction = "read" | "write";

export interface TypedValue {
  readonly type: IgnoredField["type"];
  readonly scalar?: string | undefined;
}

/** The TypeScript type of a value that is not null. */
export function valueType(context: Context, value: TypedValue, direction: Direction): string {
  const { type, scalar } = value;
  if (type.kind !== "list") return elementType(context, type, scalar, direction);
  return arrayOf(elementType(context, type.element, scalar, direction), direction);
}

function arrayOf(element: string, direction: Direction): string {
  const item = element.startsWith("readonly ") ? `(${element})` : element;
  return `${direction === "write" ? "readonly " : ""}${item}[]`;
}

function elementType(
  context: Context,
  type: Exclude<TypedValue["type"], { kind: "list" }>,
  scalar: string | undefined,
  direction: Direction,
): string {
  const { file, names } = context;
  if (scalar !== undefined) return file.type(names.of(scalar));
  switch (type.kind) {
    case "string":
    case "uuid":
    case "decimal":
    case "date":
    case "time":
      return "string";
    case "int":
    case "long":
    case "float":
      return "number";
    case "bigint":
      return "bigint";
    case "bool":
      return "boolean";
    case "bytes":
      return names.global("Uint8Array");
    case "datetime":
      return isMicroseconds(type) ? "string" : names.global("Date");
    case "enum":
    case "object":
      return file.type(names.of(type.name));
    case "json": {
      if (type.nested) return nestedType(context, type.nested);
      if (type.shape === undefined) return file.runtimeType("JsonValue");
      const shape = direction === "read" ? names.of(type.shape) : names.type(type.shape, "Insert");
      return type.many ? arrayOf(file.type(shape), direction) : file.type(shape);
    }
  }
}

function nestedType(context: Context, nested: Nested): string {
  const typeOf = (value: NestedValue): string =>
    orNull(valueType(context, value, "read"), value.optional);
  if ("item" in nested)
    return nested.item.optional ? `(${typeOf(nested.item)})[]` : `${typeOf(nested.item)}[]`;
  const members = nested.members.map((member) => `${memberName(member.name)}: ${typeOf(member)}`);
  return members.length > 0
    ? `{ ${members.join("; ")} }`
    : `${context.names.global("Record")}<string, never>`;
}

export function orNull(type: string, nullable: boolean): string {
  return nullable ? `${type} | null` : type;
}

/** The type of a field in its row. */
export function fieldType(context: Context, field: Field): string {
  const type =
    field.kind === "embedded"
      ? context.file.type(context.names.of(field.typeName))
      : valueType(context, field, "read");
  return orNull(type, field.optional);
}

/** The same, for an editor to show. */
export function describeFieldType(schema: Schema, field: Field, dialects: Dialects): string {
  const context = openModule({ schema, dialects, names: new Names(schema), options: {} }, "index");
  return fieldType(context, field).replaceAll("dsm.", "");
}
