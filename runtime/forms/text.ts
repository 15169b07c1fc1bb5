// Between a plain value and the text that stands for it in a control or a cell.
import { messageOf } from "../errors.js";
import { parseDecimal } from "../values/decimal.js";
import { refuse } from "../values/invalid-value.js";
import { parseWithOrigin } from "../values/json-origin.js";
import type { Json } from "../values/value-type.js";
import type { FieldType } from "./definition.js";

const FLOAT = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export function isNumeric({ type }: FieldType): boolean {
  return ["int", "long", "bigint", "float", "decimal"].includes(type);
}

/** For one value: an item, where the field is a list. */
export function toText({ type }: FieldType, plain: Json, indent?: number): string {
  return type === "json" ? JSON.stringify(plain, null, indent) : String(plain);
}

export function fromText({ type }: FieldType, given: string): Json {
  if (type === "string" || type === "enum") return given;
  const text = given.trim();
  switch (type) {
    case "int":
    case "long":
      return parseDecimal(text)?.fraction === "" ? Number(text) : refuse("must be a whole number");
    case "float":
      return FLOAT.test(text) ? Number(text) : refuse("must be a number, such as 1.5");
    case "bool":
      return text === "true" || (text === "false" ? false : refuse("must be true or false"));
    case "json":
      return parseJson(text);
    default:
      return text;
  }
}

export function parseJson(text: string): Json {
  try {
    return parseWithOrigin(text) as Json;
  } catch (error) {
    return refuse(`must be valid JSON (${jsonFault(error)})`);
  }
}

/** The parser quotes the text around a fault, line ends and all. */
export function jsonFault(error: unknown): string {
  return messageOf(error).replace(/\s+/g, " ");
}
