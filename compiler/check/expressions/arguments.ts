import type { ast } from "../../../grammar/index.js";
import { isMicroseconds } from "../../schema/describe-type.js";
import { constantOf } from "../../schema/expression-tools.js";
import type { ValueType } from "../../schema/types.js";
import { checkExpression } from "./check-expression.js";
import { isInteger } from "../../schema/expression-numbers.js";
import { allHave, constructOf } from "./constructs.js";
import { fail, placed, withoutParentheses, type Context, type Value } from "./context.js";
import { adapt, convert, mismatch } from "./convert.js";
import { DATE, DATETIME, FLOAT, INT, STRING, TEXTS } from "./types.js";

interface ArgumentRule {
  readonly expected: string;
  readonly accepts: readonly ValueType["kind"][];
  /** What a constant is read as. */
  readonly hint: ValueType;
  /** Whether every value is converted to that type. */
  readonly converts?: true;
  readonly least?: number;
  /** SQLite reckons in milliseconds, so a `datetime(6)` has to be cut first. */
  readonly reckoned?: true;
}

const INTEGERS = ["int", "long", "bigint"] as const;
const integer = { expected: "an integer", accepts: INTEGERS, hint: INT };
const number = {
  expected: "a number",
  accepts: [...INTEGERS, "decimal", "float"],
  hint: INT,
} as const;
const calendar = {
  expected: "a `date` or `datetime`",
  accepts: ["date", "datetime"],
  hint: DATETIME,
} as const;

const RULES = {
  text: { expected: "text", accepts: ["string"], hint: STRING },
  sized: { expected: "text, bytes or a list", accepts: ["string", "bytes", "list"], hint: STRING },
  integer,
  int: { ...integer, converts: true },
  bytes: { expected: "bytes", accepts: ["bytes"], hint: { kind: "bytes" } },
  texts: { expected: "a list of texts", accepts: ["list"], hint: TEXTS },
  list: { expected: "a list", accepts: ["list"], hint: TEXTS },
  position: { ...integer, least: 1 },
  size: { ...integer, least: 0 },
  number,
  float: { ...number, hint: FLOAT, converts: true },
  calendar,
  date: { ...calendar, hint: DATE, converts: true },
  datetime: { ...calendar, converts: true, reckoned: true },
  shifted: { ...calendar, reckoned: true },
  clock: {
    expected: "a `time` or `datetime`",
    accepts: ["time", "datetime"],
    hint: { kind: "time" },
  },
  json: { expected: "`json`", accepts: ["json"], hint: { kind: "json" } },
} satisfies Record<string, ArgumentRule>;

export type ArgumentKind = keyof typeof RULES | "path";

export function checkArgument(
  node: ast.Expression,
  kind: ArgumentKind,
  context: Context,
): Value | undefined {
  if (kind === "path") return checkJsonPath(node, context);
  const { hint } = RULES[kind];
  const isDay =
    (kind === "calendar" || kind === "shifted") &&
    node.kind === "string" &&
    node.value.length === 10;
  const hasOwnItems = kind === "list" && node.kind === "list";
  const value = checkExpression(node, context, hasOwnItems ? undefined : isDay ? DATE : hint);
  return value && asArgument(value, kind, context);
}

export function asArgument(
  given: Value,
  kind: keyof typeof RULES,
  context: Context,
): Value | undefined {
  const { expected, accepts, hint, converts, least, reckoned }: ArgumentRule = RULES[kind];
  const value = accepts.includes(given.type.kind) ? given : coerce(given, hint, context);
  if (!value) return undefined;
  if (!accepts.includes(value.type.kind)) return mismatch(value, expected, context);
  if (reckoned && isMicroseconds(value.type) && !allHave("fine date arithmetic", context)) {
    return mismatch(
      value,
      expected,
      context,
      "Write `cast(... as datetime)`, which drops the microseconds.",
    );
  }
  if (least !== undefined && value.kind === "constant" && Number(value.value ?? least) < least) {
    return fail(context, value, "invalid-literal", { problem: `This must be at least ${least}` });
  }
  return converts && !(reckoned && isMicroseconds(value.type))
    ? convert(value, hint, context)
    : value;
}

/** Goes further than `adapt`, for a function or an operator that works on one type only. */
export function coerce(given: Value, type: ValueType, context: Context): Value | undefined {
  const value = context.site ? adapt(given, type, context) : given;
  if (!value || !allHave("numbers as text", context)) return value;
  const from = value.type;
  if (type.kind === "string" && isInteger(from)) return convert(value, type, context);
  const isJsonText = type.kind === "json" && from.kind === "string";
  return isJsonText ? placed(constructOf("json", [value], type), value, context) : value;
}

export function checkWholeConstant(
  written: ast.Expression,
  least: number,
  most: number,
  context: Context,
): number | undefined {
  const node = withoutParentheses(written);
  const number = node.kind === "number" ? Number(node.text) : NaN;
  if (Number.isInteger(number) && number >= least && number <= most) return number;
  const problem = `This must be a whole number from ${least} to ${most}, written out`;
  return fail(context, node, "invalid-literal", { problem });
}

const PATH_STEP = /\.([^\s."[\]\\\p{Cc}*$]+)|\."([^"\\\p{Cc}]*)"|\[(\d{1,9})\]/guy;

/** Gives the path with every key in quotes, which is a spelling that all databases read. */
export function checkJsonPath(node: ast.Expression, context: Context): Value | undefined {
  const written = node.kind === "string" ? node.value : undefined;
  const rest = written?.startsWith("$")
    ? written.slice(1)
    : written?.startsWith("[")
      ? written
      : `.${written}`;
  const steps = [...rest.matchAll(PATH_STEP)];
  if (written === undefined || steps.map(([step]) => step).join("") !== rest) {
    return fail(context, node, "invalid-literal", {
      problem: "This must be a JSON path in quotes, such as `'$.tags[0]'`",
    });
  }
  const path = steps.map(([, bare, quoted, index]) =>
    index === undefined ? `."${bare ?? quoted}"` : `[${Number(index)}]`,
  );
  return constantOf(`$${path.join("")}`, STRING);
}
