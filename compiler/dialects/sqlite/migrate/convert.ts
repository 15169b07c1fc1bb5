import {
  elementConversion,
  type Conversion,
  type Converted,
  type ElementForm,
} from "../../../changes/conversion.js";
import type { Pair } from "../../../changes/pair-up.js";
import type { Column } from "../../../snapshot/index.js";
import { convertWithMicroseconds, type MicrosecondSql } from "../../shared/convert-microseconds.js";
import { affinityOf } from "../affinity.js";
import { columnType } from "../columns.js";
import { sqliteSql } from "../sql/index.js";
import { fractionOf, microsecondSqlText, microsecondText, narrowed } from "../sql/microseconds.js";
import { isWide } from "../sql/primitives.js";
import { numberText } from "./convert-numbers.js";
import { convertValue } from "./convert-value.js";

export function convert(columns: Pair<Column>, conversion: Conversion): Converted {
  const name = sqliteSql.quoteName(columns.after.name);
  const source = columns.before.collation ? `(${name} COLLATE BINARY)` : name;
  const converted = convertColumn(source, conversion);
  const value = converted.value === source ? name : converted.value;
  return { value, unfit: [...converted.unfit, ...changedByAffinity(value, columns)] };
}

function convertColumn(source: string, conversion: Conversion): Converted {
  const elements = elementConversion(conversion);
  const { from, to } = elements;
  const fromList = conversion.from.type.kind === "list";
  const toList = conversion.to.type.kind === "list";
  if (fromList && toList) return convertList(source, elements);
  if (fromList) {
    const only = convertElement(fromJson(`(${source} ->> 0)`, from), elements);
    return { ...only, unfit: [`json_array_length(${source}) <> 1`, ...only.unfit] };
  }
  const converted = convertElement(source, elements);
  if (!toList) return converted;
  const list = `json_array(${toJson(converted.value, to)})`;
  return { ...converted, value: `iif(${source} IS NULL, NULL, ${list})` };
}

function convertList(source: string, elements: Conversion<ElementForm>): Converted {
  const element = fromJson("item.value", elements.from);
  const { value, unfit } = convertElement(element, elements);
  // The subquery keeps a column called "value" or "key" apart from those of json_each.
  const items = `FROM (SELECT ${source} AS list) AS old, json_each(old.list) AS item`;
  const rewritten = toJson(value, elements.to);
  const unchanged = rewritten === toJson(element, elements.from);
  const list = `(SELECT json_group_array(${rewritten} ORDER BY item.key) ${items})`;
  return {
    value: unchanged ? source : `iif(${source} IS NULL, NULL, ${list})`,
    unfit: unfit.length === 0 ? [] : [`EXISTS (SELECT 1 ${items} WHERE ${unfit.join(" OR ")})`],
  };
}

/** A list holds bigints and decimals as strings. */
function fromJson(element: string, { type }: ElementForm): string {
  const isQuoted = type.kind === "bigint" || (type.kind === "decimal" && !isWide(type));
  return isQuoted ? `CAST(${element} AS NUMERIC)` : element;
}

function toJson(value: string, { type }: ElementForm): string {
  if (type.kind === "bool") return `json(iif(${value}, 'true', 'false'))`;
  return type.kind === "bigint" || type.kind === "decimal" ? numberText(value, type) : value;
}

/** A native type may turn '007' into 7 on the way in: https://sqlite.org/datatype3.html */
function changedByAffinity(value: string, { before, after }: Pair<Column>): string[] {
  if (before.native?.sqlite === undefined && after.native?.sqlite === undefined) return [];
  const affinity = affinityOf(columnType(after));
  if (affinity === "BLOB" || affinity === affinityOf(columnType(before))) return [];
  if (affinity === "TEXT") {
    return [`(typeof(${value}) = 'real' AND CAST(CAST(${value} AS TEXT) AS REAL) <> ${value})`];
  }
  const stored = `CAST(${value} AS ${affinity === "REAL" ? "REAL" : "NUMERIC"})`;
  const looksNumeric = `typeof(${value}) = 'text' AND ${value} = ${stored}`;
  return [
    `(${looksNumeric} AND CAST(${stored} AS TEXT) <> ${value})`,
    ...(affinity === "REAL" ? [`(typeof(${value}) = 'integer' AND ${stored} <> ${value})`] : []),
  ];
}

const MICROSECONDS: MicrosecondSql = {
  read: (value) => ({
    value: `(${microsecondText(value).text})`,
    unfit: [
      `julianday(${value}) IS NULL`,
      `typeof(${value}) <> 'text'`,
      `length(rtrim(${fractionOf(value).text}, '0')) > 6`,
    ],
  }),
  store: (instant, { stored }) =>
    stored === "sqlText" ? microsecondSqlText(instant).text : instant,
  narrow: (instant) => ({
    value: `(${narrowed(instant).text})`,
    unfit: [`substr(${instant}, 24, 3) <> '000'`],
  }),
};

function convertElement(value: string, conversion: Conversion<ElementForm>): Converted {
  return convertWithMicroseconds(value, conversion, MICROSECONDS, convertValue);
}
