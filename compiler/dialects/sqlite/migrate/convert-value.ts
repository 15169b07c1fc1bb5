import {
  convertMembers,
  isNumber,
  tooLong,
  type Conversion,
  type Converted,
  type ElementForm,
} from "../../../changes/conversion.js";
import { sql } from "../../shared/sql/fragment.js";
import { fromStorage, toStorage } from "../sql/datetimes.js";
import { sqliteSql } from "../sql/index.js";
import { convertNumber, numberText, parseNumber } from "./convert-numbers.js";

const { quoteText } = sqliteSql;
const UUID_GLOB = [8, 4, 4, 4, 12].map((count) => "?".repeat(count)).join("-");

/** Converts one value that is not a list. */
export function convertValue(value: string, conversion: Conversion<ElementForm>): Converted {
  const { from, to } = conversion;
  if (conversion.members) return convertMembers(value, conversion, quoteText);
  if (to.type.kind === "string") {
    const text = textOf(value, from);
    return { value: text, unfit: tooLong(text, from, to.type.length) };
  }
  if (from.type.kind === "string") return parse(value, to);
  if (isNumber(from.type.kind)) return convertNumber(value, from.type, to.type);
  if (from.type.kind === to.type.kind && from.stored === to.stored) return { value, unfit: [] };
  if (from.type.kind === "date") return storeInstant(`(${value} || 'T00:00:00.000Z')`, to);
  const instant = textOf(value, from);
  const converted =
    to.type.kind === "date"
      ? { value: `substr(${instant}, 1, 10)`, unfit: [`substr(${instant}, 12) <> '00:00:00.000Z'`] }
      : storeInstant(instant, to);
  return { ...converted, unfit: [...unreadableInstant(value, from), ...converted.unfit] };
}

function textOf(value: string, { type, stored = "iso" }: ElementForm): string {
  if (type.kind === "bool") return `CASE ${value} WHEN 0 THEN 'false' WHEN 1 THEN 'true' END`;
  if (isNumber(type.kind)) return numberText(value, type);
  return type.kind === "datetime" ? fromStorage(sql(value), stored).text : value;
}

/** What another program wrote may be no date at all, or be finer than a millisecond. */
function unreadableInstant(value: string, from: ElementForm): string[] {
  if (from.stored?.startsWith("epoch")) {
    return [`typeof(${value}) <> 'integer'`, `${textOf(value, from)} IS NULL`];
  }
  return [`julianday(${value}) IS NULL`, `${value} GLOB '*.[0-9][0-9][0-9]*[1-9]*'`];
}

function storeInstant(instant: string, { stored = "iso" }: ElementForm): Converted {
  return {
    value: toStorage(sql(instant), stored).text,
    unfit: stored === "epochSeconds" ? [`${instant} GLOB '*.*[1-9]*'`] : [],
  };
}

/** Only the spelling that the type itself would give is taken, so that nothing is guessed. */
function parse(text: string, to: ElementForm): Converted {
  const notADay = [`date(${text}, '+0 days') IS NOT substr(${text}, 1, 10)`, `${text} < '0001'`];
  switch (to.type.kind) {
    case "bool":
      return { value: `(${text} = 'true')`, unfit: [`${text} NOT IN ('true', 'false')`] };
    case "enum":
      return { value: text, unfit: [`${text} NOT IN (${to.values?.map(quoteText).join(", ")})`] };
    case "uuid":
      return {
        value: `lower(${text})`,
        unfit: [
          `${text} NOT GLOB '${UUID_GLOB}'`,
          `${text} GLOB '*[^0-9a-fA-F-]*'`,
          `length(replace(${text}, '-', '')) <> 32`,
        ],
      };
    case "json":
      return { value: text, unfit: [`NOT json_valid(${text})`, `json_type(${text}) = 'null'`] };
    case "date":
      return { value: text, unfit: [...notADay, `length(${text}) <> 10`] };
    case "time":
      return {
        value: text,
        unfit: [
          `time(${text}) IS NULL`,
          `${text} NOT GLOB '[0-2][0-9]:[0-5][0-9]:[0-5][0-9]*'`,
          `${text} >= '24'`,
          `length(${text}) > 15`,
          `substr(${text}, 9) GLOB '*[^.0-9]*'`,
          `substr(${text}, 9) GLOB '*0'`,
        ],
      };
    case "datetime": {
      const instant = `strftime('%Y-%m-%dT%H:%M:%fZ', ${text})`;
      const misspelled = `${text} NOT IN (${instant}, replace(${instant}, '.000', ''))`;
      const stored = storeInstant(instant, to);
      return { ...stored, unfit: [...notADay, misspelled, ...stored.unfit] };
    }
    default:
      return parseNumber(text, to.type);
  }
}
