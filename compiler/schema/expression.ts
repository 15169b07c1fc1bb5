import type { Collation, Constant, DatetimeStorage, PerTarget, ValueType } from "./types.js";

/**
 * A typed expression over the columns of one table. Snapshots hold it, so it is plain data and a
 * node never changes its meaning. `between`, `nullif` and the like are spelled with these nodes.
 *
 * Queries add their own kinds of node through `Term`.
 */
export type Expression<Term = never> =
  | ColumnExpression
  | ConstantExpression
  | OperationExpression<Term>
  | CallExpression<Term>
  | CaseExpression<Term>
  | CastExpression<Term>
  | Term;

export interface Typed {
  readonly type: ValueType;
  readonly nullable: boolean;
  /** In a query, the custom scalar that the value is read as. */
  readonly scalar?: string | undefined;
}

export interface ColumnExpression extends Typed {
  readonly kind: "column";
  readonly column: string;
  /** In a query, the alias of the table that has the column. */
  readonly source?: string;
  readonly stored?: DatetimeStorage;
  readonly collation?: Collation;
  /** In a query, the stored columns that its values come from, unless they are all ordinary. */
  readonly origins?: readonly Origin[] | undefined;
}

/** What decides, besides its type, how the database compares a stored column and indexes it. */
export interface Origin {
  readonly collation?: Collation | undefined;
  readonly native?: PerTarget<string> | undefined;
  /** It is a column of a `native` view, and may have any type and collation. */
  readonly opaque?: true | undefined;
  /** One of its indexes has a formula over it, which a query must spell in the same way. */
  readonly inFormula?: true | undefined;
  /** The same for `is distinct from`, and the tests that are spelled with it. */
  readonly inNullSafeTest?: true | undefined;
}

export interface ConstantExpression extends Typed {
  readonly kind: "constant";
  readonly value: Constant;
}

export type ComparisonOperator = "=" | "<>" | "<" | "<=" | ">" | ">=" | "isDistinct";
export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "negate";

/**
 * `in` takes the value and then its candidates. `like` and `ilike` take the text, the pattern and
 * perhaps an escape character. `and`, `or` and `||` take two operands or more.
 */
export type Operator =
  | ComparisonOperator
  | ArithmeticOperator
  | ("and" | "or" | "not" | "isNull" | "in" | "like" | "ilike" | "||");

export interface OperationExpression<Term = never> extends Typed {
  readonly kind: "operation";
  readonly operator: Operator;
  readonly operands: readonly Expression<Term>[];
}

export type FunctionName =
  | ("coalesce" | "uuid")
  | ("length" | "lower" | "upper" | "trim" | "ltrim" | "rtrim" | "substr" | "replace" | "strpos")
  | ("contains" | "starts_with" | "ends_with")
  | ("abs" | "sign" | "round" | "floor" | "ceil" | "sqrt")
  | ("now" | "year" | "month" | "day" | "weekday" | "hour" | "minute" | "second")
  | ("start_of_year" | "start_of_month" | "add_months" | "add_days" | "add_seconds")
  | ("days_between" | "seconds_between")
  | ("json_get" | "json_text" | "json_number" | "json_bool" | "json_length");

export interface CallExpression<Term = never> extends Typed {
  readonly kind: "call";
  /** The operands of `sql` are a target's own text, and then the columns that it names. */
  readonly name: FunctionName | "sql";
  readonly operands: readonly Expression<Term>[];
}

export interface CaseExpression<Term = never> extends Typed {
  readonly kind: "case";
  readonly branches: readonly {
    readonly when: Expression<Term>;
    readonly then: Expression<Term>;
  }[];
  readonly otherwise?: Expression<Term>;
}

/** Converts its operand to `type`. */
export interface CastExpression<Term = never> extends Typed {
  readonly kind: "cast";
  readonly operand: Expression<Term>;
}
