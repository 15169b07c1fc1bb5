// An interval is no value of its own. It is added to a time, or compared with a difference of two.
import type { ast } from "../../../grammar/index.js";
import { isInteger } from "../../schema/expression-numbers.js";
import { callOf, constantOf } from "../../schema/expression-tools.js";
import { allPresent } from "../../util/collections.js";
import { asArgument, checkArgument } from "./arguments.js";
import { arithmetic, checkNumeric } from "./arithmetic.js";
import { checkExpression } from "./check-expression.js";
import { checkText, compare } from "./comparisons.js";
import { constructOf, required, requires } from "./constructs.js";
import {
  fail,
  misplaced,
  withoutParentheses,
  type Context,
  type Quantifier,
  type Value,
} from "./context.js";
import { adapt, convert, isTextConstant } from "./convert.js";
import { checkNumber } from "./literals.js";
import { DATE, FLOAT, INT } from "./types.js";

type Unit = "months" | "days" | "seconds";

/** A month has no fixed number of days, so the three are kept apart. */
export type Interval = Partial<Record<Unit, Value>>;

const UNIT_ORDER = ["months", "days", "seconds"] as const;
const SECONDS_IN_DAY = 86_400;

const UNITS: readonly (readonly [RegExp, Unit, number])[] = [
  [/^(years?|yrs?|y)$/, "months", 12],
  [/^quarters?$/, "months", 3],
  [/^(months?|mons?)$/, "months", 1],
  [/^(weeks?|w)$/, "days", 7],
  [/^(days?|d)$/, "days", 1],
  [/^(hours?|hrs?|h)$/, "seconds", 3600],
  [/^(minutes?|mins?|m)$/, "seconds", 60],
  [/^(seconds?|secs?|s)$/, "seconds", 1],
  [/^(milliseconds?|ms)$/, "seconds", 0.001],
];
const MADE_OF = ["years", "months", "weeks", "days", "hours", "mins", "secs"];

function isIntervalCast(node: ast.Expression): node is ast.Cast {
  return node.kind === "cast" && node.type.name.text.toLowerCase() === "interval";
}

export function isInterval(written: ast.Expression): boolean {
  const node = withoutParentheses(written);
  if (node.kind === "call") return node.name.text.toLowerCase() === "make_interval";
  if (node.kind === "unary") return node.operator === "-" && isInterval(node.operand);
  if (node.kind !== "binary") return node.kind === "interval" || isIntervalCast(node);
  if (node.operator === "*") return isInterval(node.right) || isInterval(node.left);
  return "+-".includes(node.operator) && isInterval(node.right) && isInterval(node.left);
}

export function strayInterval(node: ast.Expression, context: Context): undefined {
  const remedy = "Add it to a date or a time, or count in seconds.";
  return misplaced(
    { ...context, place: "a place that needs a value" },
    node,
    "An interval",
    remedy,
  );
}

export function checkInterval(written: ast.Expression, context: Context): Interval | undefined {
  const node = withoutParentheses(written);
  switch (node.kind) {
    case "interval":
      if (!node.unit) return fromText(node.amount, context);
      return counted(checkCount(node.amount, context), node.unit.text, node.unit, context);
    case "cast":
      return fromText(withoutParentheses(node.operand), context);
    case "call":
      return sumOf(
        node.arguments.map((each, at) => {
          const [unit, count] =
            each.kind === "namedArgument"
              ? [each.name.text, each.value]
              : [MADE_OF[at] ?? "", each];
          return counted(checkNumeric(count, context), unit, each, context);
        }),
        context,
      );
    case "unary":
      return times(checkInterval(node.operand, context), constantOf(-1, INT), context);
    case "binary": {
      if (node.operator === "*") {
        const [interval, factor] = isInterval(node.left)
          ? [node.left, node.right]
          : [node.right, node.left];
        return times(checkInterval(interval, context), checkCount(factor, context), context);
      }
      const sign = constantOf(node.operator === "-" ? -1 : 1, INT);
      const right = times(checkInterval(node.right, context), sign, context);
      return sumOf([checkInterval(node.left, context), right], context);
    }
    default:
      return fromText(node, context);
  }
}

function checkCount(node: ast.Expression, context: Context): Value | undefined {
  const isNumeral = node.kind === "string" && /^-?\d+(\.\d+)?$/.test(node.value);
  const count = isNumeral ? checkNumber(node.value, node, context) : checkNumeric(node, context);
  return count && adapt(count, INT, context);
}

/** `'1 day 2 hours'`, or `count || ' days'`. */
function fromText(node: ast.Expression, context: Context): Interval | undefined {
  if (node.kind === "binary" && node.operator === "||" && node.right.kind === "string")
    return counted(checkCount(node.left, context), node.right.value.trim(), node.right, context);
  const text = node.kind === "string" ? node.value.trim() : "";
  const parts = [...text.matchAll(/\s*([-+]?\d+(?:\.\d+)?)\s*([a-z]+)/giy)];
  if (text === "" || parts.map(([part]) => part).join("") !== text) {
    const problem = "This must be counts with their units, such as `'1 day 2 hours'`";
    return fail(context, node, "invalid-literal", { problem });
  }
  return sumOf(
    parts.map(([, count, unit]) =>
      counted(checkNumber(count!.replace("+", ""), node, context), unit!, node, context),
    ),
    context,
  );
}

function counted(
  count: Value | undefined,
  name: string,
  place: ast.NodeBase,
  context: Context,
): Interval | undefined {
  const [, unit, size] = UNITS.find(([pattern]) => pattern.test(name.toLowerCase())) ?? [];
  if (unit) return times({ [unit]: checkNumber(String(size), place, context)! }, count, context);
  return fail(context, place, "invalid-literal", {
    problem: "The unit must be one from `second` to `year`",
  });
}

function combined(operator: "+" | "*", a: Value, b: Value, context: Context): Value {
  const [x, y] = [a, b].map((it) =>
    it.kind === "constant" && it.type.kind === "int" ? it.value : null,
  );
  if (typeof x !== "number" || typeof y !== "number") {
    if (operator === "*" && (x === 1 || y === 1)) return x === 1 ? b : a;
    return arithmetic(operator, [a, b], context);
  }
  return checkNumber(String(operator === "+" ? x + y : x * y), a, context)!;
}

function times(
  interval: Interval | undefined,
  factor: Value | undefined,
  context: Context,
): Interval | undefined {
  if (!interval || !factor) return undefined;
  const entries = Object.entries(interval).map(([unit, count]) => {
    const product = combined("*", count, factor, context);
    context.ranges.set(
      product,
      context.ranges.get(factor) ?? context.ranges.get(count) ?? context.root.range,
    );
    return [unit, product];
  });
  return Object.fromEntries(entries) as Interval;
}

function sumOf(parts: readonly (Interval | undefined)[], context: Context): Interval | undefined {
  return allPresent(parts)?.reduce<Interval>((total, part) => {
    for (const unit of UNIT_ORDER) {
      const [before, count] = [total[unit], part[unit]];
      if (count) total[unit] = before ? combined("+", before, count, context) : count;
    }
    return total;
  }, {});
}

/** `time + interval`. A date stays one, unless the interval has hours or less. */
export function checkShift(
  time: ast.Expression,
  operator: "+" | "-",
  written: ast.Expression,
  context: Context,
): Value | undefined {
  const start = checkArgument(time, "shifted", context);
  const sign = constantOf(operator === "-" ? -1 : 1, INT);
  const node = withoutParentheses(written);
  if (isIntervalCast(node) && isComputedText(withoutParentheses(node.operand), context)) {
    const text = checkText(node.operand, context);
    const from = start && asArgument(start, "datetime", context);
    return (
      from &&
      text &&
      required(constructOf("plus text interval", [from, text, sign], from.type), node, context)
    );
  }
  const interval = times(checkInterval(node, context), sign, context);
  if (!start || !interval) return undefined;
  let value: Value | undefined = start;
  for (const unit of UNIT_ORDER) {
    const count = interval[unit];
    if (!count || !value) continue;
    const isWhole = isInteger(count.type);
    if (!isWhole && unit !== "seconds") return asArgument(count, "integer", context);
    if (!isWhole && !requires("fine date arithmetic", node, context)) return undefined;
    const from: Value | undefined =
      unit === "seconds" ? asArgument(value, "datetime", context) : value;
    value =
      from &&
      callOf(`add_${unit}`, [from, isWhole ? count : convert(count, FLOAT, context)], from.type);
  }
  return value;
}

function isComputedText(node: ast.Expression, context: Context): boolean {
  if (node.kind !== "binary" || node.right.kind !== "string") return node.kind !== "string";
  const count = checkExpression(node.left, { ...context, report() {}, onReference() {} });
  return count?.type.kind === "string";
}

/** `date + 1` and `date - date`. Nothing is reported where the two are neither. */
export function dayArithmetic(
  left: Value,
  operator: "+" | "-",
  right: Value,
  context: Context,
): Value | undefined {
  const days = isTextConstant(right) ? right : adapt(right, INT, context);
  if (left.type.kind === "date" && days && isInteger(days.type)) {
    return callOf(
      "add_days",
      [left, operator === "-" ? combined("*", days, constantOf(-1, INT), context) : days],
      DATE,
    );
  }
  const dates =
    operator === "-" ? allPresent([right, left].map((it) => adapt(it, DATE, context))) : undefined;
  return dates?.every(({ type }) => type.kind === "date")
    ? callOf("days_between", dates, INT)
    : undefined;
}

/** The seconds of `later - earlier`, where the node is such a difference. */
export function checkDifference(written: ast.Expression, context: Context): Value | undefined {
  const node = withoutParentheses(written) as ast.Binary;
  const ends = allPresent(
    [node.right, node.left].map((each) => checkArgument(each, "datetime", context)),
  );
  return ends && callOf("seconds_between", ends, FLOAT);
}

export function isDifference(written: ast.Expression): boolean {
  const node = withoutParentheses(written);
  return node.kind === "binary" && node.operator === "-" && !isInterval(node.right);
}

/** In a comparison, a month counts as 30 days. */
export function checkIntervalComparison(
  left: ast.Expression,
  operator: Quantifier["operator"],
  right: ast.Expression,
  context: Context,
): Value | undefined {
  if (!isDifference(left)) return strayInterval(right, context);
  const [seconds, interval] = [checkDifference(left, context), checkInterval(right, context)];
  if (!seconds || !interval) return undefined;
  const sizes = { months: 30 * SECONDS_IN_DAY, days: SECONDS_IN_DAY, seconds: 1 };
  const total = UNIT_ORDER.flatMap((unit) => {
    const count = interval[unit];
    return count ? combined("*", count, constantOf(sizes[unit], INT), context) : [];
  }).reduce((a, b) => combined("+", a, b, context), constantOf(0, INT) as Value);
  return compare(operator, seconds, total, context);
}
