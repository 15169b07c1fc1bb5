// `extract`, `date_trunc` and the functions that format a time.
import type { ast } from "../../../grammar/index.js";
import { callOf, condition, constantOf } from "../../schema/expression-tools.js";
import type { FunctionName } from "../../schema/expression.js";
import { allPresent } from "../../util/collections.js";
import { asArgument, checkArgument } from "./arguments.js";
import { arithmetic } from "./arithmetic.js";
import { checkExpression } from "./check-expression.js";
import { allHave, constructOf, required } from "./constructs.js";
import { fail, withoutParentheses, type Context, type Value } from "./context.js";
import { asWholeFloat, convert } from "./convert.js";
import { checkDifference, isDifference } from "./intervals.js";
import { DATE, DATETIME, FLOAT, INT, STRING } from "./types.js";

const EPOCH = constantOf("1970-01-01T00:00:00.000Z", DATETIME);
const CLOCK_SIZES = { hour: 3600, minute: 60, second: 1 } as const;
const OTHER_PARTS = [
  "week",
  "isoyear",
  "decade",
  "century",
  "millennium",
  "milliseconds",
  "microseconds",
];
const OTHER_UNITS = ["decade", "century", "millennium", "millisecond"];

const int = (value: number): Value => constantOf(value, INT);
const part = (name: FunctionName, value: Value): Value => callOf(name, [value], INT);

function unitOf(node: ast.Expression | ast.Name, context: Context): string | undefined {
  const text = node.kind === "name" ? node.text : node.kind === "string" ? node.value : undefined;
  if (text !== undefined) return text.toLowerCase().replace(/(?<!(milli|micro)second)s$/, "");
  return fail(context, node, "invalid-literal", {
    problem: "The unit must be written out, such as `'month'`",
  });
}

function unknownUnit(node: ast.NodeBase, context: Context): undefined {
  return fail(context, node, "invalid-literal", {
    problem: "The unit must be one from `second` to `year`",
  });
}

export function checkExtract(
  written: ast.Expression | ast.Name,
  node: ast.Expression,
  context: Context,
): Value | undefined {
  const unit = unitOf(written, context);
  if (unit === undefined) return undefined;
  const inner = withoutParentheses(node);
  if (inner.kind === "call" && inner.name.text.toLowerCase() === "age")
    return partOfAge(unit, inner, context);
  if (isDifference(node)) return partOfDifference(unit, node, context);
  const isClock = unit in CLOCK_SIZES;
  const given = checkExpression(node, context, DATETIME);
  const value =
    given &&
    asArgument(given, isClock && given.type.kind === "time" ? "clock" : "calendar", context);
  if (!value) return undefined;
  const instant = (): Value | undefined => asArgument(value, "datetime", context);
  if (unit === "epoch" || (unit === "second" && value.type.kind !== "time")) {
    const to = instant();
    const from =
      to &&
      (unit === "epoch" ? convert(EPOCH, to.type, context) : truncated("minute", to, context));
    return from && callOf("seconds_between", [from, to], FLOAT);
  }
  const whole = wholePart(
    unit,
    isClock && value.type.kind === "date" ? instant()! : value,
    context,
  );
  if (whole) return asWholeFloat(whole);
  if (!OTHER_PARTS.includes(unit)) return unknownUnit(written, context);
  const operands = allPresent([constantOf(unit, STRING), instant()]);
  return operands && required(constructOf("part of date", operands, FLOAT), written, context);
}

export function wholePart(unit: string, value: Value, context: Context): Value | undefined {
  const date = (): Value => convert(value, DATE, context);
  switch (unit) {
    case "year":
    case "month":
    case "day":
    case "hour":
    case "minute":
    case "second":
      return part(unit, value);
    case "isodow":
      return part("weekday", value);
    case "dow":
      return arithmetic("%", [part("weekday", value), int(7)], context);
    case "quarter":
      return arithmetic(
        "/",
        [arithmetic("+", [part("month", value), int(2)], context), int(3)],
        context,
      );
    case "doy": {
      const before = callOf("days_between", [callOf("start_of_year", [date()], DATE), date()], INT);
      return arithmetic("+", [before, int(1)], context);
    }
    default:
      return undefined;
  }
}

function partOfAge(unit: string, node: ast.Call, context: Context): Value | undefined {
  const times = allPresent(
    node.arguments.slice(0, 2).map((each) => checkArgument(each, "datetime", context)),
  );
  if (!times) return undefined;
  const today = convert(convert(callOf("now", [], DATETIME), DATE, context), DATETIME, context);
  const ends = [today, today, ...times].slice(-2);
  return required(
    constructOf("part of age", [constantOf(unit, STRING), ...ends], FLOAT),
    node,
    context,
  );
}

/** A difference of two times has days, hours, minutes and seconds, each with its sign. */
function partOfDifference(unit: string, node: ast.Expression, context: Context): Value | undefined {
  const seconds = checkDifference(node, context);
  if (!seconds || unit === "epoch") return seconds;
  const [size, cycle] = { day: [86_400], hour: [3600, 24], minute: [60, 60] }[unit] ?? [];
  if (size === undefined) {
    const problem = "A difference of two times gives its `epoch`, `day`, `hour` or `minute`";
    return fail(context, node, "invalid-literal", { problem });
  }
  const count = arithmetic("/", [convert(seconds, { kind: "long" }, context), int(size)], context);
  return asWholeFloat(cycle ? arithmetic("%", [count, int(cycle)], context) : count);
}

export function checkDateTrunc(
  [written, node]: readonly ast.Expression[],
  context: Context,
): Value | undefined {
  const [unit, value] = [unitOf(written!, context), checkArgument(node!, "calendar", context)];
  if (unit === undefined || !value) return undefined;
  const translated = truncated(unit, value, context);
  if (!translated && !OTHER_UNITS.includes(unit)) return unknownUnit(written!, context);
  if (translated && !allHave("truncated date", context)) return translated;
  const operands = [constantOf(unit, STRING), asArgument(value, "datetime", context)!];
  return required(constructOf("truncated date", operands, DATETIME), written!, context);
}

function truncated(unit: string, value: Value, context: Context): Value | undefined {
  const date = convert(value, DATE, context);
  const times = (count: Value, size: number): Value => arithmetic("*", [count, int(size)], context);
  const midnight = (day: Value): Value => convert(day, DATETIME, context);
  switch (unit) {
    case "year":
    case "month":
      return midnight(callOf(`start_of_${unit}`, [date], DATE));
    case "quarter": {
      const before = arithmetic("-", [wholePart(unit, date, context)!, int(1)], context);
      return midnight(
        callOf("add_months", [callOf("start_of_year", [date], DATE), times(before, 3)], DATE),
      );
    }
    case "week":
      return midnight(
        callOf("add_days", [date, arithmetic("-", [int(1), part("weekday", date)], context)], DATE),
      );
    case "day":
      return midnight(date);
    case "hour":
    case "minute":
    case "second": {
      if (value.type.kind === "date") return midnight(date);
      const seconds = (["hour", "minute", "second"] as const)
        .filter((each) => CLOCK_SIZES[each] >= CLOCK_SIZES[unit])
        .map((each) => times(part(each, value), CLOCK_SIZES[each]))
        .reduce((a, b) => arithmetic("+", [a, b], context));
      return callOf("add_seconds", [midnight(date), seconds], DATETIME);
    }
    default:
      return undefined;
  }
}

/** Each format's codes for the year, month, day, hour, minute and second. */
const CODES = {
  to_char: ["YYYY", "MM", "DD", "HH24", "MI", "SS"],
  strftime: ["%Y", "%m", "%d", "%H", "%M", "%S"],
  date_format: ["%Y", "%m", "%d", "%H", "%i", "%s"],
};
/** The start and length of each in an ISO text. */
const PLACES = [
  [1, 4],
  [6, 2],
  [9, 2],
  [12, 2],
  [15, 2],
  [18, 2],
] as const;

/** For any target, where the format is a constant of digits and punctuation alone. */
export function formattedTime(
  name: string,
  operands: readonly Value[],
  context: Context,
): Value | undefined {
  const codes = CODES[name as keyof typeof CODES] as string[] | undefined;
  const [time, format] = name === "strftime" ? [operands[1], operands[0]] : operands;
  if (!codes || operands.length !== 2 || format?.kind !== "constant" || !format.value)
    return undefined;
  if (time?.type.kind !== "date" && time?.type.kind !== "datetime") return undefined;
  const text = convert(convert(time, DATETIME, context), STRING, context);
  const pieces = String(format.value)
    .split(new RegExp(`(${codes.join("|")})`))
    .filter(Boolean);
  const parts = allPresent(
    pieces.map((piece) => {
      const place = PLACES[codes.indexOf(piece)];
      if (place) return callOf("substr", [text, ...place.map(int)], STRING);
      return /^[-/:., ]+$/.test(piece) ? constantOf(piece, STRING) : undefined;
    }),
  );
  if (!parts?.some(({ kind }) => kind === "call")) return undefined;
  return parts.length > 1 ? { ...condition("||", ...parts), type: STRING } : parts[0];
}
