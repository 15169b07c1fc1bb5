// Generated code says nothing of a column's collation or native type, so the database is asked.
import type { Sql } from "../sql-text/fragment.js";
import type { ValueType } from "../values/value-type.js";

export type Description = readonly unknown[];

/** How a foreign key compares one pair of columns. It is empty where equal values are spelt alike. */
export interface Comparison {
  /** A SELECT with a row for each value, in turn: its rank, which just the equal ones share. */
  ranks?(values: readonly unknown[]): Sql;
  /** Present where the referring column has another type than the referenced one. */
  readonly conversion?: Conversion;
}

/** From a referring column to the type of the column that it refers to. */
export interface Conversion {
  readonly name: string;
  /** More values are equal afterwards, so a search of the bare column would miss rows. */
  readonly loosens: boolean;
  column(column: Sql): Sql;
  value(parameter: unknown): unknown;
}

export interface ComparisonDialect {
  /** A SELECT of one text: a JSON array of what `between` needs to know of a column. */
  describe(table: string, column: string): Sql;
  between(referenced: Description, referring: Description): Comparison;
  /** Where ORDER BY on a column read as text is not the order of `<`, or is not possible. */
  sorting?(column: Description): "apart" | "none" | undefined;
  /** Another stored value that is read as `value`, and that a search for it would miss. */
  twinOf?(value: unknown, type: ValueType): unknown;
  /** The types whose equal values may be spelt in several ways. */
  readonly types: readonly ValueType["type"][];
  /**
   * Whether a search for `value`, from a column of `type`, could go wrong for want of a conversion.
   * `groups` says that the database is also to group the rows that it finds by their keys.
   */
  mayConvert?(value: unknown, type: ValueType, groups: boolean): boolean;
}
