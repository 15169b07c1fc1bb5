import type { ValueType } from "../model/types.js";
import type { Column } from "../schema/index.js";

export function typeName(type: ValueType): string {
  switch (type.kind) {
    case "string":
      return type.length === undefined ? "string" : `string(${type.length})`;
    case "decimal":
      return `decimal(${type.precision}, ${type.scale})`;
    case "enum":
      return type.name;
    case "list":
      return `${typeName(type.element)}[]`;
    default:
      return type.kind;
  }
}

export function storedTypeName({ type, stored }: Column): string {
  return stored ? `${typeName(type)} stored as ${stored}` : typeName(type);
}
