import type { Expression } from "../schema/expression.js";
import type { Check, IndexPart, ReferentialAction } from "../schema/schema.js";
import type { Search } from "../schema/search.js";
import type {
  Collation,
  DatetimeStorage,
  DatabaseValue,
  PerTarget,
  ValueType,
} from "../schema/types.js";

export type { Check, IndexPart, Search };

/**
 * What a schema asks of a database, the same for every target. It is plain data, and
 * `snapshot.json` holds it: a change to its meaning needs a new `SNAPSHOT_VERSION`.
 */
export interface Snapshot {
  readonly enums: readonly EnumDefinition[];
  /** The types of the tables' `json<T>` columns, and those inside them. */
  readonly types: readonly DocumentType[];
  readonly tables: readonly Table[];
  /** Each comes after the views that it reads. */
  readonly views: readonly ViewDefinition[];
}

export const emptySnapshot: Snapshot = { enums: [], types: [], tables: [], views: [] };

export interface EnumDefinition {
  /** As declared, which is how a column's type refers to it. */
  readonly name: string;
  readonly sqlName: string;
  readonly was?: string;
  readonly doc?: string;
  readonly members: readonly Member[];
}

export interface Member {
  readonly name: string;
  readonly value: string;
  readonly was?: string;
}

export interface Table {
  readonly name: string;
  readonly model: string;
  /** The model's former name. */
  readonly was?: string;
  readonly doc?: string;
  readonly columns: readonly Column[];
  readonly key?: Key;
  readonly indexes: readonly Index[];
  readonly checks: readonly Check[];
  readonly foreignKeys: readonly ForeignKey[];
  readonly search?: Search;
}

export interface Column {
  readonly name: string;
  /** Names from the row down to the field. Empty for a column that no field stands for. */
  readonly field: readonly string[];
  /** The former name, or null, for each name in `field`. */
  readonly was?: readonly (string | null)[];
  readonly doc?: string;
  readonly type: ValueType;
  readonly nullable: boolean;
  /** The default that the field asks of its column. The DDL leaves it out where the column is encrypted or in a group. */
  readonly default?: DatabaseValue;
  readonly auto?: true;
  readonly computed?: Expression;
  readonly backfill?: Expression;
  readonly native?: PerTarget<string>;
  readonly collation?: Collation;
  readonly stored?: DatetimeStorage;
  readonly encrypted?: true;
  /** What an encrypted column's ciphertext is bound to. It outlives renames. */
  readonly cipherLabel?: string;
  readonly group?: Group;
}

export interface DocumentType {
  /** As declared, which is how the `shape` of a `json<T>` refers to it. */
  readonly name: string;
  readonly fields: readonly DocumentField[];
  /** For a union, which has no fields: the names of its types, one of which a document has as its `kind`. */
  readonly variants?: readonly string[];
}

export interface DocumentField {
  /** Its key in a stored document. */
  readonly name: string;
  readonly was?: string;
  readonly type: ValueType;
  /** The stored values of its enum. */
  readonly values?: readonly string[];
  readonly nullable: boolean;
  /** A document that lacks the key can be read all the same. */
  readonly hasDefault?: true;
}

/** The innermost optional embedded field around a column. It is null when all its columns are. */
export interface Group {
  /** How many names of the column's `field` lead to the embedded field. */
  readonly depth: number;
  /** The column holds a value wherever the embedded field does. */
  readonly required: boolean;
}

export interface Key {
  readonly name: string;
  readonly columns: readonly string[];
}

export interface Index {
  readonly name: string;
  readonly unique: boolean;
  readonly parts: readonly IndexPart[];
  readonly where?: Expression;
  /** Absent for a B-tree. */
  readonly method?: string;
  /** The operator class of each part. */
  readonly operators?: string;
}

export interface ForeignKey {
  readonly name: string;
  readonly columns: readonly string[];
  readonly table: string;
  readonly targetColumns: readonly string[];
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
  readonly deferred: boolean;
}

export interface ViewDefinition {
  readonly name: string;
  readonly doc?: string;
  /** The SELECT. */
  readonly sql: PerTarget<string>;
  /** The tables and views that it selects from. */
  readonly reads: readonly string[];
}
