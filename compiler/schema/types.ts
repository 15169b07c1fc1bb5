/** The type of one stored value. Plain data, so that snapshots can hold it. */
export type ValueType = ScalarType | EnumType | ListType;

export type ScalarType =
  | { readonly kind: SimpleTypeName; readonly precision?: undefined }
  | { readonly kind: "string"; readonly length?: number }
  | DecimalType
  | { readonly kind: "datetime"; readonly precision?: 6 }
  /** `shape` names the `type` of a `json<T>`; `many` marks `json<T[]>`. */
  | {
      readonly kind: "json";
      readonly shape?: string;
      readonly many?: true;
      readonly nested?: Nested;
    };

/** What a query has built some JSON of: the items of an array, or the members of an object. */
export type Nested =
  /** With `asList` it stands for an SQL array, whose empty one is written `'{}'`. */
  | { readonly item: NestedValue; readonly asList?: true }
  | { readonly members: readonly (NestedValue & { readonly name: string })[] };

export interface NestedValue {
  readonly type: ValueType;
  readonly optional: boolean;
  readonly scalar?: string | undefined;
}

export type SimpleTypeName =
  "int" | "long" | "bigint" | "float" | "bool" | "uuid" | "bytes" | "datetime" | "date" | "time";

export interface DecimalType {
  readonly kind: "decimal";
  readonly precision: number;
  readonly scale: number;
}

export interface EnumType {
  readonly kind: "enum";
  readonly name: string;
}

export interface ListType {
  readonly kind: "list";
  readonly element: ScalarType | EnumType;
}

/**
 * A constant, spelled the same way for every target. Its type says how to read it:
 * a number for `int`, `long` and `float`; text for `bigint`, `decimal` (all of its decimals),
 * `datetime` (ISO, in UTC, with 3 or 6 decimals), `uuid` (lower case), `bytes` (hex), `json` (JSON text) and an
 * enum (the member's name); an array for a list.
 */
export type Constant = null | boolean | number | string | readonly Constant[];

/** An id that only the program can make, so the column has no default for it. */
export interface GeneratedId {
  readonly kind: "id";
  readonly format: "cuid" | "cuid2" | "nanoid" | "ulid";
  readonly length: number;
}

export type DefaultValue = DatabaseValue | GeneratedId;

/** A value that a database can make by itself. */
export type DatabaseValue =
  | {
      readonly kind: "constant";
      readonly value: Constant;
      /** A document that leaves out a member such as `= now()`, which only the program can add. */
      readonly partial?: true;
    }
  | { readonly kind: "now" }
  | { readonly kind: "uuid"; readonly version: 4 | 7 }
  | { readonly kind: "sql"; readonly text: string };

export type Target = "sqlite" | "postgres" | "mysql" | "sqlserver";

export type PerTarget<T> = Readonly<Partial<Record<Target, T>>>;

export type Collation = "nocase" | PerTarget<string>;

export type DatetimeStorage = "iso" | "sqlText" | "epochMillis" | "epochSeconds";
