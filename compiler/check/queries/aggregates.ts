import type { ast } from "../../../grammar/index.js";
import { INTEGER_DIGITS, INT_MAX, scaleOf } from "../../schema/expression-numbers.js";
import { callOf, constantOf } from "../../schema/expression-tools.js";
import { childrenOf, columnsIn, keyOf } from "../../schema/query-tools.js";
import type {
  AggregateName,
  AggregateTerm,
  Window,
  WindowFunctionName,
} from "../../schema/query-tree.js";
import type { ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { checkWholeConstant } from "../expressions/arguments.js";
import { arithmetic, checkNumeric } from "../expressions/arithmetic.js";
import { hasArity, invalidCall } from "../expressions/calls.js";
import { checkCondition, checkExpression, checkTogether } from "../expressions/check-expression.js";
import { checkText, requireComparable } from "../expressions/comparisons.js";
import { fail, misplaced, placed, type Value } from "../expressions/context.js";
import { convert, mismatch, unify } from "../expressions/convert.js";
import { functionNamed, type FunctionSpec } from "../expressions/function-table.js";
import {
  BOOL,
  decimalResult,
  FLOAT,
  INT,
  LONG,
  STRING,
  wholeDigits,
} from "../expressions/types.js";
import { within, type QueryContext } from "./context.js";
import { specOfDeclared } from "../expressions/database-calls.js";
import { checkCounted } from "../expressions/nested.js";
import { assuming } from "../expressions/names.js";
import { checkGathering } from "./gathering.js";
import { refuseAggregates } from "./misplaced-aggregates.js";
import { checkOrderings } from "./ordering.js";
import type { JoinedSource } from "./sources.js";
import { checkWindow } from "./windows.js";

/** With `nullable` left out, the result is null where there is no value to work on. */
export type Typing = Pick<AggregateTerm, "operands" | "type" | "scalar" | "construct"> & {
  readonly nullable?: boolean;
};
type Rule = (operands: readonly ast.Expression[], context: QueryContext) => Typing | undefined;

/** A total gets this many digits more than its terms, unless 18 digits leave room for a million. */
const TOTAL_DIGITS = 12;
const MILLION_DIGITS = 6;

export function checkAggregate(node: ast.Call, outer: QueryContext): Value | undefined {
  const declared = outer.site.functions.get(node.name.text.toLowerCase());
  const spec = declared ? specOfDeclared(declared) : functionNamed(node.name.text)!;
  if (declared && !hasArity(node, spec, outer)) return undefined;
  const rule = declared ? undefined : (RULES as Partial<Record<string, Rule>>)[spec.name];
  const name = rule
    ? spec.name === "total"
      ? "sum"
      : (spec.name as AggregateTerm["name"])
    : "construct";
  const problem = problemWithClauses(node, spec, rule !== undefined);
  if (problem) return invalidCall(node, spec, problem, outer);
  const notNull = node.over ? outer.notNullInAnyRow : outer.notNull;
  const context = within({ ...outer, notNull }, `\`${spec.name}\``);
  const filter = node.filter && checkCondition(node.filter, context);
  const orderBy = checkOrderings(node.orderBy, context);
  const typing = rule
    ? rule(node.arguments, context)
    : checkGathering(node, spec, orderBy, assuming(filter, true, context));
  const window = node.over && checkWindow(node.over, context);
  if (!typing || !orderBy || (node.filter && !filter) || (node.over && !window)) return undefined;

  const [operand] = typing.operands;
  if (node.distinct && !requireComparable(operand!, "made `distinct`", context)) return undefined;
  if (node.distinct && orderBy.some(({ expression }) => keyOf(expression) !== keyOf(operand!)))
    return invalidCall(node, spec, "with `distinct` can be sorted only by its own text", context);
  const hasRows = window ? includesOwnRow(window) : context.hasGroups;
  const inOwnOrder =
    name === "string_agg" && !window && orderBy.length === 0 && operand?.kind !== "constant";
  const term: AggregateTerm = {
    kind: "aggregate",
    name,
    ...typing,
    nullable:
      typing.nullable ??
      (!hasRows || filter !== undefined || (rule !== undefined && operand!.nullable)),
    distinct: node.distinct,
    orderBy: inOwnOrder
      ? [{ expression: convert(operand!, STRING, context), descending: false, nullsFirst: false }]
      : orderBy,
    filter,
    window,
  };
  if (!childrenOf(term).every((child) => refuseAggregates(child, context, window && "aggregates")))
    return undefined;
  if (!window && readsOnlyOuterRows(term, context)) {
    return misplaced(
      within(context, "this subquery"),
      node,
      "An aggregate of the outer query's fields",
      "Work it out in the outer query.",
    );
  }
  const inPlace = (made: AggregateTerm): AggregateTerm => placed(made, node, context);
  if (!declared && spec.name === "total") return orElse(convert(inPlace(term), FLOAT, context), 0);
  if (!declared && spec.name === "json_group_array") return orElse(inPlace(term), "[]");
  if (name !== "avg" || operand?.type.kind !== "decimal") return inPlace(term);

  const sum = inPlace({ ...term, name: "sum", type: totalType(operand, context) });
  const count = inPlace({ ...term, name: "count", type: LONG, nullable: false });
  return { ...arithmetic("/", [sum, count], context), nullable: term.nullable };
}

function orElse(value: Value, fallback: number | string): Value {
  return {
    ...callOf("coalesce", [value, constantOf(fallback, value.type)], value.type),
    nullable: false,
  };
}

function problemWithClauses(
  node: ast.Call,
  { name, group }: FunctionSpec,
  isPortable: boolean,
): string | undefined {
  if (node.star && (name !== "count" || node.distinct)) return "cannot take `*` here";
  if (group === "window" && !node.over) return "needs `over (...)`";
  if (group === "window" && node.filter) return "cannot take `filter`";
  if (node.over && (node.distinct || node.orderBy.length > 0))
    return "cannot take `distinct` or `order by` together with `over`";
  if ((node.keyword === "within") !== name.startsWith("percentile_"))
    return node.keyword ? "cannot take `within group`" : "needs `within group (order by ...)`";
  return node.orderBy.length > 0 && name !== "string_agg" && isPortable
    ? "does not depend on order"
    : undefined;
}

function includesOwnRow({ frame }: Window): boolean {
  return !frame || (frame.start <= 0 && frame.end >= 0);
}

/** SQL would make it an aggregate of the outer query, which nobody expects. */
function readsOnlyOuterRows(term: AggregateTerm, { scope }: QueryContext): boolean {
  const aliasesOf = (each: typeof scope | undefined): (string | undefined)[] =>
    (each?.sources as JoinedSource[] | undefined)?.map(({ join }) => join?.alias) ?? [];
  const sources = columnsIn(term).map(({ source }) => source);
  if (sources.some((source) => aliasesOf(scope).includes(source))) return false;
  for (let outer = scope.parent; outer; outer = outer.parent) {
    if (sources.some((source) => aliasesOf(outer).includes(source))) return true;
  }
  return false;
}

function totalType(term: Value, context: QueryContext): ValueType {
  const { type } = term;
  if (type.kind !== "decimal") return type.kind === "int" ? LONG : type;
  if (type.precision + MILLION_DIGITS <= INTEGER_DIGITS)
    return { ...type, precision: INTEGER_DIGITS };
  return decimalResult(wholeDigits(term) + TOTAL_DIGITS, scaleOf(type), [term], context);
}

function ofOne(
  check: (node: ast.Expression, context: QueryContext) => Value | undefined,
  typeOf: (value: Value, context: QueryContext) => ValueType,
): Rule {
  return ([node], context) => {
    const value = check(node!, context);
    return value && { operands: [value], type: typeOf(value, context) };
  };
}

const pick: Rule = ([node], context) => {
  const value = checkExpression(node!, context);
  return value && { operands: [value], type: value.type, scalar: value.scalar };
};

const extreme: Rule = (nodes, context) => {
  const typing = pick(nodes, context);
  const value = typing?.operands[0];
  if (value?.type.kind === "bytes") return mismatch(value, "a value other than bytes", context);
  return value && requireComparable(value, "compared", context) && typing;
};

const neighbour: Rule = ([node, distance, fallback], context) => {
  const given = checkTogether(fallback ? [node!, fallback] : [node!], context);
  const rows = distance ? checkWholeConstant(distance, 0, Number(INT_MAX), context) : 1;
  const unified = given && unify(given, context);
  if (!unified || rows === undefined) return undefined;
  const {
    values: [value, otherwise],
    ...typed
  } = unified;
  const operands = [value!, constantOf(rows, INT), ...(otherwise ? [otherwise] : [])];
  return { operands, ...typed, nullable: !otherwise || value!.nullable || otherwise.nullable };
};

function position(type: ValueType): Rule {
  return () => ({ operands: [], type, nullable: false });
}

function countFrom1(node: ast.Expression, context: QueryContext): Value | undefined {
  const count = checkWholeConstant(node, 1, Number(INT_MAX), context);
  return count === undefined ? undefined : constantOf(count, INT);
}

const RULES: Record<AggregateName | WindowFunctionName | "total", Rule> = {
  count(nodes, context) {
    const operands = allPresent(nodes.map((node) => checkCounted(node, context)));
    return operands && { operands, type: LONG, nullable: false };
  },
  sum: ofOne(checkNumeric, totalType),
  total: ofOne(checkNumeric, totalType),
  avg: ofOne(checkNumeric, () => FLOAT),
  min: extreme,
  max: extreme,
  bool_and: ofOne(checkCondition, () => BOOL),
  bool_or: ofOne(checkCondition, () => BOOL),
  string_agg(nodes, context) {
    const texts = allPresent(nodes.map((node) => checkText(node, context)));
    const operands = texts && [...texts, constantOf(",", STRING)].slice(0, 2);
    const separator = operands?.[1];
    if (separator && (separator.nullable || !["constant", "parameter"].includes(separator.kind))) {
      return fail(context, separator, "invalid-literal", {
        problem: "The separator must be a string or a required parameter",
      });
    }
    return operands && { operands, type: STRING };
  },
  row_number: position(LONG),
  rank: position(LONG),
  dense_rank: position(LONG),
  percent_rank: position(FLOAT),
  cume_dist: position(FLOAT),
  ntile([buckets], context) {
    const count = countFrom1(buckets!, context);
    return count && { operands: [count], type: INT, nullable: false };
  },
  lag: neighbour,
  lead: neighbour,
  first_value: pick,
  last_value: pick,
  nth_value([node, place], context) {
    const [typing, n] = [pick([node!], context), countFrom1(place!, context)];
    return typing && n && { ...typing, operands: [...typing.operands, n], nullable: true };
  },
};
