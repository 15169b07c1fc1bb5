import type { ColumnField, Enum, Model, Settings } from "../schema/schema.js";
import type { Search } from "../schema/search.js";
import type { Collation, ValueType } from "../schema/types.js";

/** What one database can hold, as data for the checker. */
export interface Capabilities {
  readonly displayName: string;
  readonly maxColumns: number;
  readonly maxIndexParts: number;
  readonly maxDecimalPrecision: number;
  readonly maxStringLength: number;
  readonly maxEnumValueBytes: number;
  /** Spaces at the end of an enum's value would be dropped. */
  readonly trimsEnumValues?: true;
  /** Types that cannot be part of a key or an index. */
  readonly unindexableTypes: readonly ValueType["kind"][];
  /** The kinds of index besides the B-tree. A target with none has no operator classes either. */
  readonly indexMethods?: readonly string[];
  /** How many decimals of a second a `datetime` column can hold, if that need not be three. */
  readonly secondDigits?: (column: Pick<ColumnField, "native" | "stored">) => number | undefined;
  /** For a `string` whose column can hold numbers too: whether it turns a numeral into its number. */
  readonly numbersAmongText?: (field: ColumnField) => "converted" | "apart" | undefined;
  /** The `@native` type that leaves text to the database's collation, where that is not ours. */
  readonly uncollatedText?: (length: number | undefined, isList?: boolean) => string | undefined;
  /** The field's collation once the settings for this target are applied. */
  readonly usualCollation?: (field: ColumnField, settings: Settings) => Collation | undefined;
  /** An index's name need only differ from those of its own table's other indexes. */
  readonly indexNamesPerTable?: true;
  /** Whether `@auto` works on anything but a key of one field. */
  readonly autoOutsideLoneKey: boolean;
  /** Failing that, it works on the first field of a longer key. */
  readonly autoLeadsKey?: true;
  /** The `@native` types that `@auto` can number, in lower case and with no width. */
  readonly autoTypes: readonly string[];
  readonly computedInKey: boolean;
  readonly computedReadsComputed: boolean;
  /** Tables and indexes may not take names that start with these. */
  readonly reservedPrefixes: readonly string[];
  readonly reservedColumns: readonly string[];
  /** Built-in types that would hide an enum type of the same name. */
  readonly builtInTypeNames: readonly string[];
  /** What `@@search` may ask for. A target without it gets no full-text index. */
  readonly search?: {
    readonly tokenizers: readonly Search["tokenizer"][];
    readonly languages: readonly string[];
  };
  /** There is no driver: the target gets DDL and migration scripts, and no place in generated code. */
  readonly scriptsOnly?: true;
  /** What it cannot do that shows only in whole models. */
  readonly refusals?: (
    models: ReadonlyMap<string, Model>,
    enums: ReadonlyMap<string, Enum>,
  ) => Refusal[];
  /** Why a view cannot have this name, as the end of a sentence. */
  readonly unfitViewName?: (name: string) => string | false;
}

/** Something in a checked model that a target cannot do. */
export interface Refusal {
  readonly model: Model;
  /** A field, or the name of an index or a foreign key. */
  readonly subject: ColumnField | string;
  /** The end of a sentence that starts with the target's name. */
  readonly limit: string;
  readonly remedy: string;
}
