import { isDeepStrictEqual } from "node:util";
import { formatDecimal, parseDecimal } from "../../../runtime/for-compiler.js";
import { isMicroseconds } from "../../schema/describe-type.js";
import { isInteger, isNumeric } from "../../schema/expression-numbers.js";
import { castOf, constantOf } from "../../schema/expression-tools.js";
import type { Constant, ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { fail, placed, type Context, type Value } from "./context.js";
import { checkNumber, isWrittenAsText, readText } from "./literals.js";
import { areCompatible, commonType, describeType, describeValue, isNullConstant } from "./types.js";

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
  const constant =
    value.kind === "constant" ? convertConstant(value.value, value, type) : undefined;
  const converted = constant === undefined ? castOf(value, type) : constantOf(constant, type);
  return placed(converted, value, context);
}

/** Undefined where the database has to do the work. */
function convertConstant(constant: Constant, value: Value, type: ValueType): Constant | undefined {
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
  return value;
}

/** Values that are to meet, with their constants adapted and their own types kept. */
export function align(values: readonly Value[], context: Context): Value[] | undefined {
  const leader =
    values.find((value) => !isNullConstant(value) && !isTextConstant(value)) ??
    values.find(isTextConstant) ??
    values[0]!;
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
