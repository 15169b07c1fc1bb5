import type { ast, Location, Range } from "../../../grammar/index.js";
import type { Code, Details, ParametersOf, Report } from "../../diagnostics/index.js";
import type { Dialect } from "../../contracts/dialect.js";
import type { ComparisonOperator } from "../../schema/expression.js";
import type { QueryExpression } from "../../schema/query-tree.js";
import type { Declared, Enum, Settings } from "../../schema/schema.js";
import type { DeclaredFunction } from "./function-table.js";
import type { Scope, Slot } from "./scope.js";

/** A checked expression. `undefined` in its place means that a mistake has been reported. */
export type Value = QueryExpression;

export interface Context {
  readonly file: string;
  readonly report: Report;
  readonly enums: ReadonlyMap<string, Enum>;
  readonly onReference: (location: Location, declared: Declared) => void;
  /** Where each checked node is written. */
  readonly ranges: Map<object, Range>;
  readonly scope: Scope;
  /** The statement, or the argument of an attribute, that is being checked. */
  readonly root: ast.Node;
  /** For messages, such as "a check" or "`where`". */
  readonly place: string;
  /** The SQL is kept in the database, where decimals are worked out in 64 bits. */
  readonly inDdl: boolean;
  /** Whether `now()` and `uuid()` may be used. */
  readonly mayVary: boolean;
  /** Columns that a condition on the way here has shown not to be null, by `columnKey`. */
  readonly notNull: ReadonlySet<string>;
  readonly terms?: QueryTerms;
  readonly site?: QuerySite;
}

/** What one statement of a query or view is checked against, and what it has shown of itself. */
export interface QuerySite {
  readonly targets: readonly Dialect[];
  readonly settings: Settings;
  /** By their names in lower case. */
  readonly functions: ReadonlyMap<string, DeclaredFunction>;
  /** It has used a name as only the database would, so its other names are read that way too. */
  pasted: boolean;
  /** It takes locks, or depends on its connection, so no replica may serve it. */
  locks: boolean;
}

/** The parts of the expression language that only queries and views have. */
export interface QueryTerms {
  parameter(node: ast.ParameterUse, context: Context): Slot | undefined;
  aggregate(node: ast.Call, context: Context): Value | undefined;
  subquery(node: ast.Subquery, context: Context): Value | undefined;
  exists(node: ast.Exists, context: Context): Value | undefined;
  /** `a > all (select ...)`. */
  quantified(
    operand: Value,
    test: Quantifier,
    node: ast.Subquery,
    context: Context,
  ): Value | undefined;
  /** `(a, b) in (select ...)`. */
  rowInQuery(row: ast.Tuple, node: ast.Subquery, context: Context): Value | undefined;
  /** `grouping(a)`. */
  grouping(node: ast.Call, context: Context): Value | undefined;
  inQuery(operand: ast.Expression, node: ast.Subquery, context: Context): Value | undefined;
}

export interface Quantifier {
  readonly operator: Exclude<ComparisonOperator, "isDistinct">;
  readonly all: boolean;
}

/** A node of the syntax tree, or a checked one. */
export type Place = { readonly range: Range } | Value;

export function locationOf(place: Place, context: Context): Location {
  const range = "range" in place ? place.range : context.ranges.get(place);
  return { file: context.file, start: range?.start ?? 0, end: range?.end ?? 0 };
}

export function fail<C extends Code>(
  context: Context,
  place: Place,
  code: C,
  parameters: ParametersOf<C>,
  details?: Details,
): undefined {
  context.report(code, locationOf(place, context), parameters, details);
  return undefined;
}

export function misplaced(
  context: Context,
  place: Place,
  what: string,
  remedy?: string,
): undefined {
  return fail(context, place, "misplaced-expression", { what, place: context.place, remedy });
}

/** Reports `what` as misplaced outside a query or view. */
export function termsFor(context: Context, place: Place, what: string): QueryTerms | undefined {
  return context.terms ?? misplaced(context, place, what);
}

/** Gives `made` the place in the source of `origin`. */
export function placed<T extends object>(made: T, origin: Place, context: Context): T {
  context.ranges.set(made, locationOf(origin, context));
  return made;
}

export function withoutParentheses(node: ast.Expression): ast.Expression {
  return node.kind === "parenthesized" ? withoutParentheses(node.expression) : node;
}
