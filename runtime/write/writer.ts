import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import type { Dialect } from "../contracts/dialect.js";
import type { WriteKind } from "../session/operation.js";
import type { Scope } from "../session/scope.js";
import type { Sql } from "../sql-text/fragment.js";
import type { Place } from "../statements/condition.js";
import type { EmbeddedDefault } from "../statements/embedded-defaults.js";
import type { Bindings } from "../statements/plan.js";
import type { RawRow } from "../values/codec.js";
import type { NewRow } from "./new-row.js";
import type { Target } from "./target.js";

/** What listeners are told, and the value of the cascade mark. */
export interface Marking {
  readonly operation: WriteKind;
  readonly cascaded: boolean;
}

/** A column's new value as SQL over the stored row. No constraint may tie that column to other rows. */
export interface Formula {
  readonly column: Column;
  readonly shape: string;
  bind(bindings: Bindings): (place: Place) => Sql;
}

export interface Assignment {
  /** Parameters by column index; undefined for a column that has none. */
  readonly values: readonly unknown[];
  /** These take their value, or their `sql(...)` default, only where their embedded field is null. */
  readonly defaults: readonly EmbeddedDefault[];
  /** These take their `sql(...)` default in every row. */
  readonly reset?: readonly Column[];
  /** These take their value even where the stored one reads the same. */
  readonly exact?: readonly Column[] | undefined;
  readonly formulas?: readonly Formula[];
  readonly returns: readonly Column[];
  /** For a soft delete or a restore. */
  readonly marking?: Marking | undefined;
}

/**
 * Does in several statements what other databases do in one, with the same results. Each call
 * stores all of its work or none.
 */
export interface Writer {
  /** For rows of one shape. Gives those that were stored, in order. */
  insert(scope: Scope, model: Model, rows: readonly NewRow[]): Promise<RawRow[]>;
  /** The same inside a transaction, without reading the rows back. */
  load(scope: Scope, model: Model, rows: readonly NewRow[]): Promise<number>;
  update(scope: Scope, model: Model, target: Target, assignment: Assignment): Promise<number>;
  /** A target with no `key` keeps its keys, and `returns` whole rows or only columns that are not set. */
  updateReturning(
    scope: Scope,
    model: Model,
    target: Target,
    assignment: Assignment,
  ): Promise<RawRow[]>;
  remove(scope: Scope, model: Model, target: Target): Promise<number>;
}

/** The dialect of a database that has no RETURNING or ON CONFLICT. */
export interface WritingDialect extends Dialect {
  readonly writer: Writer;
}

export function writerOf({ dialect }: Model): Writer | undefined {
  return (dialect as Partial<WritingDialect>).writer;
}
