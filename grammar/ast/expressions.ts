import type { Range } from "../source.js";
import type { Name, NodeBase } from "./base.js";
import type { Select, Window } from "./statements.js";

/** One grammar serves SQL, defaults, settings, seed values and the arguments of attributes. */
export type Expression =
  | NumberLiteral
  | StringLiteral
  | BooleanLiteral
  | NullLiteral
  | Reference
  | ParameterUse
  | Unary
  | Binary
  | Operation
  | Interval
  | NamedArgument
  | Is
  | Between
  | Like
  | In
  | Call
  | Case
  | Cast
  | Exists
  | Subquery
  | Parenthesized
  | Tuple
  | List
  | ObjectLiteral
  | Ordering
  | Missing;

export interface NumberLiteral extends NodeBase {
  readonly kind: "number";
  /** As written, with the minus sign before it if there is one: `9.50`, `-1`, `.5`, `1e9`. */
  readonly text: string;
}

export interface StringLiteral extends NodeBase {
  readonly kind: "string";
  readonly value: string;
  /** In an expression it may be a name, which only the checker can tell. */
  readonly doubleQuoted?: true;
}

export interface BooleanLiteral extends NodeBase {
  readonly kind: "boolean";
  readonly value: boolean;
  /** As written, since an enum may have a member of this name. */
  readonly text: string;
}

export interface NullLiteral extends NodeBase {
  readonly kind: "null";
  /** As written, since an enum may have a member of this name. */
  readonly text: string;
}

/** `score`, `p.home.city`, `Guild.id`, or an enum member. */
export interface Reference extends NodeBase {
  readonly kind: "reference";
  readonly path: readonly [Name, ...Name[]];
}

/** `:email` or `@email`, where the name's range leaves out the mark; or `$1`, `?1` or `?`. */
export interface ParameterUse extends NodeBase {
  readonly kind: "parameterUse";
  /** Its place among the query's parameters, from 1, where it has no name of its own. */
  readonly position?: number;
  readonly name: Name;
}

export interface Unary extends NodeBase {
  readonly kind: "unary";
  readonly operator: "-" | "+" | "not";
  readonly operand: Expression;
}

/** `!=` is read as `<>`. */
export type BinaryOperator =
  | ("or" | "and")
  | ("=" | "<>" | "<" | "<=" | ">" | ">=" | "isDistinctFrom" | "isNotDistinctFrom")
  | ("||" | "+" | "-" | "*" | "/" | "%");

export interface Binary extends NodeBase {
  readonly kind: "binary";
  readonly operator: BinaryOperator;
  readonly operatorRange: Range;
  readonly left: Expression;
  readonly right: Expression;
}

/** An operator that not every database has, such as `->>`, `glob`, `at time zone` or `[]`. */
export interface Operation extends NodeBase {
  readonly kind: "operation";
  /** In lower case. */
  readonly operator: string;
  readonly negated: boolean;
  readonly left: Expression;
  readonly right: Expression;
}

/** `interval '1 day'`, or with a unit, `interval :count day`. */
export interface Interval extends NodeBase {
  readonly kind: "interval";
  readonly amount: Expression;
  readonly unit?: Name;
}

/** `days => 3`. */
export interface NamedArgument extends NodeBase {
  readonly kind: "namedArgument";
  readonly name: Name;
  readonly value: Expression;
}

/** `a is null`, `a is not true`. */
export interface Is extends NodeBase {
  readonly kind: "is";
  readonly operand: Expression;
  readonly negated: boolean;
  readonly test: "null" | "true" | "false";
}

export interface Between extends NodeBase {
  readonly kind: "between";
  readonly operand: Expression;
  readonly negated: boolean;
  readonly low: Expression;
  readonly high: Expression;
}

export interface Like extends NodeBase {
  readonly kind: "like";
  readonly operator: "like" | "ilike";
  readonly operand: Expression;
  readonly negated: boolean;
  readonly pattern: Expression;
  readonly escape?: Expression;
}

/** `a in (1, 2)` and `a in [1, 2]` both have a `list`. */
export interface In extends NodeBase {
  readonly kind: "in";
  readonly operand: Expression;
  readonly negated: boolean;
  readonly candidates: List | Subquery | ParameterUse | Reference | Missing;
}

/** `now()`, `count(*)`, `sum(distinct a order by b) filter (where c) over (...)`. */
export interface Call extends NodeBase {
  readonly kind: "call";
  readonly name: Name;
  readonly arguments: readonly Expression[];
  /** The `year` of `extract(year from a)`. */
  readonly unit?: Name;
  /** The keyword that stands where a plain call has a comma, or none. */
  readonly keyword?: "from" | "for" | "in" | "both" | "leading" | "trailing" | "sets" | "within";
  readonly star: boolean;
  readonly distinct: boolean;
  readonly orderBy: readonly Ordering[];
  readonly filter?: Expression;
  readonly over?: Window;
}

export interface Case extends NodeBase {
  readonly kind: "case";
  /** What `case subject when ...` compares. */
  readonly subject?: Expression;
  readonly branches: readonly CaseBranch[];
  readonly otherwise?: Expression;
}

export interface CaseBranch extends NodeBase {
  readonly kind: "caseBranch";
  readonly when: Expression;
  readonly then: Expression;
}

export interface Cast extends NodeBase {
  readonly kind: "cast";
  /** `a::date` or `date '2026-01-31'`. */
  readonly style?: "suffix" | "prefix";
  readonly operand: Expression;
  readonly type: TypeReference;
}

export interface Exists extends NodeBase {
  readonly kind: "exists";
  readonly select: Select;
}

export interface Subquery extends NodeBase {
  readonly kind: "subquery";
  readonly select: Select;
}

export interface Parenthesized extends NodeBase {
  readonly kind: "parenthesized";
  readonly expression: Expression;
}

/** `(a, b)`, and a row of `values`. */
export interface Tuple extends NodeBase {
  readonly kind: "tuple";
  readonly items: readonly Expression[];
}

export interface List extends NodeBase {
  readonly kind: "list";
  readonly items: readonly Expression[];
}

export interface ObjectLiteral extends NodeBase {
  readonly kind: "object";
  readonly properties: readonly Property[];
}

/** `name: value` in an object or a block of settings. A key written as a string is `quoted`. */
export interface Property extends NodeBase {
  readonly kind: "property";
  readonly name: Name;
  readonly value: Expression;
}

/** An item of `order by`. An item of a `[list]` is one only when it has a direction or `nulls`. */
export interface Ordering extends NodeBase {
  readonly kind: "ordering";
  readonly expression: Expression;
  readonly direction?: "asc" | "desc";
  readonly nulls?: "first" | "last";
}

/** Stands where an expression could not be read. Always `broken`. */
export interface Missing extends NodeBase {
  readonly kind: "missing";
}

/** `string(80)?`, `decimal(10, 2)`, `json<Address[]>`, `Item[]`. */
export interface TypeReference extends NodeBase {
  readonly kind: "typeReference";
  readonly name: Name;
  readonly arguments: readonly Expression[];
  /** In a cast, the words that follow the name, as in `double precision`. In lower case. */
  readonly tail?: string;
  readonly typeArgument?: TypeReference;
  readonly list: boolean;
  readonly optional: boolean;
}
