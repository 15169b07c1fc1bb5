import type { Construct } from "./constructs/index.js";
import type { ColumnExpression, Expression, Origin, Typed } from "./expression.js";
import type { DatetimeStorage } from "./types.js";

// Checked statements, ready to print. Every name in them is a database name.

export type QueryExpression = Expression<QueryTerm>;

export type QueryTerm =
  | ParameterTerm
  | AggregateTerm
  | SubqueryTerm
  | ExistsTerm
  | InQueryTerm
  | InListTerm
  | ConstructTerm;

/** A value that each dialect has its own spelling of. */
export interface ConstructTerm extends Typed {
  readonly kind: "construct";
  readonly construct: Construct;
  readonly operands: readonly QueryExpression[];
  /** Each evaluation may give another value. */
  readonly varies?: true | undefined;
  /** It has its type only until it meets another. */
  readonly untyped?: true | undefined;
}

export interface ParameterTerm extends Typed {
  readonly kind: "parameter";
  /** An index into the query's bindings. */
  readonly binding: number;
  /** The database works out its type. Uses that have the same text here get the same one. */
  readonly typedBy?: string;
}

export type AggregateName =
  "count" | "sum" | "avg" | "min" | "max" | "string_agg" | "bool_and" | "bool_or";

export type WindowFunctionName =
  | ("row_number" | "rank" | "dense_rank" | "percent_rank" | "cume_dist" | "ntile")
  | ("lag" | "lead" | "first_value" | "last_value" | "nth_value");

/** A function of many rows: those of a group, or with `window`, those around the current one. */
export interface AggregateTerm extends Typed {
  readonly kind: "aggregate";
  readonly name: AggregateName | WindowFunctionName | "construct";
  readonly construct?: Construct | undefined;
  readonly operands: readonly QueryExpression[];
  readonly distinct: boolean;
  readonly orderBy: readonly Ordering[];
  readonly filter?: QueryExpression | undefined;
  readonly window?: Window | undefined;
}

export interface Window {
  readonly partitionBy: readonly QueryExpression[];
  readonly orderBy: readonly Ordering[];
  readonly frame?: Frame | undefined;
}

/** A bound counts from the current row: negative is preceding, and infinite is unbounded. */
export interface Frame {
  readonly unit: "rows" | "range" | "groups";
  readonly start: number;
  readonly end: number;
}

export interface Ordering {
  readonly expression: QueryExpression;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** `element` stands for the query's one column, under an alias of its own. */
interface OneColumnQuery {
  readonly query: Select;
  readonly element: ColumnExpression;
}

export interface SubqueryTerm extends Typed, OneColumnQuery {
  readonly kind: "subquery";
  /** The checker has proved that no second row can come. */
  readonly single: boolean;
}

export interface ExistsTerm extends Typed {
  readonly kind: "exists";
  readonly query: Select;
}

export interface InQueryTerm extends Typed, OneColumnQuery {
  readonly kind: "inQuery";
  readonly operand: QueryExpression;
}

export interface InListTerm extends Typed {
  readonly kind: "inList";
  readonly operand: QueryExpression;
  readonly list: QueryExpression;
}

export interface Output {
  readonly name: string;
  readonly expression: QueryExpression;
}

export interface CommonTable {
  readonly name: string;
  readonly recursive: boolean;
  readonly materialized?: boolean | undefined;
  readonly query: Statement;
}

export interface Select {
  readonly kind: "select";
  readonly with: readonly CommonTable[];
  readonly body: SelectCore | SetOperation;
  /** Over a set operation only in a recursion, where each is a column's place. */
  readonly orderBy: readonly Ordering[];
  readonly limit?: QueryExpression | undefined;
  readonly offset?: QueryExpression | undefined;
  readonly locking?: Locking | undefined;
}

export interface Locking {
  readonly strength: "update" | "no key update" | "share" | "key share";
  readonly aliases: readonly string[];
  readonly wait?: "nowait" | "skip locked" | undefined;
}

export interface SelectCore {
  readonly kind: "core";
  readonly distinct: boolean;
  readonly distinctOn?: readonly QueryExpression[] | undefined;
  readonly outputs: readonly Output[];
  /** Joined from left to right. The first is an inner join with no condition. */
  readonly from: readonly Join[];
  readonly where?: QueryExpression | undefined;
  readonly groupBy: readonly QueryExpression[];
  /** Each has places in `groupBy`. */
  readonly groupingSets?: readonly (readonly number[])[] | undefined;
  readonly having?: QueryExpression | undefined;
}

/** Applied from left to right, so an operand that needs parentheses is a derived table. */
export interface SetOperation {
  readonly kind: "set";
  readonly operator: "union" | "intersect" | "except";
  readonly all: boolean;
  readonly left: SelectCore | SetOperation;
  readonly right: SelectCore;
}

export interface Join {
  readonly kind: "inner" | "left" | "right" | "full";
  /** A table, view or common table by name, or a derived table. */
  readonly source: string | Select;
  /** In place of the source: a function of many rows, with the columns `key` and `value`. */
  readonly call?: ConstructTerm | undefined;
  readonly lateral?: boolean | undefined;
  readonly alias: string;
  /** Leaves out soft-deleted rows before the join. */
  readonly liveRows?: QueryExpression | undefined;
  readonly on?: QueryExpression | undefined;
}

export interface Assignment {
  readonly column: string;
  readonly stored?: DatetimeStorage | undefined;
  readonly origins?: readonly Origin[] | undefined;
  readonly value: QueryExpression;
}

export interface TableColumn {
  readonly expression: ColumnExpression;
  /** What it gets where an insert leaves it out. Absent where only the database knows that. */
  readonly fallback?: QueryExpression | undefined;
  /** Over columns with no source. */
  readonly computed?: Expression | undefined;
  readonly auto: boolean;
}

/** For a database that must be told, one step at a time, how to find the rows of a write again. */
export interface TableLayout {
  readonly columns: readonly TableColumn[];
  /** Empty where the table has only ever one row, and absent where its rows cannot be told apart. */
  readonly key: readonly string[] | undefined;
}

interface Write {
  readonly with: readonly CommonTable[];
  /** Also the alias by which expressions name its columns. */
  readonly table: string;
  readonly layout: TableLayout;
  /** What becomes of a row that breaks a constraint, other than an error. */
  readonly or?: "ignore" | "replace" | undefined;
  readonly returning: readonly Output[];
}

export interface Insert extends Write {
  readonly kind: "insert";
  /** Each row assigns the same columns. With `from` there is one, made for each row found. */
  readonly rows: readonly (readonly Assignment[])[];
  readonly from?: Join | undefined;
  readonly onConflict?: OnConflict | undefined;
}

export interface OnConflict {
  readonly columns: readonly string[];
  /** The unique index on `columns`, where they are not the key. */
  readonly index?: string | undefined;
  /** In place of `columns`, where the index has an expression. */
  readonly parts?: readonly Expression[] | undefined;
  /** The predicate of the partial unique index on `columns`. */
  readonly indexWhere?: Expression | undefined;
  /** None means to do nothing. */
  readonly set: readonly Assignment[];
  readonly where?: QueryExpression | undefined;
}

export interface Update extends Write {
  readonly kind: "update";
  readonly set: readonly Assignment[];
  readonly from: readonly Join[];
  readonly where?: QueryExpression | undefined;
}

export interface Delete extends Write {
  readonly kind: "delete";
  readonly where?: QueryExpression | undefined;
}

export type Statement = Select | Insert | Update | Delete;
