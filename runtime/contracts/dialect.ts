import type * as Kysely from "kysely";
import type { Spelling, Sql } from "../sql-text/fragment.js";
import type { Codec } from "../values/codec.js";
import type { ValueType } from "../values/value-type.js";
import type { ComparisonDialect } from "./comparison.js";
import type { JsonDialect } from "./json.js";
import type { MigrationDialect } from "./migration-dialect.js";
import type { SearchDialect } from "./search.js";

export type ComparedType = ValueType & { readonly nocase?: true; readonly uncollated?: true };

export type TupleColumn = ValueType & { readonly column: string };

export type TextMatch = "contains" | "startsWith" | "endsWith" | "like";

export interface RowLock {
  readonly mode: "update" | "share";
  readonly wait: "wait" | "skip" | "fail";
}

/** What a driver's error means, in terms that no backend owns. */
export interface Failure {
  readonly kind:
    | "unique"
    | "foreignKey"
    | "notNull"
    | "check"
    | "value"
    | "serialization"
    | "timeout"
    | "transaction"
    | "readOnly"
    | "connection"
    | "other";
  readonly table?: string | undefined;
  readonly constraint?: string | undefined;
  /** The constraint is the primary key, which the database does not call by its name. */
  readonly isKey?: boolean;
  /** Two rows of one upsert have turned out to be the same row. */
  readonly repeatsRow?: boolean;
  /** The place, from 0, of a parameter that the database could not take in. */
  readonly parameter?: number | undefined;
  /** Where the database names columns and no constraint: whether the failure is about just these. */
  readonly concerns?: (table: string, columns: readonly string[]) => boolean;
}

/** For live queries. Each gives text columns, in the order of a `Reference` or a `DatabaseObject`. */
export interface StructureQueries {
  readonly references: string;
  readonly objects: string;
}

/** All that the runtime's SQL and values owe to one database. */
export interface Dialect {
  readonly name: "sqlite" | "postgres" | "mysql";
  /** Set on the copy that builds the statements of a store, which are sent there by it. */
  readonly store?: string;
  readonly spelling: Spelling;
  /** It is handed the library, which is loaded only for a program that uses it. */
  kysely(library: typeof Kysely): Omit<Kysely.Dialect, "createDriver">;
  /** How many rows one INSERT should carry, and how many parameters it may. */
  readonly insertLimits: { readonly rows: number; readonly parameters: number };
  /** A search of an index for a list of values gives the rows by value, and then by key. */
  readonly searchesInOrder?: true;
  /** What stands after LIMIT where only OFFSET is wanted. */
  readonly noLimit: Sql;
  /** Ends a SELECT that locks rows as an UPDATE does. Absent where one caller writes at a time. */
  readonly writeLock?: Sql;
  readonly comparison: ComparisonDialect;
  /** Without it, a JSON field is compared only with null. */
  readonly json?: JsonDialect;
  readonly search: SearchDialect;
  readonly structureQueries: StructureQueries;
  migrations(): Promise<MigrationDialect>;
  /** Its ending for an INSERT that yields to a stored row, in a table with no index but `key`. */
  keepStored?(key: Sql): Sql;

  codec(type: ValueType): Codec;
  /** A named query, with no step that would round an instant to milliseconds on its way. */
  unrounded?(query: string): string;
  /** A parameter for a value whose column is not known. */
  encodeUntyped(value: unknown): unknown;
  /** `table` is the one that the statement wrote, for a database that does not say. */
  classify(error: unknown, table?: string): Failure;
  /** A parameter that a column is to equal, where the database would take it for another type. */
  typed?(this: void, parameter: Sql, type: ValueType): Sql;

  /** In order, the forms in which other programs store the value of a parameter, if there are several. */
  spellings?(this: void, parameter: unknown, type: ValueType): readonly unknown[] | undefined;
  /** A value as it must appear on each side of `<` or in ORDER BY to sort as its type does. */
  sortKey(value: Sql, type: ComparedType): Sql;
  /** What PARTITION BY needs beside a value, where it would compare only the start of a long one. */
  tellsApart?(value: Sql, type: ComparedType): Sql | undefined;
  /** The result of a subquery, where it would not compare as the column that it came from. */
  collated?(value: Sql, type: ComparedType): Sql;
  /** The items of ORDER BY for a key that may be null, where there is no NULLS FIRST or LAST. */
  orderNullable?(key: Sql, descending: boolean, nullsFirst: boolean): Sql;

  /** Encoded values as one parameter, so that no list meets the limit on parameters. */
  packList(values: readonly unknown[], type: ValueType): unknown;
  inList(value: Sql, packed: Sql, type: ValueType): Sql;
  /** The same for rows of several values, as a few parameters, typed as those columns of `table`. */
  packTuples(tuples: readonly (readonly unknown[])[], columns: readonly TupleColumn[]): unknown[];
  inTuples(
    values: readonly Sql[],
    packed: readonly Sql[],
    table: string,
    columns: readonly TupleColumn[],
  ): Sql;
  /** Whether a list column holds some, or all, of the items of a parameter of its own type. */
  listHas(list: Sql, items: Sql, quantifier: "some" | "every", type: ValueType): Sql;

  textPattern(text: string, match: TextMatch): string;
  matchesText(value: Sql, pattern: Sql, ignoreCase: boolean, type: ComparedType): Sql;
  /** Whether that hides an index which a plain LIKE can use, and which finds no fewer rows. */
  narrowsByLike?(type: ComparedType, ignoreCase: boolean): boolean;

  /** Exact for integers and decimals. */
  sum(value: Sql, type: ValueType): Sql;
  /** The exact sum over the count: a float, or for decimals one with `AVERAGE_PLACES` more places. */
  average(value: Sql, type: ValueType): Sql;
  extreme(which: "min" | "max", value: Sql, type: ComparedType): Sql;

  rowLock(lock: RowLock, table: Sql): Sql;
  /** Stands before VALUES, to store an id in a column that takes only its counter's. */
  readonly overridesCounter?: Sql;
  /** Moves a key's counter past `id`, where storing an id does not do that by itself. */
  advanceCounter?(table: string, column: string, id: Sql): Sql;
}
