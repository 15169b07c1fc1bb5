// What generated code says about each model. Columns are named as in the database.
import type { RawRow } from "../values/codec.js";
import type { ValueDefinition } from "../values/value-type.js";
import type { Flat } from "./model-types.js";

export type ColumnDefinition = ValueDefinition & {
  readonly column: string;
  /** Who makes the value: a key counter, a `sql(...)` default, or `@computed`. */
  readonly generated?: "auto" | "default" | "always";
  readonly sqlDefault?: string;
  readonly nocase?: true;
  /** On PostgreSQL it has the database's own collation. */
  readonly uncollated?: true;
  /** The label that ties a ciphertext to this field, whatever the field is later called. */
  readonly encrypted?: string;
};

export interface EmbeddedDefinition {
  readonly optional?: true;
  readonly fields: FieldDefinitions;
}

export type FieldDefinition = Flat<
  (ColumnDefinition | EmbeddedDefinition | { readonly ignored: true }) & {
    /** Given where some names are whole numbers, which an object lists first however it is written. */
    readonly position?: number;
  }
>;

export type FieldDefinitions = Readonly<Record<string, FieldDefinition>>;

export interface Constraint {
  readonly name: string;
  readonly columns: readonly string[];
}

export interface UniqueDefinition extends Constraint {
  /** It has a condition or an expression, so its columns alone do not identify a row. */
  readonly partial?: true;
  /** Each target's spelling of "not soft-deleted", where that is the index's only condition. */
  readonly amongLiveRows?: Readonly<Record<string, string>>;
}

export interface ForeignKeyDefinition extends Constraint {
  readonly model: string;
  readonly references: readonly string[];
  readonly onDelete?: "cascade" | "setNull" | "setDefault";
  readonly onUpdate?: "cascade" | "setNull" | "setDefault";
}

export interface RelationDefinition {
  readonly kind: "reference" | "one" | "many";
  readonly model: string;
  /** This model's columns, and the other's that they equal. */
  readonly from: readonly string[];
  readonly to: readonly string[];
  /** A reference whose columns may hold other values equal than those that they refer to. */
  readonly unlike?: true;
  /** For many-to-many: the join model, with its columns that equal `from` and `to`. */
  readonly through?: {
    readonly model: string;
    readonly from: readonly string[];
    readonly to: readonly string[];
  };
}

export interface AuditColumns {
  readonly createdAt?: string;
  readonly updatedAt?: string;
  readonly createdBy?: string;
  readonly updatedBy?: string;
}

/** For each field, what turns the driver's value into the row's. An embedded field takes the row. */
export type Readers<Row> = {
  readonly [Name in keyof Row]-?: (raw: unknown) => Row[Name];
};

/** All but the row mapper: enough to validate a row, in a browser too. */
export interface ModelDescription {
  readonly name: string;
  readonly table: string;
  readonly view?: true;
  /** Absent for the main database. */
  readonly store?: string;
  readonly fields: FieldDefinitions;
  readonly key?: Constraint;
  readonly uniques?: readonly UniqueDefinition[];
  readonly checks?: readonly Constraint[];
  readonly foreignKeys?: readonly ForeignKeyDefinition[];
  /** The relations whose references lead into another store, and are checked by the runtime. */
  readonly storeReferences?: readonly string[];
  readonly relations?: Readonly<Record<string, RelationDefinition>>;
  readonly softDelete?: string;
  /** The hidden column that says a row was soft-deleted along with its parent. */
  readonly cascadeMark?: string;
  readonly audit?: AuditColumns;
  readonly version?: string;
}

export interface ModelDefinition<Row> extends ModelDescription {
  /** One object literal, which is the fastest way to make a row. */
  readonly mapRow: (read: Readers<Row>) => (row: RawRow) => Row;
}

export interface AnyModelDefinition extends ModelDescription {
  readonly mapRow: (read: never) => (row: RawRow) => unknown;
}
