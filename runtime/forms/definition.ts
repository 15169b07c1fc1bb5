// What a generated form says. Apart from `converters` it is JSON, so a server can send it to a page.
import type { Flat } from "../definitions/model-types.js";
import type { EachType, Json, Rules, ScalarConverter } from "../values/value-type.js";

/** The form of one model, for `dsmc/forms` to render. Fields are named by paths: `home.city`. */
export interface FormDefinition<Row = unknown, Insert = unknown> extends Labelled {
  readonly fields: readonly FormField[];
  readonly references?: readonly FormReference[];
  /** The database applies these. Each has its condition, to say what a refused row broke. */
  readonly checks?: readonly { readonly name: string; readonly text: string }[];
  /** The types that its JSON documents have. */
  readonly shapes?: readonly FormShape[];
  /** By the name of the custom scalar. Without its converter, one is treated as its stored type. */
  readonly converters?: Readonly<Record<string, ScalarConverter<unknown, unknown>>>;
  /** Never set: it carries the types to the code that takes the form. */
  readonly types?: { readonly row: Row; readonly insert: Insert };
}

export interface FormShape {
  readonly name: string;
  readonly fields: readonly FormField[];
  /** For a union, which has no fields: the shapes that a document's `kind` may name. */
  readonly variants?: readonly Labelled[];
}

export interface Labelled {
  readonly name: string;
  readonly label: string;
  readonly help?: string;
}

export type FormField = ValueField | GroupField;

interface FieldBase extends Labelled {
  readonly optional?: true;
  readonly readonly?: true;
  readonly hidden?: true;
}

export interface GroupField extends FieldBase {
  readonly type: "group";
  readonly fields: readonly FormField[];
}

export type ValueField = Flat<FieldType & FieldBase & Rules & ValueTraits>;

export type FieldType =
  | EachType<"int" | "long" | "bigint" | "float" | "bool" | "uuid" | "bytes" | "date" | "time">
  | { readonly type: "string"; readonly length?: number }
  | { readonly type: "decimal"; readonly precision: number; readonly scale: number }
  | { readonly type: "datetime"; readonly stored?: "epochSeconds"; readonly precision?: 6 }
  | { readonly type: "enum"; readonly options: readonly Labelled[] }
  | { readonly type: "json"; readonly shape?: string; readonly many?: true };

interface ValueTraits {
  readonly list?: true;
  readonly scalar?: string;
  /** In plain form: see `plainCodec`. */
  readonly default?: Json;
  /** A new row gets a value where it is left out, or `always`, when none can be given. */
  readonly generated?: "whenLeftOut" | "always";
  readonly multiline?: true;
  /** `@encrypted` or `@secret`: shown only on request. */
  readonly secret?: true;
  /** `@secret`: a stored row lacks it, and keeps it unless another value is typed. */
  readonly writeOnly?: true;
}

export interface FormReference extends Labelled {
  readonly fields: readonly string[];
  readonly model: string;
  /** The other model's fields that `fields` equal. */
  readonly to: readonly string[];
}
