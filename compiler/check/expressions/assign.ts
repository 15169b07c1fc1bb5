import { countCharacters, parseDecimal } from "../../../runtime/for-compiler.js";
import { isMicroseconds } from "../../schema/describe-type.js";
import { isInteger, isNumeric, scaleOf } from "../../schema/expression-numbers.js";
import { castOf } from "../../schema/expression-tools.js";
import type { ColumnField } from "../../schema/schema.js";
import type { ValueType } from "../../schema/types.js";
import { UUID_LENGTH } from "../values/field-values.js";
import { fail, placed, type Context, type Value } from "./context.js";
import { adapt, convert, isTextConstant, mismatch } from "./convert.js";
import { areCompatible, describeType, isNullConstant } from "./types.js";

/** The value as the field stores it. A copied value is never rounded or cut unless a cast says so. */
export function assign(given: Value, field: ColumnField, context: Context): Value | undefined {
  const { type } = field;
  const name = field.path.join(".");
  const expected = `\`${field.scalar ?? describeType(type)}\` for \`${name}\``;
  if (isNullConstant(given) && !field.nullable)
    return fail(context, given, "maybe-null", { field: name });
  const value = adapt(given, type, context);
  if (!value) return undefined;
  if (value.scalar && field.scalar && value.scalar !== field.scalar)
    return mismatch(value, expected, context);
  if (value.kind === "call" && value.name === "uuid" && type.kind === "string") {
    if ((type.length ?? Infinity) >= UUID_LENGTH) return convert(value, type, context);
    return fail(context, value, "invalid-literal", {
      problem: `A UUID is too long for \`${name}\``,
    });
  }
  if (!areCompatible(value.type, type)) return mismatch(value, expected, context);
  if (type.kind === "json" && type.shape && describeType(value.type) !== describeType(type)) {
    return mismatch(value, expected, context);
  }
  if (losesDetail(value, type)) {
    const remedy = `Write \`cast(... as ${describeType(type)})\` if the rest may be lost.`;
    return mismatch(value, expected, context, remedy);
  }
  if (!fitsAsConstant(value, type)) {
    return fail(context, value, "invalid-literal", {
      problem: `This is too large for \`${name}\``,
    });
  }
  if (field.stored === "epochSeconds" && hasMilliseconds(value)) {
    return fail(context, value, "invalid-literal", { problem: `\`${name}\` holds whole seconds` });
  }
  // The column itself refuses an integer that is out of its range.
  if (isInteger(type) && isInteger(value.type)) return value;
  if (type.kind === "float" && value.type.kind === "float" && value.kind === "operation") {
    // The cast refuses the infinity that SQLite would otherwise store.
    return placed(castOf(value, type), value, context);
  }
  return convert(value, type, context);
}

function losesDetail(value: Value, type: ValueType): boolean {
  if (type.kind === "date") return value.type.kind === "datetime";
  if (isMicroseconds(value.type)) return !isMicroseconds(type) && !isNullConstant(value);
  if (!isNumeric(type) || type.kind === "float") return false;
  // As in any SQL, what is worked out gets the decimals of its field.
  if (type.kind === "decimal" && value.kind === "operation") return false;
  if (value.type.kind === "float") return !isWhole(value);
  if (value.kind !== "constant" || value.value === null) return scaleOf(value.type) > scaleOf(type);
  return parseDecimal(String(value.value))!.fraction.length > scaleOf(type);
}

function isWhole(value: Value): boolean {
  if (value.kind !== "call") return false;
  const decimals = value.operands[1];
  return value.name === "round"
    ? decimals?.kind === "constant" && decimals.value === 0
    : ["floor", "ceil"].includes(value.name);
}

function hasMilliseconds(value: Value): boolean {
  return value.kind === "constant" && /\.(?!000)\d+Z$/.test(String(value.value));
}

function fitsAsConstant(value: Value, type: ValueType): boolean {
  if (value.kind !== "constant" || value.value === null) return true;
  if (type.kind === "string" && isTextConstant(value)) {
    return countCharacters(value.value) <= (type.length ?? Infinity);
  }
  if (type.kind === "list" && type.element.kind === "string") {
    const { length = Infinity } = type.element;
    return (value.value as string[]).every((item) => countCharacters(item) <= length);
  }
  if (type.kind === "int") return (Number(value.value) | 0) === Number(value.value);
  if (type.kind === "long") return Number.isSafeInteger(Number(value.value));
  if (type.kind === "bigint") {
    const whole = BigInt(String(value.value).split(".")[0]!);
    return BigInt.asIntN(64, whole) === whole;
  }
  if (type.kind !== "decimal") return true;
  return parseDecimal(String(value.value))!.whole.length <= type.precision - type.scale;
}
