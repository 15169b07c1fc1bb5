import {
  convertMembers,
  isNumber,
  tooLong,
  type Conversion,
  type Converted,
  type ElementForm,
} from "../../../changes/conversion.js";
import type { ValueType } from "../../../schema/types.js";
import { exceedsFloat, inexactBy } from "../../shared/numbers.js";
import { sql } from "../../shared/sql/fragment.js";
import { CLOCK, DAY, DECIMAL } from "../../shared/text-patterns.js";
import { fromStorage, toStorage } from "../sql/datetimes.js";
import { postgresSql } from "../sql/index.js";

const { quoteText } = postgresSql;

/**
 * Converts one value that is not a list to the SQL type `type`. A value that comes back as it was
 * needs only PostgreSQL's own assignment cast.
 */
export function convertValue(
  value: string,
  conversion: Conversion<ElementForm>,
  type: string,
): Converted {
  const { from, to } = conversion;
  if (conversion.members) {
    const converted = convertMembers(`${value}::text`, conversion, quoteText);
    return { ...converted, value: `${converted.value}::${type}` };
  }
  if (to.type.kind === "string") {
    const text = textOf(value, from);
    return { value: text, unfit: tooLong(text, from, to.type.length) };
  }
  if (from.type.kind === "string") return parse(value, to, type);
  if (isNumber(from.type.kind)) return convertNumber(value, from.type, to.type);
  if (from.type.kind === to.type.kind && from.stored === to.stored) return { value, unfit: [] };
  if (from.type.kind === "date") return storeInstant(inUtc(`${value}::timestamp`), to);
  if (to.type.kind !== "date") return storeInstant(instantOf(value, from), to);
  const utc = inUtc(instantOf(value, from));
  return { value: `${utc}::date`, unfit: [`${utc}::time <> '00:00'`] };
}

function inUtc(value: string): string {
  return `(${value} AT TIME ZONE 'UTC')`;
}

function instantOf(value: string, { stored = "iso" }: ElementForm): string {
  return stored === "iso" ? value : `(${fromStorage(sql(value), stored).text})`;
}

function storeInstant(instant: string, { stored = "iso" }: ElementForm): Converted {
  return {
    value: `(${toStorage(sql(instant), stored).text})`,
    unfit: stored === "epochSeconds" ? [`${instant} <> date_trunc('second', ${instant})`] : [],
  };
}

function textOf(value: string, from: ElementForm): string {
  switch (from.type.kind) {
    case "string":
      return value;
    case "date":
      return `to_char(${value}::timestamp, 'YYYY-MM-DD')`;
    case "datetime":
      return `to_char(${inUtc(instantOf(value, from))}, 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
    default:
      return `${value}::text`;
  }
}

function convertNumber(value: string, from: ValueType, to: ValueType): Converted {
  if (from.kind === "bool" && to.kind === "bool") return { value, unfit: [] };
  const number = from.kind === "bool" ? `${value}::integer` : value;
  return {
    value: to.kind === "bool" ? `(${number} <> 0)` : number,
    unfit: inexact(number, from, to),
  };
}

const inexact = inexactBy({
  cut: (value, scale) => (scale > 0 ? `round(${value}, ${scale})` : `trunc(${value})`),
  isTooLongForFloat: (value) => exceedsFloat(`${value}::text`),
  // The cast to numeric keeps 15 digits.
  changesAsDecimal: (value, { scale }) => `round(${value}::numeric, ${scale})::float8 <> ${value}`,
});

/** Only the spelling that the type itself would give is taken, so that nothing is guessed. */
function parse(text: string, to: ElementForm, type: string): Converted {
  const value = `${text}::${type}`;
  const matches = (pattern: string): string => `${text} ~ '^(${pattern})$'`;
  // Only a CASE keeps PostgreSQL from trying a cast before the pattern that allows it.
  const unless = (pattern: string, ...reasons: string[]): string[] => {
    if (reasons.length === 0) return [`NOT ${matches(pattern)}`];
    const branches = reasons.map((reason) => `WHEN ${reason} THEN true`).join(" ");
    return [`CASE WHEN NOT ${matches(pattern)} THEN true ${branches} ELSE false END`];
  };
  const monthStart = `(left(${text}, 8) || '01')::date`;
  const pastMonth = `to_char(${monthStart} + (substr(${text}, 9, 2)::int - 1), 'DD') <> substr(${text}, 9, 2)`;
  switch (to.type.kind) {
    case "bool":
      return { value, unfit: [`${text} NOT IN ('true', 'false')`] };
    case "enum":
      return { value, unfit: [`${text} NOT IN (${to.values?.map(quoteText).join(", ")})`] };
    case "uuid":
      return { value, unfit: unless("[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}") };
    case "json":
      return { value, unfit: [`${value} = 'null'`] };
    case "date":
      return { value, unfit: unless(DAY, pastMonth) };
    case "time":
      return { value, unfit: unless(`${CLOCK}([.][0-9]{0,5}[1-9])?`) };
    case "datetime": {
      const stored = storeInstant(`${text}::timestamptz`, to);
      const pattern = `${DAY}T${CLOCK}([.][0-9]{3})?Z`;
      return { ...stored, unfit: unless(pattern, pastMonth, ...stored.unfit) };
    }
    case "float": {
      const inexactly = [`NOT ${matches(DECIMAL)}`, ...exceedsFloat(text)].join(" OR ");
      const pattern = `${DECIMAL}(e[+-][0-9]+)?`;
      return { value, unfit: unless(pattern, `${value}::text <> ${text} AND (${inexactly})`) };
    }
    default: {
      const pattern = to.type.kind === "decimal" ? DECIMAL : "0|-?[1-9][0-9]*";
      return { value, unfit: unless(pattern, ...inexact(`${text}::numeric`, undefined, to.type)) };
    }
  }
}
