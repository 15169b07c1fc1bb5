import type { ParameterForm, Stages } from "../../runtime/for-compiler.js";
import type { Origin } from "./expression.js";
import type { ColumnField, Declared, Field, Model } from "./schema.js";
import type { PerTarget } from "./types.js";

/** A column of a view or a result. Its ciphertext, if any, is bound to the field it came from. */
export interface DerivedField extends ColumnField {
  readonly origin?: ColumnField | undefined;
  readonly origins?: readonly Origin[] | undefined;
}

/** Parameters and results are described as a model's fields are. */
export interface RowShape {
  readonly fields: readonly Field[];
  readonly columns: readonly DerivedField[];
}

/** To everything that only reads, a view is a model with no key and no relations. */
export interface View extends Omit<Model, "kind" | "columns">, RowShape {
  readonly kind: "view";
  /** The `SELECT`. */
  readonly sql: PerTarget<string>;
  /** The same in the fixed spelling, as migrations of release 0.1 have it. */
  readonly fixedSql?: PerTarget<string>;
  /** The tables and views that it selects from directly, by their database names. */
  readonly reads: readonly string[];
  /** The tables beneath all of those. */
  readonly tables: readonly string[];
}

export interface Query extends Declared {
  /** The model whose repository has the query; absent for one under `db.queries`. */
  readonly model?: string | undefined;
  readonly parameters: RowShape;
  readonly result: QueryResult;
  readonly statements: PerTarget<readonly QueryStatement[]>;
  /** The tables that it reads, those beneath views included. */
  readonly reads: readonly string[];
  /** The `single` models that it uses, whose one row must be there first. */
  readonly singles: readonly string[];
  readonly native: boolean;
}

export type QueryResult = { readonly form: "count" } | RowResult;

export interface RowResult {
  readonly form: "rows" | "one" | "value" | "map" | "group";
  readonly row: RowShape;
  /** The model or view, where the row is exactly one of its own. */
  readonly rowOf?: string | undefined;
  /** There is always a row, as from an aggregate with no `group by`. */
  readonly certain: boolean;
  /** The last statement is a `select` that cannot give a second row. */
  readonly single?: boolean | undefined;
  /** The names of the fields that a `map` or `group` is made of. */
  readonly key?: string | undefined;
  readonly value?: string | undefined;
}

export interface BoundSql {
  readonly sql: string;
  /** One for each placeholder. */
  readonly bindings: readonly Binding[];
  readonly stages?: Stages<BoundSql>;
  /** It takes the rows that were found one at a time. */
  readonly singly?: true;
}

export interface QueryStatement extends BoundSql {
  readonly write?: QueryWrite | undefined;
  /** A read that only the primary may serve. */
  readonly locks?: boolean;
}

/**
 * A parameter, by the `column` of its field. With `column`, it is written to that column and must keep
 * its rules; a `column` alone is a value that the runtime makes, such as an audit field's.
 */
export interface Binding {
  readonly parameter?: string;
  readonly column?: string;
  /** That of `column`, where the statement writes to several. */
  readonly table?: string;
  readonly as?: ParameterForm;
  /** What an earlier stage found: its rows, or one value of its only row. */
  readonly found?: "rows" | number;
}

export interface QueryWrite {
  /** A native statement may write to any of several. */
  readonly tables: readonly string[];
  readonly operation: "insert" | "update" | "upsert" | "delete" | "softDelete" | "unknown";
  /** It has writes in its `with`. */
  readonly several?: true;
  /** It changes one row at most. */
  readonly single?: boolean;
  /**
   * Columns that are returned after the result's own, for the runtime to follow up: it checks
   * their rules, moves a key's counter on, or carries a soft delete down to children.
   */
  readonly follow: readonly string[];
}
