import { isNumber, type ElementForm } from "../../../changes/conversion.js";
import type { ValueType } from "../../../schema/types.js";
import { outOfRange, type Range } from "../../shared/numbers.js";
import { quoteText } from "../sql/literals.js";
import { exactText, inexact } from "./convert-value.js";

const INTEGER_BYTES: Readonly<Record<string, number>> = {
  ...{ tinyint: 1, smallint: 2, mediumint: 3, int: 4, integer: 4, bigint: 8 },
};
const TEXT_BYTES: Readonly<Record<string, number>> = { tiny: 255, "": 65_535, medium: 16_777_215 };

/** The conditions that a column of a native type holds what the field's own type cannot. */
export function beyondField(value: string, { type, values, stored }: ElementForm): string[] {
  if (isNumber(type.kind)) return type.kind === "float" ? [] : inexact(value, undefined, type);
  if (type.kind === "datetime" && !stored?.startsWith("epoch")) return moreDigits(value, 3);
  if (type.kind === "date") return [`${value} <> CAST(${value} AS DATE)`];
  if (type.kind === "enum") {
    return [`${exactText(value)} NOT IN (${values?.map(quoteText).join(", ")})`];
  }
  const length = type.kind === "string" ? type.length : undefined;
  return length === undefined ? [] : [`char_length(${value}) > ${length}`];
}

/**
 * The conditions that a native type would change the value. Even in strict mode the server rounds
 * numbers and times, and cuts or adds padding, without a word.
 */
export function beyondNative(value: string, type: ValueType, native: string): string[] {
  const [, name = "", size, scale = "0"] =
    /^(\w+)\s*(?:\(\s*(\d+)\s*(?:,\s*(\d+))?)?/.exec(native.toLowerCase()) ?? [];
  const bytes = INTEGER_BYTES[name];
  if (bytes !== undefined) {
    const range = integerRange(bytes, /unsigned/i.test(native));
    return [`${value} <> truncate(${value}, 0)`, ...outOfRange(value, undefined, range)];
  }
  const [, prefix] = /^(tiny|medium|)(?:text|blob)$/.exec(name) ?? [];
  if (prefix !== undefined) return [`length(${value}) > ${TEXT_BYTES[prefix]}`];
  switch (name) {
    case "decimal":
    case "numeric": {
      const precision = Number(size ?? 10);
      const from = type.kind === "float" ? type : undefined;
      return inexact(value, from, { kind: "decimal", precision, scale: Number(scale) });
    }
    case "float":
    case "double":
    case "real":
      return [
        `CAST(${value} AS ${name === "float" ? "FLOAT" : "DOUBLE"}) <> ${value}`,
        ...(size && native.includes(",") ? [`${value} <> round(${value}, ${scale})`] : []),
      ];
    case "datetime":
    case "timestamp":
    case "time":
      return moreDigits(value, Number(size ?? 0));
    case "date":
      return [`${value} <> CAST(${value} AS DATE)`];
    case "year":
      return [`${value} <> 0 AND ${value} NOT BETWEEN 1901 AND 2155`];
    case "char":
      return [`char_length(${value}) > ${size ?? 1}`, `${exactText(value)} LIKE '% '`];
    case "varchar":
      return [`char_length(${value}) > ${size}`];
    case "binary":
      return [`length(${value}) <> ${size ?? 1}`];
    case "varbinary":
      return [`length(${value}) > ${size}`];
    case "enum":
      return [`${exactText(value)} NOT IN ${native.slice(native.indexOf("("))}`];
    case "set":
      return [`${exactText(value)} <> ${inSetOrder(value, native)}`];
    default:
      return [];
  }
}

function integerRange(bytes: number, isUnsigned: boolean): Range {
  const count = 256n ** BigInt(bytes);
  return isUnsigned ? [0n, count - 1n] : [-count / 2n, count / 2n - 1n];
}

function moreDigits(value: string, digits: number): string[] {
  return digits >= 6 ? [] : [`microsecond(${value}) % ${10 ** (6 - digits)} <> 0`];
}

/** A SET keeps each of its members once, in the order of its declaration. */
function inSetOrder(value: string, native: string): string {
  const members = native.match(/(?:'[^']*')+/g) ?? [];
  const held = members.map(
    (text) => `IF(find_in_set(${text}, ${exactText(value)}), ${text}, NULL)`,
  );
  return `concat_ws(',', ${held.join(", ")})`;
}
