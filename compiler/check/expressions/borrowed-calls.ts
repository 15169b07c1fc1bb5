// Functions of one database or another, which are spelled with the nodes that all of them have.
import type { ast } from "../../../grammar/index.js";
import { isInteger } from "../../schema/expression-numbers.js";
import { callOf, condition, constantOf } from "../../schema/expression-tools.js";
import type { ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { checkArgument, checkWholeConstant } from "./arguments.js";
import { checkArithmetic, checkNumeric } from "./arithmetic.js";
import { checkCall } from "./calls.js";
import { caseOf, checkCase, extremeOf } from "./cases.js";
import { asText } from "./casts.js";
import { checkExpression, checkTogether } from "./check-expression.js";
import { compare } from "./comparisons.js";
import { allHave, constructOf, OR_NULL, required, requires } from "./constructs.js";
import { misplaced, termsFor, type Context, type Value } from "./context.js";
import { checkDatabaseCall } from "./database-calls.js";
import { checkDateTrunc, checkExtract, wholePart } from "./dates.js";
import type { Borrowed, FunctionSpec } from "./function-table.js";
import { checkShift } from "./intervals.js";
import { checkArray, checkObject, checkToJson } from "./nested.js";
import { checkSeries } from "./series.js";
import { INT, STRING } from "./types.js";

type Rule = (node: ast.Call, context: Context, hint?: ValueType) => Value | undefined;

const ZERO = constantOf(0, INT);

/** The call as one of another function. */
function as(
  name: string,
  node: ast.Call,
  context: Context,
  given = node.arguments,
): Value | undefined {
  const { keyword: _keyword, ...plain } = node;
  return checkCall({ ...plain, name: { ...node.name, text: name }, arguments: given }, context);
}

function binary(operator: "%", node: ast.Call): ast.Binary {
  const [left, right] = node.arguments as [ast.Expression, ast.Expression];
  return {
    kind: "binary",
    operator,
    operatorRange: node.name.range,
    left,
    right,
    range: node.range,
  };
}

const concat: Rule = (node, context) => {
  const given = allPresent(node.arguments.map((each) => checkExpression(each, context, STRING)));
  const texts = given && allPresent(given.map((each) => asText(each, context)));
  if (!texts) return undefined;
  if (allHave("concat without nulls", context))
    return constructOf("concat without nulls", texts, STRING, { nullable: false });
  const isAgreed = texts.every(({ nullable }) => !nullable) || allHave("concat of nulls", context);
  if (!isAgreed && !requires("concat without nulls", node, context)) return undefined;
  return texts.length > 1 ? { ...condition("||", ...texts), type: STRING } : texts[0];
};

export const BORROWED: Record<Borrowed, Rule> = {
  if({ arguments: [when, then, otherwise], range }, context, hint) {
    const branch = { kind: "caseBranch", when: when!, then: then!, range } as const;
    return checkCase({ kind: "case", branches: [branch], otherwise, range }, context, hint);
  },
  concat,
  position: (node, context) =>
    as("strpos", node, context, node.keyword ? node.arguments : node.arguments.toReversed()),
  mod: (node, context) => checkArithmetic("%", binary("%", node), context),
  trunc(node, context) {
    const value = checkNumeric(node.arguments[0]!, context);
    if (!value || isInteger(value.type)) return value;
    const results = [as("ceil", node, context)!, as("floor", node, context)!];
    return caseOf([compare("<", value, ZERO, context)!], results, context);
  },
  random(node, context) {
    if (!allHave("random integer", context)) return checkDatabaseCall(node, "rand", context);
    return constructOf("random integer", [], { kind: "bigint" }, { varies: true });
  },
  grouping: (node, context) => termsFor(context, node, "`grouping`")?.grouping(node, context),
  array(node, context) {
    const [query] = node.arguments;
    if (query?.kind !== "subquery")
      return misplaced({ ...context, place: "`array`" }, node, "A value", "Write `array[a, b]`.");
    const rows = checkExpression(query, context);
    if (rows?.kind !== "subquery") return undefined;
    if (rows.type.kind === "list") return misplaced(context, node, "A list of lists");
    const all = { kind: "exists", query: rows.query, type: rows.type, nullable: false } as const;
    return required(
      constructOf("list of rows", [all], { kind: "list", element: rows.type }),
      node,
      context,
    );
  },
  unnest(node, context) {
    if (context.place !== "a result column")
      return misplaced(context, node, "`unnest`", "Join it in `from`.");
    const list = checkArgument(node.arguments[0]!, "list", context);
    if (list?.type.kind !== "list") return undefined;
    // Beside a longer list, a shorter one goes on with nulls.
    return required(
      constructOf("unnest in result", [list], list.type.element, OR_NULL),
      node,
      context,
    );
  },
  generate_series(node, context) {
    if (context.place !== "a result column")
      return misplaced(context, node, "`generate_series`", "Join it in `from`.");
    const series = checkSeries(node.arguments, context);
    return (
      series &&
      required(
        constructOf("series in result", series.operands, series.type, OR_NULL),
        node,
        context,
      )
    );
  },

  extract: ({ unit, arguments: given }, context) =>
    checkExtract(unit ?? given[0]!, given.at(-1)!, context),
  date_part: ({ arguments: [unit, time] }, context) => checkExtract(unit!, time!, context),
  date_trunc: (node, context) => checkDateTrunc(node.arguments, context),
  date_add: ({ arguments: [time, interval] }, context) =>
    checkShift(time!, "+", interval!, context),
  date_sub: ({ arguments: [time, interval] }, context) =>
    checkShift(time!, "-", interval!, context),
  datediff: (node, context) => as("days_between", node, context, node.arguments.toReversed()),
  quarter(node, context) {
    const date = checkArgument(node.arguments[0]!, "calendar", context);
    return date && wholePart("quarter", date, context);
  },

  array_length({ arguments: [given, dimension] }, context) {
    const list = checkArgument(given!, "list", context);
    if (!list || checkWholeConstant(dimension!, 1, 1, context) === undefined) return undefined;
    const length = callOf("length", [list], INT);
    return caseOf([condition(">", length, ZERO)], [length], context);
  },
  json_array_length(node, context) {
    const [document, path = { kind: "string", value: "$", range: node.range } as const] =
      node.arguments;
    return as("json_length", node, context, [document!, path]);
  },
  json_build_object: checkObject,
  json_build_array: checkArray,
  to_json: checkToJson,
};

/** How to check a call that has a portable function's name, but other arguments or keywords. */
export function overloadOf(
  node: ast.Call,
  { name }: FunctionSpec,
  context: Context,
): (() => Value | undefined) | undefined {
  const [first, second] = node.arguments;
  if (name === "trim" && (node.keyword === "leading" || node.keyword === "trailing"))
    return () => as(node.keyword === "leading" ? "ltrim" : "rtrim", node, context);
  if (name === "substr" && node.keyword === "for") {
    const start = { kind: "number", text: "1", range: node.range } as const;
    return () => as(name, node, context, [first!, start, second!]);
  }
  if (!context.site) return undefined;
  if (
    name === "array_remove" &&
    second?.kind === "null" &&
    first?.kind === "call" &&
    /^array_agg$/i.test(first.name.text)
  )
    return () => withoutNulls(first, context);
  if ((name === "min" || name === "max") && second) return () => extremeOrNull(name, node, context);
  if (name === "date" && (second || !first || (first.kind === "string" && first.value === "now"))) {
    if (!second && !allHave("modified_date", context)) return () => as("today", node, context, []);
    return () => checkDatabaseCall(node, "modified_date", context);
  }
  if (name !== "substr" || !second || node.arguments.length > 3) return undefined;
  const isPattern =
    second.kind === "string" && !/^\d+$/.test(second.value) && node.arguments.length === 2;
  const isFromEnd =
    second.kind === "number" && Number(second.text) < 1 && allHave("substring from end", context);
  if (!isPattern && !isFromEnd) return undefined;
  return () => {
    const operands = allPresent(
      node.arguments.map((each, at) =>
        checkArgument(each, at === 0 || isPattern ? "text" : "integer", context),
      ),
    );
    const construct = isPattern ? "substring by pattern" : "substring from end";
    return (
      operands &&
      required(constructOf(construct, operands, STRING, isPattern ? OR_NULL : {}), node, context)
    );
  };
}

/** `array_remove(array_agg(a), null)`, which is null only where there are no rows. */
function withoutNulls(node: ast.Call, context: Context): Value | undefined {
  const {
    range,
    arguments: [operand = node],
    filter: given,
  } = node;
  const present = { kind: "is", operand, negated: true, test: "null", range } as const;
  const filter: ast.Expression = given
    ? { kind: "binary", operator: "and", operatorRange: range, left: given, right: present, range }
    : present;
  const items = checkCall({ ...node, filter }, context);
  const count =
    items && as("count", { ...node, star: true, distinct: false, orderBy: [] }, context, []);
  if (!items || !count) return undefined;
  const empty = constantOf(items.type.kind === "list" ? [] : "[]", items.type);
  const list = { ...callOf("coalesce", [items, empty], items.type), scalar: items.scalar };
  return caseOf([condition(">", count, ZERO)], [list], context);
}

/** SQLite's `max(a, b)`, which unlike `greatest` is null where a value is. */
function extremeOrNull(name: "min" | "max", node: ast.Call, context: Context): Value | undefined {
  const values = checkTogether(node.arguments, context);
  const found = values && extremeOf(name === "max" ? ">=" : "<=", values, context);
  const present = values
    ?.filter(({ nullable }) => nullable)
    .map((it) => condition("not", condition("isNull", it)));
  return found && present!.length > 0
    ? caseOf([condition("and", ...present!)], [found], context)
    : found;
}
