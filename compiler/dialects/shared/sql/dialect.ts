import type { SqlSyntax } from "../../../../runtime/for-compiler.js";
import type { Enums, StatementSite } from "../../../contracts/target-sql.js";
import type { Construct } from "../../../schema/constructs/index.js";
import type {
  CallExpression,
  CastExpression,
  ColumnExpression,
  Expression,
  FunctionName,
  OperationExpression,
  Origin,
} from "../../../schema/expression.js";
import type {
  AggregateTerm,
  ConstructTerm,
  InListTerm,
  Join,
  Locking,
  Ordering,
  QueryExpression,
  QueryTerm,
  Select,
  SetOperation,
  Statement,
  SubqueryTerm,
} from "../../../schema/query-tree.js";
import type { Collation, Constant, DatetimeStorage, ValueType } from "../../../schema/types.js";
import type { Part, Sql } from "./fragment.js";

export type Operation = OperationExpression<QueryTerm>;
export type Call = CallExpression<QueryTerm>;
export type Cast = CastExpression<QueryTerm>;

/**
 * Where the SQL goes. Only a `statement` runs on the runtime's own connection, with the functions
 * that it registers; a `table` holds checks, indexes and computed columns.
 */
export type Place = "statement" | "view" | "table";

export interface Site {
  readonly dialect: SqlDialect;
  readonly enums: Enums;
  readonly place: Place;
  /** Absent for SQL that databases already hold, whose spelling must never change. */
  readonly settings?: StatementSite["settings"];
}

export interface Printer extends Site {
  /** The database's own collation that text follows here. With none, it compares by code point. */
  readonly collation: string | undefined;
  /** The printer that a statement starts with, and so does each query inside it. */
  outermost(): Printer;
  /** The printer for texts that meet each other. */
  among(values: readonly QueryExpression[]): Printer;
  /** A statement inside this one. */
  statement(statement: Statement): string;
  /** The value in the form that its type is stored in. */
  print(expression: QueryExpression): Sql;
}

/** When text is left to the database, to be treated as in SQL that was written by hand. */
export interface OwnCollations {
  /** Whether the project asks for that, as `pull` does. */
  isAsked(settings: NonNullable<Site["settings"]>): boolean;
  /** The collation's name, or `DEFAULT_COLLATION`; nothing for text that goes by code point. */
  of(origin: Origin, isAsked: boolean): string | undefined;
  /** The one that the database takes where two meet, unless it would refuse to choose. */
  prevailing(a: string, b: string): string | undefined;
}

export type OrderOperator = "=" | "<>" | "<" | "<=" | ">" | ">=";

export type FunctionPrinter = (operands: [Sql, Sql, Sql], call: Call, printer: Printer) => Sql;

/** Writes a call with the aggregate's own `DISTINCT`, `ORDER BY`, `FILTER` and `OVER`. */
export type ApplyAggregate = (name: string, ...operands: Part[]) => Sql;

/**
 * `true` where it is a call under its own name, or a clause in the standard words. In a template,
 * `{0}` is an operand and `{*}` all of them.
 */
export type Spelling<Node = ConstructTerm> =
  true | string | ((operands: [Sql, Sql, Sql], node: Node, printer: Printer) => Part);

/** An aggregate is given as the function that spells it. */
export type Spellings = Readonly<
  Partial<Record<Construct, Spelling | { readonly aggregate: Spelling<AggregateTerm> }>>
>;

/** All that differs by database in expressions and queries. */
export interface SqlDialect {
  readonly syntax: SqlSyntax;
  quoteName(name: string): string;
  quoteText(text: string): string;
  /** As a column's default, where the column gives the type. */
  literal(value: Constant, type: ValueType, enums: Enums): Sql;
  /** Inside an expression, where it must carry its own type. */
  constant(value: Constant, type: ValueType, enums: Enums): Sql;
  parameter(mark: string, type: ValueType, enums: Enums): Sql;
  /** Where placeholders have numbers, and one can serve several uses. Any other is a `?`. */
  readonly numbered?: (position: number) => string;

  fromStorage(value: Sql, storage: DatetimeStorage, type?: ValueType): Sql;
  toStorage(value: Sql, storage: DatetimeStorage, type?: ValueType): Sql;
  /** A storage in which one instant is not one value, and the test of such a column by its index. */
  readonly inexactStorage?: DatetimeStorage;
  readonly compareStored?: (
    column: ColumnExpression,
    operator: OrderOperator,
    bound: QueryExpression,
    printer: Printer,
  ) => Sql;
  /** A datetime in a form that can be compared with a bare `date`. */
  besideDate(value: Sql): Sql;
  now(): Sql;
  /** The same with all of its digits, where a column with this origin may have more than ours. */
  readonly finestNow?: (origin: Origin) => string | undefined;
  uuid(version: 4 | 7): Sql;

  readonly ownCollations: OwnCollations;
  /** With no collation, the one that orders by code point. */
  collationName(collation?: Collation): string;
  /** Where not every text takes a plain `COLLATE`. */
  readonly collate?: (text: Sql, collation: Collation | undefined) => Sql;
  /** Where the collation behind `nocase` does not order by lower-case code point. */
  readonly nocaseSortKey?: (text: QueryExpression, printer: Printer) => Sql;
  /** The operands in a form that the database's own `=` or `<` judges rightly. */
  comparable(
    operands: readonly QueryExpression[],
    by: "equality" | "order",
    printer: Printer,
  ): Sql[];
  /** The value as a column of a query, which other expressions may go on to read. */
  output(expression: QueryExpression, printer: Printer): Sql;
  /** The same where all of the arms of a recursive query must have exactly one type. */
  recursiveOutput(value: Sql, type: ValueType, printer: Printer): Sql;
  /** Where a column with these origins needs its new value in another form. */
  readonly assigned?: (
    value: QueryExpression,
    origins: readonly Origin[],
    printer: Printer,
  ) => QueryExpression;

  /** The node with those of its parameters marked whose types the database is to work out. */
  readonly typeParameters?: (node: QueryExpression, printer: Printer) => QueryExpression;
  /** Asked first for every node: the database's own spelling, or nothing for the standard one. */
  readonly spell?: (node: QueryExpression, printer: Printer) => Sql | undefined;
  arithmetic(operation: Operation, printer: Printer): Sql;
  like(operation: Operation, printer: Printer): Sql;
  cast(cast: Cast, printer: Printer): Sql;
  readonly functions: Readonly<Record<FunctionName, FunctionPrinter>>;
  /** The constructs that the database has, or can be brought to give the same answer for. */
  readonly spellings: Spellings;
  /** The clause that ends a select, where the database needs one. */
  lock(locking: Locking): string | undefined;
  aggregate(term: AggregateTerm, printer: Printer): Sql;
  inList(term: InListTerm, printer: Printer): Sql;
  /** The value of a subquery's one row, or an error where it has more. */
  onlyValue(term: SubqueryTerm, query: string, printer: Printer): Sql;

  /** The operators that take null for a value. `IS TRUE` may be one that a planner knows better. */
  readonly sameness: {
    readonly same: string;
    readonly distinct?: string;
    readonly hasTruthTests?: true;
  };
  readonly crossJoin: string;
  /** Where there is a limit to the tables of one `FROM`. */
  readonly mostJoinedTables?: number;
  readonly noLimit: string;
  /** Ends a set operation over right or full joins, where the planner must leave it as it is. */
  readonly outerJoinFence?: string;
  /** Where nulls go unless the SQL says. */
  nullsFirst(ordering: Ordering): boolean;
  /** Where there is no `NULLS FIRST`: a sort key that is higher for null than for any value. */
  readonly nullRank?: (value: Sql) => Sql;
  /** The same query in terms that the database has. Its subqueries get their own turn. */
  readonly rewrite?: (select: Select, printer: Printer) => Select;
  /** Where `LIMIT` and `OFFSET` do not take every expression. */
  readonly rowCount?: (count: QueryExpression, printer: Printer) => Sql;
  /** Throws `Unsupported` for a join or set operation that the database cannot run. */
  readonly vet?: (node: Join | SetOperation) => void;
  /** The same for the whole expression of a check, index or computed column. */
  readonly vetForTable?: (expression: Expression) => void;
}
