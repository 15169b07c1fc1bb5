import type { ast } from "../../../grammar/index.js";
import { suggest } from "../../diagnostics/index.js";
import { isInteger, isNumeric } from "../../schema/expression-numbers.js";
import { callOf, constantOf } from "../../schema/expression-tools.js";
import type { FunctionName } from "../../schema/expression.js";
import type { ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { checkArgument, checkWholeConstant, type ArgumentKind } from "./arguments.js";
import { arithmetic, checkNumeric } from "./arithmetic.js";
import type { Construct, FUNCTIONS } from "../../schema/constructs/index.js";
import { childrenOf } from "../../schema/query-tools.js";
import { BORROWED, overloadOf } from "./borrowed-calls.js";
import { allHave, noteDifference } from "./constructs.js";
import {
  checkDatabaseCall,
  checkDeclaredCall,
  databaseCall,
  specOfDeclared,
} from "./database-calls.js";
import { isInterval, strayInterval } from "./intervals.js";
import { caseOf, extremeOf } from "./cases.js";
import { castTo } from "./casts.js";
import { checkExpression, checkTogether } from "./check-expression.js";
import { checkText, compare, inList } from "./comparisons.js";
import { fail, misplaced, termsFor, type Context, type Value } from "./context.js";
import { convert, mismatch, unify } from "./convert.js";
import {
  arityOf,
  databaseFunctions,
  type Borrowed,
  functionNamed,
  portableFunctions,
  type FunctionSpec,
  type Shorthand,
} from "./function-table.js";
import { BOOL, DATE, DATETIME, decimalResult, FLOAT, INT, STRING, wholeDigits } from "./types.js";

type Rule = (
  node: ast.Call,
  name: FunctionName,
  context: Context,
  hint?: ValueType,
) => Value | undefined;

const MOST_ROUNDING_DECIMALS = 15;

export function checkCall(node: ast.Call, context: Context, hint?: ValueType): Value | undefined {
  const declared = context.site?.functions.get(node.name.text.toLowerCase());
  if (declared?.aggregate) return context.terms!.aggregate(node, context);
  const spec = declared ? specOfDeclared(declared) : functionNamed(node.name.text);
  if (isInterval(node) && !spec) return strayInterval(node, context);
  if (!spec) {
    const names = [...portableFunctions, ...databaseFunctions].map(({ name }) => name);
    const suggestion = suggest(node.name.text, [
      ...names,
      ...(context.site?.functions.keys() ?? []),
    ]);
    return fail(context, node.name, "unknown-function", { name: node.name.text }, { suggestion });
  }
  const overload = !declared && overloadOf(node, spec, context);
  if (!overload && !hasArity(node, spec, context)) return undefined;
  if (!overload && (spec.group === "aggregate" || spec.group === "window")) {
    return termsFor(context, node, `\`${spec.name}\``)?.aggregate(node, context);
  }
  if (node.star || node.distinct || node.filter || node.over || node.orderBy.length > 0) {
    return invalidCall(
      node,
      spec,
      "is not an aggregate, so it takes only plain arguments",
      context,
    );
  }
  if (["now", "today", "uuid"].includes(spec.name) && !context.mayVary) {
    const remedy =
      "Its value changes, and the database must get the same answer for a row every time.";
    return misplaced(context, node, `\`${spec.name}()\``, remedy);
  }
  if (overload) return overload();
  if (declared) return checkDeclaredCall(node, declared, context);
  if (spec.group === "database")
    return checkDatabaseCall(node, spec.name as keyof typeof FUNCTIONS, context);
  if (spec.name in BORROWED) return BORROWED[spec.name as Borrowed](node, context, hint);
  const name = spec.name as FunctionName;
  const value = RULES[name](node, name, context, hint);
  const difference = value && differenceOf(node.name.text.toLowerCase(), value);
  if (difference) noteDifference(difference, node, context);
  return value;
}

function differenceOf(written: string, value: Value): Construct | undefined {
  if (written === "weekday") return "weekday from 0";
  const [first] = childrenOf(value);
  if (written === "length" && first?.type.kind === "string") return "length in bytes";
  const isExtreme = written === "greatest" || written === "least";
  return isExtreme && childrenOf(value).some(({ nullable }) => nullable)
    ? "extreme of a null"
    : undefined;
}

export function hasArity(node: ast.Call, spec: FunctionSpec, context: Context): boolean {
  const { least, most } = arityOf(spec);
  const count =
    node.star && spec.name === "count" ? 1 : node.arguments.length + (node.unit ? 1 : 0);
  if (count >= least && count <= most) return true;
  const range = least === most ? least : `${least} to ${most}`;
  invalidCall(node, spec, `takes ${range} argument${most === 1 ? "" : "s"}`, context);
  return false;
}

export function invalidCall(
  node: ast.Call,
  spec: FunctionSpec,
  problem: string,
  context: Context,
): undefined {
  const over = spec.group === "window" ? " over (order by ...)" : "";
  return fail(context, node, "invalid-call", {
    problem: `\`${spec.name}\` ${problem}`,
    signature: spec.signature + over,
  });
}

/** With no `type`, the result has that of the first argument. */
function takes(kinds: readonly ArgumentKind[], type?: ValueType): Rule {
  return (node, name, context) => {
    const operands = allPresent(
      node.arguments.map((each, index) => checkArgument(each, kinds[index]!, context)),
    );
    return operands && callOf(name, operands, type ?? operands[0]!.type);
  };
}

function orNull(rule: Rule): Rule {
  return (...given) => {
    const value = rule(...given);
    return value && { ...value, nullable: true };
  };
}

function together(make: (values: Value[], context: Context) => Value | undefined): Rule {
  return (node, _, context, hint) => {
    const values = checkTogether(node.arguments, context, hint);
    return values && make(values, context);
  };
}

const toWhole: Rule = (node, name, context) => {
  const value = checkNumeric(node.arguments[0]!, context);
  if (!value || isInteger(value.type)) return value;
  const type =
    value.type.kind === "float"
      ? FLOAT
      : decimalResult(wholeDigits(value) + 1, 0, [value], context);
  return callOf(name, [value], type);
};

const round: Rule = ({ arguments: [number, places] }, name, context) => {
  const value = checkNumeric(number!, context);
  const decimals = places ? checkWholeConstant(places, 0, MOST_ROUNDING_DECIMALS, context) : 0;
  if (!value || decimals === undefined) return undefined;
  if (isInteger(value.type)) return value;
  if (value.type.kind === "float") return callOf(name, [value, constantOf(decimals, INT)], FLOAT);
  return convert(value, decimalResult(wholeDigits(value) + 1, decimals, [value], context), context);
};

const contains: Rule = ({ arguments: [whole, part] }, name, context) => {
  const container = checkExpression(whole!, context);
  if (!container) return undefined;
  if (container.type.kind === "list") {
    const item = checkExpression(part!, context, container.type.element);
    return item && inList(item, container, context);
  }
  if (container.type.kind !== "string") return mismatch(container, "text or a list", context);
  const text = checkText(part!, context);
  return text && callOf(name, [container, text], BOOL);
};

const RULES: Record<FunctionName | Shorthand, Rule> = {
  coalesce: together((given, context) => {
    const unified = unify(given, context);
    if (!unified) return undefined;
    const { values, ...typed } = unified;
    const nullable = values.every((value) => value.nullable);
    return { ...callOf("coalesce", values, typed.type), ...typed, nullable };
  }),
  nullif: together(([a, b], context) => {
    const equal = compare("=", a!, b!, context);
    return equal && caseOf([equal], [constantOf(null, a!.type), a!], context);
  }),
  greatest: together((values, context) => extremeOf(">=", values, context)),
  least: together((values, context) => extremeOf("<=", values, context)),
  uuid({ arguments: [given] }, name, context) {
    const version = given?.kind === "number" ? Number(given.text) : given ? NaN : 4;
    if (version === 4 || version === 7)
      return callOf(name, [constantOf(version, INT)], { kind: "uuid" });
    return fail(context, given!, "invalid-literal", { problem: "The version must be 4 or 7" });
  },

  length: takes(["sized"], INT),
  lower: takes(["text"], STRING),
  upper: takes(["text"], STRING),
  trim: takes(["text", "text"], STRING),
  ltrim: takes(["text", "text"], STRING),
  rtrim: takes(["text", "text"], STRING),
  substr: takes(["text", "position", "size"], STRING),
  replace: takes(["text", "text", "text"], STRING),
  strpos: takes(["text", "text"], INT),
  contains,
  starts_with: takes(["text", "text"], BOOL),
  ends_with: takes(["text", "text"], BOOL),

  abs(node, name, context) {
    const value = checkNumeric(node.arguments[0]!, context);
    // Like a negation, it can take the smallest `int` out of that type's range.
    return value && callOf(name, [value], arithmetic("negate", [value], context).type);
  },
  sign: takes(["number"], INT),
  round,
  floor: toWhole,
  ceil: toWhole,
  sqrt: orNull(takes(["float"], FLOAT)),

  now: takes([], DATETIME),
  today: (_, __, context) => convert(callOf("now", [], DATETIME), DATE, context),
  date(node, _, context) {
    const value = checkExpression(node.arguments[0]!, context, DATE);
    const isLoose = value && (value.type.kind === "string" || isNumeric(value.type));
    if (!isLoose || !allHave("modified_date", context))
      return value && castTo(DATE, value, context);
    return databaseCall("modified_date", [value]);
  },
  year: takes(["calendar"], INT),
  month: takes(["calendar"], INT),
  day: takes(["calendar"], INT),
  weekday: takes(["calendar"], INT),
  hour: takes(["clock"], INT),
  minute: takes(["clock"], INT),
  second: takes(["clock"], INT),
  start_of_year: takes(["date"], DATE),
  start_of_month: takes(["date"], DATE),
  add_months: takes(["shifted", "integer"]),
  add_days: takes(["shifted", "integer"]),
  add_seconds: takes(["datetime", "integer"]),
  days_between: takes(["date", "date"], INT),
  seconds_between: takes(["datetime", "datetime"], FLOAT),

  json_get: orNull(takes(["json", "path"], { kind: "json" })),
  json_text: orNull(takes(["json", "path"], STRING)),
  json_number: orNull(takes(["json", "path"], FLOAT)),
  json_bool: orNull(takes(["json", "path"], BOOL)),
  json_length: orNull(takes(["json", "path"], INT)),
};
