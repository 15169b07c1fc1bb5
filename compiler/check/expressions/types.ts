import { isDeepStrictEqual } from "node:util";
import { describeType as describeDeclared, isMicroseconds } from "../../schema/describe-type.js";
import {
  decimalTypeOf,
  INTEGER_DIGITS,
  isInteger,
  isNumeric,
} from "../../schema/expression-numbers.js";
import type { DecimalType, ValueType } from "../../schema/types.js";
import type { Context, Value } from "./context.js";

export const BOOL = { kind: "bool" } as const;
export const INT = { kind: "int" } as const;
export const LONG = { kind: "long" } as const;
export const FLOAT = { kind: "float" } as const;
export const STRING = { kind: "string" } as const;
export const JSON_VALUE = { kind: "json" } as const;
export const TEXTS = { kind: "list", element: STRING } as const;
export const DATE = { kind: "date" } as const;
export const DATETIME = { kind: "datetime" } as const;
export const MICROSECONDS = { kind: "datetime", precision: 6 } as const;

const MOST_DIGITS = 1000;
const INTEGERS = ["int", "long", "bigint"];

/** The length of text is left out, since it makes no difference to what an expression may do. */
export function describeType(type: ValueType): string {
  return describeDeclared(type).replace(/^string\(\d+\)/, "string");
}

export function describeValue(value: Value): string {
  return value.scalar ?? describeType(value.type);
}

export function isComparable({ kind }: ValueType): boolean {
  return kind !== "json" && kind !== "list";
}

export function isNullConstant(value: Value): boolean {
  return value.kind === "constant" && value.value === null;
}

/**
 * The type of a decimal that is worked out from `inputs`. DDL has only 64-bit integers to do that
 * with on SQLite, so there a result that would be wider than its inputs stops at 18 digits.
 */
export function decimalResult(
  whole: number,
  scale: number,
  inputs: readonly Value[],
  context: Context,
): DecimalType {
  const inIntegers =
    context.inDdl &&
    scale < INTEGER_DIGITS &&
    inputs.every(({ type }) => type.kind !== "decimal" || type.precision <= INTEGER_DIGITS);
  const precision = Math.min(Math.max(whole + scale, 1), inIntegers ? INTEGER_DIGITS : MOST_DIGITS);
  return { kind: "decimal", precision, scale: Math.min(scale, precision) };
}

export function wholeDigits(value: Value): number {
  const { precision, scale } = decimalTypeOf(value);
  return precision - scale;
}

/** Whether the two can be compared, or be results of one `case`. */
export function areCompatible(a: ValueType, b: ValueType): boolean {
  if (isNumeric(a)) return isNumeric(b);
  if (a.kind === "date" || a.kind === "datetime") return b.kind === "date" || b.kind === "datetime";
  if (a.kind === "enum") return b.kind === "enum" && a.name === b.name;
  if (a.kind !== "list" || b.kind !== "list") return a.kind === b.kind;
  return a.element.kind === "string" ? b.element.kind === "string" : isDeepStrictEqual(a, b);
}

/** The type that holds every one of some compatible values. */
export function commonType(values: readonly Value[], context: Context): ValueType {
  const types = values.map(({ type }) => type);
  const first = types[0]!;
  if (types.every((type) => isDeepStrictEqual(type, first))) return first;
  if (types.some(({ kind }) => kind === "float")) return FLOAT;
  if (types.every(isInteger)) {
    return types.reduce((a, b) => (INTEGERS.indexOf(a.kind) > INTEGERS.indexOf(b.kind) ? a : b));
  }
  if (isNumeric(first)) {
    const scale = values.reduce((most, value) => Math.max(most, decimalTypeOf(value).scale), 0);
    const whole = values.reduce((most, value) => Math.max(most, wholeDigits(value)), 0);
    return decimalResult(whole, scale, values, context);
  }
  if (first.kind === "json") {
    // An empty array is an array of anything.
    const others = values.filter((value) => value.kind !== "constant" || value.value !== "[]");
    const type = others[0]?.type;
    const isArray = type?.kind === "json" && type.nested && "item" in type.nested;
    if (isArray && others.every((value) => isDeepStrictEqual(value.type, type))) return type;
  }
  if (types.some(isMicroseconds)) return MICROSECONDS;
  if (first.kind === "list") return { kind: "list", element: STRING };
  return first.kind === "json" ? { kind: "json" } : first.kind === "string" ? STRING : DATETIME;
}
