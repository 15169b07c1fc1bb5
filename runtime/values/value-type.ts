/** Anything that JSON can hold. */
export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** What a `json` field holds. At the top, null is the absence of a value, as for any field. */
export type JsonValue = Exclude<Json, null>;

/** The type of one value, as generated code describes it. */
export type ValueType = ElementType & {
  readonly list?: true;
  readonly scalar?: ScalarConverter<unknown, unknown>;
  /** `@secret`: in no result until it is asked for, and in no log or message. */
  readonly secret?: true;
};

export type ElementType =
  | EachType<"int" | "long" | "bigint" | "bool" | "uuid" | "bytes" | "date">
  | StringType
  | FloatType
  | DecimalType
  | DatetimeType
  | TimeType
  | { readonly type: "enum"; readonly members: EnumMembers }
  | JsonType;

/**
 * In a union of ten or more plain object types, tsc looks a literal's member up by its `type` and
 * does not try each. Generated code has such a literal for every field.
 */
export type EachType<Name> = Name extends string ? { readonly type: Name } : never;

export interface StringType {
  readonly type: "string";
  readonly length?: number;
  /** Its column's on MySQL, where Unicode does not give all of its bytes back. */
  readonly characterSet?: string;
  /** On SQLite its column holds numbers too, and a numeral is `converted` to one or kept `apart`. */
  readonly numbers?: "converted" | "apart";
}

export interface FloatType {
  readonly type: "float";
  /** On SQLite its column keeps 7 apart from 7.0. */
  readonly numbers?: "apart";
}

/** Whether its stored values may be integers that a double cannot hold. */
export function hasWideIntegers(type: ValueType): boolean {
  return type.type === "bigint" || (type as StringType).numbers !== undefined;
}

/** Whether its column holds numbers that are read as text, and that do not equal that text. */
export function keepsNumbersApart(type: ValueType): boolean {
  return type.type === "string" && type.numbers === "apart";
}

export interface DecimalType {
  readonly type: "decimal";
  readonly precision: number;
  readonly scale: number;
  /** On PostgreSQL its column has no scale, and keeps as many decimals as it is given. */
  readonly unscaled?: true;
}

export interface DatetimeType {
  readonly type: "datetime";
  readonly stored?: DatetimeStorage;
  /** To the microsecond, and as text in place of a `Date`. */
  readonly precision?: 6;
  /** The dialects whose column can hold more than milliseconds. Where this is not said, any can. */
  readonly finerOn?: readonly string[];
}

export interface TimeType {
  readonly type: "time";
  /** Its column on SQLite is one that another program made, and may have zeros after a fraction. */
  readonly verbatim?: true;
}

/** `shape` is a function because a document's type may contain itself. */
export interface JsonType {
  readonly type: "json";
  readonly shape?: () => Shape;
  readonly many?: true;
  readonly nested?: Nested;
  /** Its column is of a type that another program chose, and that keeps a document's text. */
  readonly verbatim?: true;
}

/** What a query has built its JSON of. */
export type Nested =
  | { readonly item: ValueDefinition }
  | { readonly members: readonly (readonly [name: string, value: ValueDefinition])[] };

export type DatetimeStorage = "iso" | "sqlText" | "epochMillis" | "epochSeconds";

/** In declared order: a member's name, or its name and the text that is stored for it. */
export type EnumMembers = readonly (string | readonly [name: string, stored: string])[];

/**
 * What the module of a custom `scalar` exports.
 *
 * @example
 * export const Money: ScalarConverter<Cents, number> = {
 *   encode: (money) => money.cents,
 *   decode: (cents) => new Cents(cents),
 * };
 */
export interface ScalarConverter<Value, Stored> {
  encode(value: Value): Stored;
  decode(stored: Stored): Value;
}

/** `min` and `max` bound the length of text, bytes and lists, and the value of anything else. */
export interface Rules {
  readonly min?: number | string;
  readonly max?: number | string;
  readonly pattern?: string;
  readonly email?: true;
  readonly url?: true;
}

/** A value with its rules. For a custom scalar, the rules and the default are of the stored type. */
export type ValueDefinition = ValueType &
  Rules & {
    readonly optional?: true;
    readonly default?: () => unknown;
    /** On `kind`, the only field of a union: the other fields that go with each of its values. */
    readonly variants?: () => Readonly<Record<string, Shape>>;
  };

/** The fields of a `type` where it describes a JSON document. */
export type Shape = Readonly<Record<string, ValueDefinition | { readonly ignored: true }>>;

export function elementOf(type: ValueType): ElementType {
  const { list: _list, scalar: _scalar, ...element } = type;
  return element;
}

export function memberPairs(members: EnumMembers): (readonly [name: string, stored: string])[] {
  return members.map((member) => (typeof member === "string" ? [member, member] : member));
}
