// What generated code says about each named query. Columns are named as in the database.
import type { FieldDefinitions, Readers } from "../definitions/definition.js";
import type { RawRow } from "../values/codec.js";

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
  /** It ends in a select that cannot give more than one row. */
  readonly single?: true;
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
  readonly stages?: Stages<StatementDefinition>;
  /** It takes the rows that were found one at a time. */
  readonly singly?: true;
  /** A read that only the primary may serve. */
  readonly locks?: true;
}

/** The statements that go with one that a database cannot run as a whole. */
export interface Stages<Stage> {
  /** Before a select: one row, of the values that its `limit` and `offset` work out to. */
  readonly counts?: Stage;
  /** Before a write: its rows. Those of an update or delete are locked, and start with their key. */
  readonly find?: Stage;
  /** What the write returns for those rows. */
  readonly read?: Stage;
  /** Where an insert met a stored row: what `do update` does. */
  readonly update?: Stage;
  /** Failing that: gives a row if it was the one that `on conflict` names. */
  readonly match?: Stage;
  /** Failing that too: the insert by itself, for its error. */
  readonly insist?: Stage;
}

/** The id that an insert reports where it met a stored row. Any that no row is likely to have. */
export const CONFLICT_ID = 9_007_199_254_740_881n;

/**
 * A parameter; a parameter that must keep the rules of the column it is written to; or a value that
 * the runtime makes for a column, such as an audit field's; a parameter in another form; or what
 * an earlier stage found, which is its rows as JSON or one value of its only row.
 */
export type BindingDefinition =
  | string
  | { readonly column: string; readonly table?: string; readonly parameter?: string }
  | { readonly parameter: string; readonly as: ParameterForm }
  | { readonly found: "rows" | number };

/** A number of rows, never null; a list for the driver to spell out; or whether that has any item. */
export type ParameterForm = "limit" | "offset" | "items" | "hasItems";

export interface WriteDefinition {
  /** Absent where native SQL names more than one, and where `with` has a write. */
  readonly table?: string;
  readonly operation: "insert" | "update" | "upsert" | "delete" | "softDelete" | "unknown";
  /** It changes one row at most. */
  readonly single?: true;
  /** Columns that it returns last, for `followUp`. */
  readonly follow?: readonly string[];
}
