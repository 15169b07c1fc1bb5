// What generated code says about each named query. Columns are named as in the database.
import type { RawRow } from "../drivers/driver.js";
import type { FieldDefinitions, Readers } from "../model/definition.js";

export interface QueryDefinition<Row = never> extends Omit<AnyQueryDefinition, "mapRow"> {
  /** One object literal, which is the fastest way to make a row. */
  readonly mapRow?: (read: Readers<Row>) => (row: RawRow) => Row;
}

export interface AnyQueryDefinition {
  readonly name: string;
  readonly parameters?: FieldDefinitions;
  readonly result: "count" | "rows" | "one" | "value" | "map" | "group";
  /** The result's fields, or the name of the model or view whose rows it gives. */
  readonly row?: FieldDefinitions | string;
  /** The fields that a `value`, `map` or `group` is made of. */
  readonly key?: string;
  readonly value?: string;
  readonly mapRow?: (read: never) => (row: RawRow) => unknown;
  readonly reads: readonly string[];
  /** The `single` models whose one row must be there first. */
  readonly singles?: readonly string[];
  /** The SQL was written by hand, so its columns may come in another order than the row's. */
  readonly native?: true;
  /** By target. */
  readonly statements: Readonly<Record<string, readonly StatementDefinition[]>>;
}

export interface StatementDefinition {
  readonly sql: string;
  /** One for each placeholder. */
  readonly bind?: readonly BindingDefinition[];
  readonly write?: WriteDefinition;
}

/**
 * A parameter; a parameter that must keep the rules of the column it is written to; or a value that
 * the runtime makes for a column, such as an audit field's.
 */
export type BindingDefinition = string | { readonly column: string; readonly parameter?: string };

export interface WriteDefinition {
  /** Absent where native SQL names more than one. */
  readonly table?: string;
  readonly operation: "insert" | "update" | "upsert" | "delete" | "softDelete" | "unknown";
  /** It changes one row at most. */
  readonly single?: true;
  /** Columns that it returns last, for `followUp`. */
  readonly follow?: readonly string[];
}
