import type { Location } from "../../grammar/source.js";
import type { Expression } from "./expression.js";
import type { Search } from "./search.js";
import type {
  Collation,
  Constant,
  DatabaseValue,
  DatetimeStorage,
  DefaultValue,
  PerTarget,
  Target,
  ValueType,
} from "./types.js";

export interface Settings {
  /** The name after `database`; absent without that block. */
  readonly name?: string;
  readonly targets: readonly Target[];
  readonly url: UrlSetting;
  readonly output: string;
  readonly migrations: string;
  readonly importExtension: "js" | "ts" | "none";
  /** How tables, columns and enum types get their names; `snakeCase` where absent. */
  readonly naming?: "snakeCase" | "asWritten";
  /** How text sorts in a column that has no collation of its own; `codePoint` where absent. */
  readonly collation?: "codePoint" | "database";
  /** What text and enums have on MySQL instead. */
  readonly mysqlCollation?: string;
  /** `like` in queries and views; `matchCase` where absent. The other is SQLite's own. */
  readonly like?: "matchCase" | "ignoreCase";
  /** Where they go in an ascending `order by` of a query or view; `last` where absent. */
  readonly nulls?: "last" | "first";
}

/** A plain string is a `fallback` with no `env`. */
export interface UrlSetting {
  readonly env?: string;
  readonly fallback?: string;
}

export interface Declared {
  readonly name: string;
  readonly doc?: string;
  /** Where the name is written. */
  readonly location: Location;
}

export interface Store extends Declared {
  readonly url: UrlSetting;
}

export interface Enum extends Declared {
  /** The type's name in databases that have enum types. */
  readonly sqlName: string;
  readonly was?: string;
  readonly members: readonly EnumMember[];
}

export interface EnumMember extends Declared {
  /** The stored text. */
  readonly value: string;
  readonly was?: string;
  readonly label?: string;
}

/** A `type` as declared. Its fields' paths and columns are relative to the type itself. */
export interface ObjectType extends Declared {
  readonly fields: readonly Field[];
  /** Only for a `union`, which has no fields of its own. */
  readonly variants?: readonly string[];
}

/** A document that is one of several `type`s, and has that one's name as its `kind`. */
export interface Union extends ObjectType {
  readonly variants: readonly string[];
}

export interface CustomScalar extends Declared {
  readonly base: ValueType;
  /** As written: a package, or a path from the project's folder. */
  readonly module: string;
}

export interface Model extends Declared {
  /** A `view` is found only in `Schema.views`. */
  readonly kind: "model" | "single" | "view";
  readonly table: string;
  /** The property of `db` that holds the repository. */
  readonly repository: string;
  /** Absent for the main database. */
  readonly store?: string;
  readonly was?: string;
  /** In declared order, then those that `@@softDelete` and `@@audit` add. */
  readonly fields: readonly Field[];
  /** Every stored field, with embedded types flattened, in column order. */
  readonly columns: readonly ColumnField[];
  /** Absent for a `single` and for `@@keyless`. */
  readonly key?: Key;
  /** Declared indexes and unique constraints, then those implied by references. */
  readonly indexes: readonly Index[];
  readonly checks: readonly Check[];
  readonly foreignKeys: readonly ForeignKey[];
  /** The relations whose references lead into another store, which no foreign key can check. */
  readonly storeReferences?: readonly string[];
  readonly relations: readonly Relation[];
  readonly search?: Search;
  readonly title?: ColumnField;
  readonly softDelete?: ColumnField;
  /** A last, hidden `bool` column, set on the rows that a parent's soft deletion took with it. */
  readonly cascadeMark?: "dsm_cascaded";
  readonly audit?: Audit;
  readonly version?: ColumnField;
}

export type Field = ColumnField | EmbeddedField | IgnoredField;

interface FieldBase extends Declared {
  /** Names from the row down to this field, such as `["home", "city"]`. */
  readonly path: readonly string[];
  /** Written with `?`. */
  readonly optional: boolean;
  readonly was?: string;
  readonly form: FormHints;
}

export interface ColumnField extends FieldBase {
  readonly kind: "column";
  readonly column: string;
  /** For a custom scalar, its base type. */
  readonly type: ValueType;
  readonly scalar?: string;
  /** Optional itself, or inside an optional embedded field. */
  readonly nullable: boolean;
  readonly default?: DefaultValue;
  /** What the DDL says in place of `default`; null for no default there. */
  readonly columnDefault?: DatabaseValue | null;
  readonly auto: boolean;
  readonly computed?: Expression;
  readonly backfill?: Expression;
  readonly native?: PerTarget<string>;
  readonly collation?: Collation;
  readonly stored?: DatetimeStorage;
  readonly encrypted: boolean;
  /** Read only where it is asked for. Never inside an embedded field. */
  readonly secret?: true;
  readonly rules: Rules;
}

/** One use of a `type`, with its own copy of the fields, whose paths and columns are the row's. */
export interface EmbeddedField extends FieldBase {
  readonly kind: "embedded";
  readonly typeName: string;
  readonly prefix: string;
  readonly fields: readonly Field[];
}

export interface IgnoredField extends FieldBase {
  readonly kind: "ignored";
  readonly type: ValueType | { readonly kind: "object"; readonly name: string };
  readonly scalar?: string;
}

/** `min` and `max` bound the length of text, bytes and lists, and the value of anything else. */
export interface Rules {
  readonly min?: Constant;
  readonly max?: Constant;
  readonly pattern?: string;
  readonly email?: true;
  readonly url?: true;
}

export interface FormHints {
  readonly label?: string;
  readonly multiline?: true;
  readonly readonly?: true;
  readonly hidden?: true;
}

export interface Key {
  readonly name: string;
  readonly fields: readonly ColumnField[];
}

export interface Index {
  readonly name: string;
  readonly unique: boolean;
  readonly parts: readonly IndexPart[];
  readonly where?: Expression;
  /** Absent for a B-tree. */
  readonly method?: string;
  /** The operator class of each part, where it is not the type's own. */
  readonly operators?: string;
  /** Set where `where` holds only the rule that soft-deleted rows keep no unique values. */
  readonly amongLiveRows?: true;
}

export interface IndexPart {
  readonly expression: Expression;
  readonly descending: boolean;
}

export interface Check {
  readonly name: string;
  readonly expression: Expression;
}

export type ReferentialAction = "cascade" | "restrict" | "setNull" | "setDefault" | "noAction";

export interface ForeignKey {
  readonly name: string;
  readonly fields: readonly ColumnField[];
  readonly target: string;
  readonly targetFields: readonly ColumnField[];
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
  readonly deferred: boolean;
}

export type Relation = DirectRelation | ThroughRelation;

/** Rows are related where `fields` here equal `targetFields` there. */
export interface DirectRelation extends Declared {
  /** `reference` holds the foreign key; `one` and `many` are its other side. */
  readonly kind: "reference" | "one" | "many";
  readonly target: string;
  readonly optional: boolean;
  readonly fields: readonly ColumnField[];
  readonly targetFields: readonly ColumnField[];
  readonly form: FormHints;
}

export interface ThroughRelation extends Declared {
  readonly kind: "through";
  readonly target: string;
  /** The join model, and its foreign keys to this model and to the target. */
  readonly through: string;
  readonly from: ForeignKey;
  readonly to: ForeignKey;
  readonly form: FormHints;
}

export interface Audit {
  readonly createdAt?: ColumnField;
  readonly updatedAt?: ColumnField;
  readonly createdBy?: ColumnField;
  readonly updatedBy?: ColumnField;
}

export interface Seed extends Declared {
  readonly environments?: readonly string[];
  readonly after: readonly string[];
  readonly order: number;
  readonly version: number;
  readonly rows: readonly SeedRow[];
}

export interface SeedRow {
  readonly model: string;
  readonly values: readonly { readonly field: ColumnField; readonly value: DefaultValue }[];
}
