import {
  elementConversion,
  type Conversion,
  type Converted,
  type ElementForm,
} from "../../../changes/conversion.js";
import type { Pair } from "../../../changes/pair-up.js";
import type { ValueType } from "../../../schema/types.js";
import { enumsOf, type Column, type Snapshot } from "../../../snapshot/index.js";
import { convertWithMicroseconds, nativeMicroseconds } from "../../shared/convert-microseconds.js";
import { castTo, sql } from "../../shared/sql/fragment.js";
import { asText } from "../sql/arithmetic.js";
import { fromText, ITEM, itemsOf, jsonString } from "../sql/json.js";
import { quoteName, TEXT, typeName } from "../sql/literals.js";
import { BINARY } from "../sql/text.js";
import { isText, portableType } from "../sql/types.js";
import { convertValue, differs } from "./convert-value.js";

/** A native type is reached through the portable one, and each cast has to be reversible. */
export function convert(
  { before, after }: Pair<Column>,
  conversion: Conversion,
  snapshots: Pair<Snapshot>,
): Converted {
  const name = quoteName(after.name);
  const [fromNative, toNative] = [before.native?.sqlserver, after.native?.sqlserver];
  const wide = (column: Column, snapshot: Snapshot): string =>
    isText(column.type) ? TEXT : portableType(column.type, enumsOf(snapshot), column.stored);
  const [from, to] = [wide(before, snapshots.before), wide(after, snapshots.after)];
  const plain = fromNative ? castTo(from, name).text : name;
  const isCollated = isText(before.type) && (fromNative ?? before.collation) !== undefined;
  const source = isCollated ? `(${plain} COLLATE ${BINARY})` : plain;
  const converted = convertColumn(source, conversion);
  const value = converted.value === source ? name : converted.value;
  if (value === name && fromNative === toNative) return { ...converted, value };

  const unfit = [...converted.unfit];
  if (fromNative) unfit.unshift(differs(`TRY_CAST(${plain} AS ${fromNative})`, name, before.type));
  if (toNative) {
    const portable = `TRY_CAST(${converted.value} AS ${to})`;
    const back = `TRY_CAST(TRY_CAST(${portable} AS ${toNative}) AS ${to})`;
    unfit.push(differs(back, portable, after.type));
  }
  return { value, unfit };
}

function convertColumn(source: string, conversion: Conversion): Converted {
  const elements = elementConversion(conversion);
  const toList = conversion.to.type.kind === "list";
  if (conversion.from.type.kind !== "list") {
    const converted = convertElement(source, elements);
    if (!toList) return converted;
    return { ...converted, value: `N'[' + ${asItem(converted.value, elements.to.type)} + N']'` };
  }

  const item = fromText(ITEM, elements.from.type).text;
  const { value, unfit } = convertElement(item, elements);
  const items = itemsOf(sql(source));
  const unfitItems =
    unfit.length === 0 ? [] : [`EXISTS (SELECT 1 FROM ${items} WHERE ${unfit.join(" OR ")})`];
  if (!toList) {
    const isSingle = `(SELECT COUNT(*) FROM ${items}) <> 1`;
    return { value: `(SELECT TOP (1) ${value} FROM ${items})`, unfit: [isSingle, ...unfitItems] };
  }
  const next = asItem(value, elements.to.type);
  if (next === asItem(item, elements.from.type)) return { value: source, unfit: unfitItems };
  const joined =
    `SELECT STRING_AGG(${castTo(TEXT, next).text}, N',') ` +
    `WITHIN GROUP (ORDER BY CAST([dsm_item].[key] AS int)) FROM ${items}`;
  return { value: `N'[' + ISNULL((${joined}), N'') + N']'`, unfit: unfitItems };
}

/** A value as it is written inside a JSON array. */
function asItem(value: string, type: ValueType): string {
  const text = asText(isText(type) ? sql(value) : castTo(typeName(type), value), type);
  return ["int", "long", "bool"].includes(type.kind) ? text.text : jsonString(text).text;
}

const MICROSECONDS = nativeMicroseconds(
  (instant) => `DATEPART(microsecond, ${instant}) % 1000 <> 0`,
);

function convertElement(value: string, conversion: Conversion<ElementForm>): Converted {
  return convertWithMicroseconds(value, conversion, MICROSECONDS, convertValue);
}
