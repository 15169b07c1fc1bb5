// Literals go through the checks that the runtime makes on every write, so the two always agree.
import type { ast } from "../../../grammar/index.js";
import {
  checkBigint,
  checkDate,
  checkDatetime,
  checkDecimal,
  checkFloat,
  checkInt,
  checkLength,
  checkLong,
  checkString,
  checkTime,
  checkUuid,
  decimalPartsOf,
  fromHex,
  refuse,
  toHex,
  checkMicroseconds,
} from "../../../runtime/for-compiler.js";
import { isMicroseconds } from "../../schema/describe-type.js";
import type { Constant, ScalarType } from "../../schema/types.js";

const INSTANT = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+)(Z|[+-](?:[01]\d|2[0-3]):[0-5]\d))?$/;
const LARGEST_EXPONENT = 10_000;

/** Throws `InvalidValue` where the literal is not a value of the type. */
export function scalarConstant(
  node: ast.Expression,
  type: Exclude<ScalarType, { kind: "json" }>,
): Constant {
  switch (type.kind) {
    case "int":
      return checkInt(Number(wholeNumber(numberText(node))));
    case "long":
      return checkLong(Number(wholeNumber(numberText(node))));
    case "bigint":
      return String(checkBigint(wholeNumber(exactText(node))));
    case "float":
      return finiteNumber(node);
    case "decimal":
      return checkDecimal(withoutExponent(exactText(node)), { type: "decimal", ...type });
    case "bool":
      return node.kind === "boolean" ? node.value : refuse("must be `true` or `false`");
    case "string":
      return checkLength(checkString(stringText(node)), type.length ?? Infinity);
    case "uuid":
      return checkUuid(stringText(node));
    case "bytes":
      return toHex(fromHex(stringText(node)));
    case "date":
      return checkDate(stringText(node));
    case "time":
      return checkTime(stringText(node));
    case "datetime":
      return instant(stringText(node), isMicroseconds(type));
  }
}

export function finiteNumber(node: ast.Expression): number {
  const number = Number(numberText(node));
  return Number.isFinite(number) ? checkFloat(number) : refuse("is too large");
}

function stringText(node: ast.Expression): string {
  return node.kind === "string" ? node.value : refuse("must be text in quotes");
}

function numberText(node: ast.Expression): string {
  return node.kind === "number" ? node.text : refuse("must be a number");
}

/** Programs see a decimal as text, so a schema may write exact numbers that way too. */
function exactText(node: ast.Expression): string {
  return node.kind === "string" ? node.value : numberText(node);
}

function wholeNumber(text: string): bigint {
  const { negative, whole, fraction } = decimalPartsOf(withoutExponent(text));
  if (fraction !== "") refuse("must be a whole number");
  return negative ? -BigInt(whole) : BigInt(whole);
}

/** Moves the point of `1.5e3` in the text itself, since a double would round it. */
function withoutExponent(text: string): string {
  const match = /^([+-]?)(\d*)\.?(\d*)e([+-]?\d+)$/i.exec(text);
  if (!match) return text;
  const [, sign, whole = "", fraction = "", exponent] = match;
  if (Math.abs(Number(exponent)) > LARGEST_EXPONENT) refuse("has too large an exponent");
  const point = whole.length + Number(exponent);
  const digits = "0".repeat(Math.max(-point, 0)) + (whole + fraction).padEnd(point, "0");
  const at = Math.max(point, 0);
  return `${sign}${digits.slice(0, at)}.${digits.slice(at)}`;
}

/** A time of day must come with its zone; a day alone starts at midnight UTC. */
function instant(text: string, isFine: boolean): string {
  const [, day, time = "00:00", zone = "Z"] =
    INSTANT.exec(text) ??
    refuse('must be an instant with its zone, such as "2026-01-31T13:05:00Z"');
  const clock = checkTime(time);
  if (isFine) return checkMicroseconds(`${day}T${clock}${zone}`);
  if (/\.\d{4}/.test(clock)) refuse("must not be finer than a millisecond");
  return checkDatetime(new Date(`${checkDate(day)}T${clock}${zone}`)).toISOString();
}
