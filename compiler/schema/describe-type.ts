import { spellName } from "../../grammar/index.js";
import type { ColumnField, Field } from "./schema.js";
import type { EnumType, ScalarType, ValueType } from "./types.js";

/** A type as it is written in a schema. */
export function describeType(type: ValueType): string {
  switch (type.kind) {
    case "list":
      return `${describeType(type.element)}[]`;
    case "enum":
      return spellName(type.name);
    case "string":
      return type.length === undefined ? "string" : `string(${type.length})`;
    case "decimal":
      return `decimal(${type.precision}, ${type.scale})`;
    case "datetime":
      return isMicroseconds(type) ? "datetime(6)" : "datetime";
    case "json":
      return type.shape ? `json<${spellName(type.shape)}${type.many ? "[]" : ""}>` : "json";
    default:
      return type.kind;
  }
}

/** A field's type without its `?`. */
export function describeFieldType({ type, scalar }: Pick<ColumnField, "type" | "scalar">): string {
  if (scalar === undefined) return describeType(type);
  return spellName(scalar) + (type.kind === "list" ? "[]" : "");
}

/** The `type` that shapes a field's JSON documents. */
export function shapeOf(field: Field): string | undefined {
  const element = field.kind === "column" ? elementOf(field.type) : undefined;
  return element?.kind === "json" ? element.shape : undefined;
}

/** The type of a list's items; any other type stands for itself. */
export function elementOf(type: ValueType): ScalarType | EnumType {
  return type.kind === "list" ? type.element : type;
}

/** Whether it is a `datetime(6)`. */
export function isMicroseconds(type: ValueType): boolean {
  return type.kind === "datetime" && type.precision === 6;
}
