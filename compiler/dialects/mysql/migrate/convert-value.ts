import {
  convertMembers,
  isNumber,
  longestText,
  type Conversion,
  type ElementForm,
} from "../../../changes/conversion.js";
import type { DecimalType, ValueType } from "../../../schema/types.js";
import {
  FLOAT_DIGITS,
  inexactBy,
  outOfRange,
  wholeDigits,
  wholeRange,
} from "../../shared/numbers.js";
import { sql } from "../../shared/sql/fragment.js";
import { CLOCK, DAY, DECIMAL } from "../../shared/text-patterns.js";
import { fromStorage, toStorage } from "../sql/datetimes.js";
import { quoteText, typed } from "../sql/literals.js";
import { collate, jsonType } from "../sql/text.js";

export interface ConvertedValue {
  readonly value: string;
  readonly unfit: readonly string[];
  /** The server gives the same value by itself, when the column's type is changed. */
  readonly implicit: boolean;
}

/** Converts one value that is not a list. */
export function convertValue(value: string, conversion: Conversion<ElementForm>): ConvertedValue {
  const { from, to } = conversion;
  if (conversion.members) {
    const text = exactText(value);
    const converted = convertMembers(text, conversion, quoteText);
    return { ...converted, implicit: converted.value === text };
  }
  if (to.type.kind === "string") {
    const text = textOf(value, from);
    const implicit = !["bool", "float", "datetime", "time"].includes(from.type.kind);
    return { value: text, unfit: tooLong(text, from, to.type.length), implicit };
  }
  if (from.type.kind === "string") return parse(exactText(value), to);
  if (isNumber(from.type.kind)) {
    return {
      value: cast(value, to.type),
      unfit: inexact(value, from.type, to.type),
      implicit: true,
    };
  }
  if (from.type.kind === to.type.kind && from.stored === to.stored) {
    return { value, unfit: [], implicit: true };
  }
  const instant = instantOf(value, from);
  const implicit = !isEpoch(from) && !isEpoch(to);
  if (to.type.kind !== "date") return { ...storeInstant(instant, to), implicit };
  const day = cast(instant, to.type);
  return { value: day, unfit: [`${instant} <> ${day}`], implicit };
}

/** Text that compares by code point, whatever the column's own collation. */
export function exactText(value: string): string {
  return `(${collate(sql(value)).text})`;
}

export function cast(value: string, type: ValueType): string {
  return typed(value, type).text;
}

function isEpoch({ stored }: ElementForm): boolean {
  return stored === "epochMillis" || stored === "epochSeconds";
}

function instantOf(value: string, { stored = "iso" }: ElementForm): string {
  return cast(fromStorage(sql(value), stored).text, { kind: "datetime" });
}

function storeInstant(instant: string, to: ElementForm): ConvertedValue {
  const { stored = "iso" } = to;
  return {
    value: toStorage(sql(instant), stored).text,
    unfit: stored === "epochSeconds" ? [`microsecond(${instant}) <> 0`] : [],
    implicit: false,
  };
}

export function textOf(value: string, from: ElementForm): string {
  switch (from.type.kind) {
    case "bool":
      return exactText(`ELT(1 + (${value} <> 0), 'false', 'true')`);
    case "datetime":
      return `concat(replace(${exactText(instantOf(value, from))}, ' ', 'T'), 'Z')`;
    case "time": {
      const digits = exactText(cast(value, from.type));
      return `trim(TRAILING '.' FROM trim(TRAILING '0' FROM ${digits}))`;
    }
    default:
      return exactText(value);
  }
}

function tooLong(text: string, from: ElementForm, length: number | undefined): string[] {
  const fits = length === undefined || longestText(from) <= length;
  return fits ? [] : [`char_length(${text}) > ${length}`];
}

export const inexact = inexactBy({
  cut: (value, scale) => `truncate(${value}, ${scale})`,
  isTooLongForFloat: (value) => [exceedsFloat(exactText(value))],
  changesAsDecimal: (value, to) => `${cast(cast(value, to), { kind: "float" })} <> ${value}`,
});

function exceedsFloat(text: string): string {
  const digits = `regexp_replace(replace(${text}, '.', ''), '^[-0]+|0+$', '')`;
  return `char_length(${digits}) > ${FLOAT_DIGITS} OR char_length(${text}) > 300`;
}

function decimalPattern(type: DecimalType): string {
  const digits = wholeDigits(type);
  const whole = digits === 0 ? "0" : `(0|[1-9][0-9]{0,${digits - 1}})`;
  return `(?!-0[.0]*$)-?${whole}([.](?=[0-9])[0-9]{0,${type.scale}}0*)?`;
}

/** Only the spelling that the type itself would give is taken, so that nothing is guessed. */
function parse(text: string, to: ElementForm): ConvertedValue {
  const unlike = (pattern: string): string =>
    `${text} NOT REGEXP ${quoteText(`\\A(${pattern})\\z`)}`;
  const unless = (...unfit: string[]): ConvertedValue => ({
    value: cast(text, to.type),
    unfit,
    implicit: true,
  });
  const pastMonth = `substr(${text}, 9, 2) > day(last_day(concat(left(${text}, 8), '01')))`;
  switch (to.type.kind) {
    case "bool": {
      const unfit = [`${text} NOT IN ('true', 'false')`];
      return { value: `(${text} = 'true')`, unfit, implicit: false };
    }
    case "enum":
      return unless(`${text} NOT IN (${to.values?.map(quoteText).join(", ")})`);
    case "uuid": {
      const unfit = [unlike("[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}")];
      return { value: `lower(${text})`, unfit, implicit: false };
    }
    case "json":
      return unless(
        `CASE WHEN json_valid(${text}) THEN ${jsonType(text).text} = 'NULL' ELSE 1 END`,
      );
    case "date":
      return unless(unlike(DAY), pastMonth);
    case "time":
      return unless(unlike(`${CLOCK}([.][0-9]{0,5}[1-9])?`));
    case "datetime": {
      const stored = storeInstant(cast(`replace(${text}, 'Z', '')`, to.type), to);
      const pattern = `${DAY}T${CLOCK}([.][0-9]{3})?Z`;
      return { ...stored, unfit: [unlike(pattern), pastMonth, ...stored.unfit] };
    }
    case "float": {
      const respelled = `${exactText(cast(text, to.type))} <> replace(${text}, 'e+', 'e')`;
      const inexactly = `${unlike(DECIMAL)} OR ${exceedsFloat(text)}`;
      return unless(unlike(`${DECIMAL}(e[+-]?[0-9]+)?`), `(${respelled} AND (${inexactly}))`);
    }
    case "decimal":
      return unless(unlike(decimalPattern(to.type)));
    default: {
      const number = `CAST(${text} AS DECIMAL(20, 0))`;
      const range = outOfRange(number, undefined, wholeRange(to.type));
      return unless(unlike("0|-?[1-9][0-9]{0,18}"), ...range);
    }
  }
}
