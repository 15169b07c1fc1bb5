import { isDeepStrictEqual } from "node:util";
import { formatDecimal, parseDecimal } from "../../../runtime/for-compiler.js";
import { isMicroseconds } from "../../schema/describe-type.js";
import { isInteger, isNumeric } from "../../schema/expression-numbers.js";
import { castOf, constantOf } from "../../schema/expression-tools.js";
import type { Constant, ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import type { ColumnExpression } from "../../schema/expression.js";
import type { ConstructTerm } from "../../schema/query-tree.js";
import { allHave } from "./constructs.js";
import { fail, placed, type Context, type Value } from "./context.js";
import { checkNumber, isWrittenAsText, readText } from "./literals.js";
import {
  areCompatible,
  commonType,
  describeType,
  describeValue,
  FLOAT,
  INT,
  isNullConstant,
  LONG,
} from "./types.js";

export function isTextConstant(value: Value): value is Value & { kind: "constant"; value: string } {
  return value.kind === "constant" && value.type.kind === "string" && value.value !== null;
}

export function mismatch(
  value: Value,
  expected: string,
  context: Context,
  remedy?: string,
): undefined {
  return fail(context, value, "type-mismatch", { expected, actual: describeValue(value), remedy });
}

/** The value as one of `type`. The caller knows that such a conversion exists. */
export function convert(value: Value, type: ValueType, context: Context): Value {
  const sameForm =
    value.type.kind === type.kind &&
    type.kind !== "decimal" &&
    type.kind !== "json" &&
    isMicroseconds(value.type) === isMicroseconds(type);
  if (isDeepStrictEqual(value.type, type) || (sameForm && !isNullConstant(value))) return value;
  const constant = convertConstant(value, type);
  const converted = constant === undefined ? castOf(value, type) : constantOf(constant, type);
  return placed(converted, value, context);
}

/** Undefined where the database has to do the work. */
export function convertConstant(value: Value, type: ValueType): Constant | undefined {
  if (value.kind !== "constant") return undefined;
  const constant = value.value;
  if (constant === null) return null;
  if (!isNumeric(value.type)) return undefined;
  if (type.kind === "float") return Number(constant);
  if (value.type.kind === "float") return undefined;
  if (type.kind === "bigint" && isInteger(value.type)) return String(constant);
  if (type.kind === "long" && value.type.kind === "int") return constant;
  if (type.kind !== "decimal") return undefined;
  const parts = parseDecimal(String(constant))!;
  const fits =
    parts.fraction.length <= type.scale && parts.whole.length <= type.precision - type.scale;
  return fits ? formatDecimal(parts, type.scale) : undefined;
}

/** `null` and strings take their type from where they stand; anything else is left as it is. */
export function adapt(value: Value, type: ValueType, context: Context): Value | undefined {
  if (isNullConstant(value)) return convert(value, type, context);
  // Programs see a decimal as text, so a schema may write one that way too.
  if (isTextConstant(value) && type.kind === "decimal" && parseDecimal(value.value)) {
    const number = checkNumber(value.value, value, context);
    return number && placed(number, value, context);
  }
  if (isTextConstant(value) && isWrittenAsText(type))
    return readText(value.value, type, value, context);
  return context.site ? adaptAsDatabases(value, type, context) : value;
}

/** What databases themselves do to a value that meets another type. */
function adaptAsDatabases(value: Value, type: ValueType, context: Context): Value | undefined {
  const made = (result: Value | undefined): Value | undefined =>
    result && placed(result, value, context);
  if (isTextConstant(value)) {
    if (type.kind === "list") return readText(value.value, type, value, context);
    if (isNumeric(type) && /^-?\d+(\.\d+)?$/.test(value.value))
      return made(checkNumber(value.value, value, context));
  }
  if (value.kind === "construct" && value.untyped) return made(retyped(value, type));
  if (value.kind === "call" && takesAnyType(value)) {
    const operands = allPresent(value.operands.map((each) => adapt(each, type, context)));
    const isAgreed = operands?.every((each) => isDeepStrictEqual(each.type, operands[0]!.type));
    return isAgreed
      ? made({ ...value, operands: operands!, type: operands![0]!.type })
      : operands && value;
  }
  const isEmptyList =
    value.kind === "constant" && Array.isArray(value.value) && value.value.length === 0;
  if (isEmptyList && type.kind === "json" && type.nested && "item" in type.nested)
    return made(constantOf("[]", type));
  if (isInteger(type) || type.kind === "string") {
    const whole = wholeNumberIn(value);
    if (whole) return made(whole);
  }
  if (isNumeric(type) && isStoredAsNumber(value, context))
    return made({ ...value, type: LONG, stored: undefined, scalar: undefined });
  if (!allHave("numbers as conditions", context)) return value;
  if (value.type.kind === "bool" && isNumeric(type)) {
    return made(
      value.kind === "constant" ? constantOf(Number(value.value), INT) : castOf(value, INT),
    );
  }
  const isFlag = value.kind === "constant" && (value.value === 0 || value.value === 1);
  return type.kind === "bool" && isFlag ? made(constantOf(value.value === 1, type)) : value;
}

/** `pull` makes a `datetime` of such a column, while the SQL that was written for it counts. */
function isStoredAsNumber(value: Value, { site }: Context): value is ColumnExpression {
  return value.kind === "column" && site?.pasted === true && !!value.stored?.startsWith("epoch");
}

function retyped(value: ConstructTerm, type: ValueType): Value {
  const isJson = ["json_extract", "untyped ->>", "untyped column"].includes(value.construct);
  const format = value.construct === "strftime" ? value.operands[0] : undefined;
  const isNumber = format?.kind === "constant" && /^(%[sYmdHMSjwW])+$/.test(String(format.value));
  if (isNumeric(type) && (isJson || isNumber))
    return { ...value, type: isJson && !isInteger(type) ? FLOAT : LONG };
  const fits =
    (type.kind === "bool" && isJson) ||
    (type.kind === "date" && value.construct === "modified_date") ||
    (type.kind === "time" && value.construct === "time") ||
    (type.kind === "datetime" && !isJson && !isNumber && value.construct !== "time");
  return fits ? { ...value, type } : value;
}

const wholeFloats = new WeakSet<Value>();

/** For the parts of a date, which are whole but which `/` does not truncate, as in PostgreSQL. */
export function asWholeFloat(integer: Value): Value {
  const float = castOf(integer, FLOAT);
  wholeFloats.add(float);
  return float;
}

function wholeNumberIn(value: Value): Value | undefined {
  return wholeFloats.has(value) && value.kind === "cast" ? value.operand : undefined;
}

export function isUntyped(value: Value): boolean {
  if (value.kind !== "call") return value.kind === "construct" && value.untyped === true;
  return (
    value.name === "coalesce" &&
    value.operands.some(isUntyped) &&
    value.operands.every(takesAnyType)
  );
}

function takesAnyType(value: Value): boolean {
  return isTextConstant(value) || isUntyped(value);
}

/** Values that are to meet, with their constants adapted and their own types kept. */
export function align(values: readonly Value[], context: Context): Value[] | undefined {
  const leader = leaderOf(values, context);
  const scalar = values.find((value) => value.scalar)?.scalar;
  return allPresent(
    values.map((given) => {
      const value = adapt(given, leader.type, context);
      if (!value) return undefined;
      if (value.scalar && value.scalar !== scalar) return mismatch(value, `\`${scalar}\``, context);
      if (areCompatible(leader.type, value.type)) return value;
      return mismatch(
        value,
        isNumeric(leader.type) ? "a number" : `\`${describeType(leader.type)}\``,
        context,
      );
    }),
  );
}

/** The value whose type the others take. */
function leaderOf(values: readonly Value[], context: Context): Value {
  const typed = values.filter((value) => !isNullConstant(value) && !takesAnyType(value));
  const truth =
    allHave("numbers as conditions", context) && typed.find(({ type }) => type.kind === "bool");
  const isFlag = (value: Value): boolean =>
    value.kind === "constant" && [0, 1].includes(value.value as number);
  if (truth) return typed.find((value) => isNumeric(value.type) && !isFlag(value)) ?? truth;
  const number = typed.find(({ type }) => isNumeric(type));
  if (number && typed.some((value) => isStoredAsNumber(value, context))) return number;
  return typed[0] ?? values.find(takesAnyType) ?? values[0]!;
}

export interface Unified {
  readonly values: Value[];
  readonly type: ValueType;
  readonly scalar?: string;
}

/** Values of which one will be the result, converted to one type. */
export function unify(given: readonly Value[], context: Context): Unified | undefined {
  const values = align(given, context);
  if (!values) return undefined;
  const type = commonType(values, context);
  const scalar = values.find((value) => value.scalar)?.scalar;
  const keepsScalar =
    scalar !== undefined &&
    values.every((value) =>
      value.scalar ? convert(value, type, context) === value : value.kind === "constant",
    );
  return {
    values: values.map((value) => convert(value, type, context)),
    type,
    ...(keepsScalar && { scalar }),
  };
}
