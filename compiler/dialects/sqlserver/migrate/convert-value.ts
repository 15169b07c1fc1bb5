import {
  convertMembers,
  isNumber,
  longestText,
  type Conversion,
  type Converted,
  type ElementForm,
} from "../../../changes/conversion.js";
import type { ValueType } from "../../../schema/types.js";
import { FLOAT_DIGITS, inexactBy, outOfRange, wholeRange } from "../../shared/numbers.js";
import { castTo, sql } from "../../shared/sql/fragment.js";
import { asText, withoutZeros } from "../sql/arithmetic.js";
import { fromStorage, toStorage } from "../sql/datetimes.js";
import { fromText } from "../sql/json.js";
import { quoteText, TEXT, typeName } from "../sql/literals.js";
import { BINARY } from "../sql/text.js";
import { isText } from "../sql/types.js";

/** Converts one value that is not a list. One that comes back as it was needs only ALTER COLUMN. */
export function convertValue(value: string, conversion: Conversion<ElementForm>): Converted {
  const { from, to } = conversion;
  if (conversion.members) return convertMembers(value, conversion, quoteText);
  const plain = fromStorage(sql(value), from.stored ?? "iso").text;
  if (to.type.kind === "string") {
    const text = asText(sql(plain), from.type).text;
    const { length = Infinity } = to.type;
    // A text that was there fits by its UTF-16 code units, and the members of an enum may not.
    const fits = longestText(from) * (from.values ? 2 : 1) <= length;
    return { value: text, unfit: fits ? [] : [`DATALENGTH(${text}) > ${length * 2}`] };
  }
  if (from.type.kind === "string") return parse(value, to);
  if (isNumber(from.type.kind)) {
    // As a float, the last bigint is rounded up to one that is too large.
    const past =
      from.type.kind === "float" && to.type.kind === "bigint" ? [`${value} >= ${2 ** 63}e0`] : [];
    return { value, unfit: [...inexact(value, from.type, to.type), ...past] };
  }
  if (from.type.kind === to.type.kind && from.stored === to.stored) return { value, unfit: [] };
  if (to.type.kind !== "date") return storeInstant(castTo(typeName(to.type), plain).text, to);
  return { value: castTo("date", plain).text, unfit: [`CAST(${plain} AS time) <> '00:00'`] };
}

/** True also where `made` is null. `=` would overlook blanks and zero bytes at the end. */
export function differs(made: string, original: string, type: ValueType): string {
  const exact = (value: string): string => {
    if (type.kind === "bytes") return `CAST(${value} AS varbinary(max)) + 0x01`;
    return isText(type) ? `(CAST(${value} AS ${TEXT}) + N'.') COLLATE ${BINARY}` : value;
  };
  return `${made} IS NULL OR ${exact(made)} <> ${exact(original)}`;
}

function storeInstant(instant: string, { stored = "iso" }: ElementForm): Converted {
  return {
    value: toStorage(sql(instant), stored).text,
    unfit: stored === "epochSeconds" ? [`DATEPART(millisecond, ${instant}) <> 0`] : [],
  };
}

const inexact = inexactBy({
  cut: (value, scale) => `ROUND(${value}, ${scale}, 1)`,
  isTooLongForFloat: (value, type) => [tooManyDigits(asText(sql(value), type).text)],
  changesAsDecimal: (value, to) =>
    differs(`CAST(TRY_CAST(${value} AS ${typeName(to)}) AS float)`, value, { kind: "float" }),
});

function tooManyDigits(text: string): string {
  return `LEN(LTRIM(RTRIM(REPLACE(${text}, N'.', N''), N'0'), N'-0')) > ${FLOAT_DIGITS}`;
}

/** Only text that the new value spells the same way is taken, so that nothing is guessed. */
function parse(text: string, to: ElementForm): Converted {
  const { type } = to;
  const value = fromText(sql(text), type).text;
  const spelled = asText(sql(value), type).text;
  const isNot = (made: string, original = text): string =>
    differs(made, original, { kind: "string" });
  switch (type.kind) {
    case "enum": {
      const values = (to.values ?? []).map((each) => quoteText(`${each}.`));
      return { value, unfit: [`${text} + N'.' NOT IN (${values.join(", ")})`] };
    }
    case "json":
      return { value, unfit: [`ISJSON(${text}, VALUE) = 0`, `${text} = N'null'`] };
    case "uuid":
      return { value, unfit: [isNot(spelled, `LOWER(${text})`)] };
    case "datetime": {
      const stored = storeInstant(value, to);
      const short = `REPLACE(${spelled}, N'.000Z', N'Z')`;
      return { ...stored, unfit: [`(${isNot(spelled)}) AND (${isNot(short)})`, ...stored.unfit] };
    }
    case "decimal":
      return { value, unfit: [isNot(asNumber(spelled), asNumber(text)), `${text} LIKE N'%.'`] };
    case "float": {
      const wide = asText(sql(`TRY_CAST(${text} AS decimal(38, 19))`), { kind: "int" }).text;
      const isNoDecimal = `${isNot(asNumber(wide), asNumber(text))} OR ${tooManyDigits(text)}`;
      return { value, unfit: [`(${isNot(spelled)}) AND (${isNoDecimal})`] };
    }
    case "long":
      return { value, unfit: [isNot(spelled), ...outOfRange(value, undefined, wholeRange(type))] };
    default:
      return { value, unfit: [isNot(spelled)] };
  }
}

/** Zeros at the end of its decimals make no other number. */
function asNumber(text: string): string {
  return `CASE WHEN ${text} LIKE N'%.%' THEN ${withoutZeros(sql(text)).text} ELSE ${text} END`;
}
