import type { Expression } from "../schema/expression.js";
import type { DatabaseValue } from "../schema/types.js";
import type {
  Check,
  Column,
  EnumDefinition,
  ForeignKey,
  Index,
  Key,
  Search,
  Snapshot,
  Table,
  ViewDefinition,
} from "../snapshot/index.js";
import type { Converted } from "./conversion.js";
import type { EnumPair } from "./match.js";
import type { Pair } from "./pair-up.js";

/**
 * What differs between two snapshots on one target. Something that has to make way for another
 * change is both dropped and added.
 */
export interface Changes {
  /** The earlier snapshot. Its enums have the SQL names that the renames give them. */
  readonly before: Snapshot;
  readonly after: Snapshot;
  /** The snapshots are as the dialect's `layout` gives them. */
  readonly laidOut?: boolean;
  readonly enums: EnumChanges;
  readonly droppedTables: readonly Table[];
  readonly addedTables: readonly Table[];
  /** The tables that stay, less those that plainly do not change. */
  readonly tables: readonly TableChanges[];
  readonly searches: Delta<TableSearch>;
  /** Dropped views come readers first, and added ones readers last. */
  readonly views: Delta<ViewDefinition> & { readonly kept: readonly Pair<ViewDefinition>[] };
}

export interface TableSearch {
  readonly table: string;
  readonly search: Search;
}

export interface Rename {
  readonly from: string;
  readonly to: string;
}

export interface Delta<T> {
  readonly dropped: readonly T[];
  readonly added: readonly T[];
}

export interface NamedDelta<T> extends Delta<T> {
  readonly renamed: readonly Rename[];
}

/** An enum that cannot change in place is renamed aside, added anew and dropped. */
export interface EnumChanges extends NamedDelta<EnumDefinition> {
  readonly kept: readonly EnumPair[];
}

export interface TableChanges extends Pair<Table> {
  /** The table under its old names. `before` has the new ones. */
  readonly original: Table;
  readonly renamedColumns: readonly Rename[];
  readonly droppedColumns: readonly DroppedColumn[];
  readonly addedColumns: readonly Column[];
  readonly keptColumns: readonly ColumnChanges[];
  /** In the order in which they must run. */
  readonly fills: readonly Fill[];
  readonly keys: NamedDelta<Key>;
  readonly indexes: NamedDelta<Index>;
  readonly checks: NamedDelta<Check>;
  readonly foreignKeys: NamedDelta<ForeignKey>;
}

export interface DroppedColumn {
  readonly column: Column;
  /** The column of the same field that takes its place, without its values. */
  readonly successor?: Column;
}

export interface ColumnChanges extends Pair<Column> {
  /** Empty where the column stays as it is. */
  readonly aspects: readonly Aspect[];
  readonly converted: Converted;
  /** `converted` gives other values than the stored ones. */
  readonly rewritten: boolean;
}

/**
 * `type` is the SQL type, the collation or the stored values; `limits` is only which values are
 * allowed; `ciphertext` is a change that encrypted values would not survive.
 */
export type Aspect =
  "type" | "limits" | "ciphertext" | "nullable" | "default" | "auto" | "computed";

/** A column that existing rows have no value in, and what is to be done about it. */
export interface Fill {
  readonly column: Column;
  /** The column is new, so every row lacks a value. */
  readonly added: boolean;
  readonly source?: FillSource;
  /** Only rows with a value in one of these columns need one. */
  readonly presentWith?: readonly string[];
  /** A row may be left with no value although it needs one. */
  readonly mayFallShort: boolean;
}

/** A `placeholder` stands in for values that the migration being undone destroyed. */
export type FillSource =
  | { readonly kind: "backfill"; readonly expression: Expression }
  | { readonly kind: "default" | "placeholder"; readonly value: DatabaseValue };
