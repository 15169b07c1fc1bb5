import {
  elementConversion,
  isNumber,
  type Conversion,
  type Converted,
  type ElementForm,
} from "../../../changes/conversion.js";
import type { Pair } from "../../../changes/pair-up.js";
import { elementOf, isMicroseconds } from "../../../schema/describe-type.js";
import { type ValueType } from "../../../schema/types.js";
import { enumsOf, type Column, type Snapshot } from "../../../snapshot/index.js";
import {
  convertWithMicroseconds,
  nativeMicroseconds,
  type MicrosecondSql,
} from "../../shared/convert-microseconds.js";
import { portableType } from "../columns.js";
import { postgresSql } from "../sql/index.js";
import { convertValue } from "./convert-value.js";

const LIST_FUNCTION = '"dsm_convert_list"';

interface Types {
  readonly from: string;
  readonly to: string;
  /** The new type, or that of its elements. */
  readonly element: string;
}

/** A native type is reached through the portable one, and each cast has to be reversible. */
export function convert(
  { before, after }: Pair<Column>,
  conversion: Conversion,
  snapshots: Pair<Snapshot>,
): Converted {
  const enums = enumsOf(snapshots.after);
  const types: Types = {
    from: portableType(heldType(before.type, after.type), enumsOf(snapshots.before), before.stored),
    to: portableType(after.type, enums, after.stored),
    element: portableType(elementOf(after.type), enums, after.stored),
  };
  const name = postgresSql.quoteName(after.name);
  const [fromNative, toNative] = [before.native?.postgres, after.native?.postgres];
  // Patterns cannot be matched under a collation that ignores case.
  const exact = before.collation && !fromNative ? `(${name} COLLATE "C")` : name;
  const source = fromNative ? `${name}::${types.from}` : exact;
  const converted = convertColumn(source, conversion, types);
  if (converted.value === source && fromNative === toNative) return { ...converted, value: name };

  const portable = converted.value === source ? source : `(${converted.value})::${types.to}`;
  const unfit = [...converted.unfit];
  // jsonb lays a document out anew, which changes its text but not its value.
  if (fromNative && before.type.kind !== "json") {
    unfit.unshift(differs(`${source}::${fromNative}`, name, before));
  }
  if (toNative) {
    unfit.push(differs(`${portable}::${toNative}::${types.to}`, `${portable}::${types.to}`, after));
  }
  const isNative = fromNative !== undefined || toNative !== undefined;
  const hasInstants = [before, after].some(({ type }) => elementOf(type).kind === "datetime");
  return {
    ...converted,
    value: toNative ? `${portable}::${toNative}` : converted.value,
    unfit,
    setUp: [
      ...(isNative && hasInstants ? ["SET LOCAL TIME ZONE 'UTC'"] : []),
      ...(converted.setUp ?? []),
    ],
  };
}

/** A column that is widened to `datetime(6)` may have held microseconds all along. */
function heldType(before: ValueType, after: ValueType): ValueType {
  const element = elementOf(after);
  if (elementOf(before).kind !== "datetime" || !isMicroseconds(element)) return before;
  return before.kind === "list" ? { kind: "list", element } : element;
}

/** By text, which every type has. Only a number may gain or lose zeros and stay the same. */
function differs(a: string, b: string, { type }: Column): string {
  if (isNumber(elementOf(type).kind)) return `${a} IS DISTINCT FROM ${b}`;
  return `${a}::text COLLATE "C" IS DISTINCT FROM ${b}::text COLLATE "C"`;
}

function convertColumn(source: string, conversion: Conversion, types: Types): Converted {
  const elements = elementConversion(conversion);
  const fromList = conversion.from.type.kind === "list";
  const toList = conversion.to.type.kind === "list";
  if (fromList && toList) return convertList(source, conversion, types);
  if (fromList) {
    const only = convertElement(`(${source})[1]`, elements, types.element);
    return { ...only, unfit: [`cardinality(${source}) <> 1`, ...only.unfit] };
  }
  const converted = convertElement(source, elements, types.element);
  if (!toList) return converted;
  const list = `ARRAY[${converted.value}]::${types.to}`;
  return { ...converted, value: `CASE WHEN ${source} IS NOT NULL THEN ${list} END` };
}

function convertList(source: string, conversion: Conversion, types: Types): Converted {
  const element = convertElement("item.value", elementConversion(conversion), types.element);
  const bad = `SELECT FROM unnest(${source}) AS item (value) WHERE ${element.unfit.join(" OR ")}`;
  const unfit = element.unfit.length === 0 ? [] : [`EXISTS (${bad})`];
  if (element.value === "item.value") return { value: source, unfit };
  if (element.value === `item.value::text::${types.element}`) {
    return { value: `${source}::text[]::${types.to}`, unfit };
  }
  // USING cannot hold a subquery, but it can call a function that does.
  const items = "unnest($1) WITH ORDINALITY AS item (value, place) ORDER BY item.place";
  return {
    value: `${LIST_FUNCTION}(${source})`,
    unfit,
    setUp: [
      `CREATE FUNCTION ${LIST_FUNCTION}(${types.from}) RETURNS ${types.to} STRICT\n` +
        `RETURN ARRAY(SELECT ${element.value} FROM ${items})::${types.to}`,
    ],
    tearDown: [`DROP FUNCTION ${LIST_FUNCTION}(${types.from})`],
  };
}

function inStorage(value: string, { stored }: ElementForm): string {
  return stored === "sqlText" ? `(${value} AT TIME ZONE 'UTC')` : value;
}

const MICROSECONDS: MicrosecondSql = {
  ...nativeMicroseconds((instant) => `${instant} <> date_trunc('milliseconds', ${instant})`),
  read: (value, from) => ({ value: inStorage(value, from), unfit: [] }),
  store: inStorage,
};

function convertElement(
  value: string,
  conversion: Conversion<ElementForm>,
  type: string,
): Converted {
  return convertWithMicroseconds(value, conversion, MICROSECONDS, (each, step) =>
    convertValue(each, step, type),
  );
}
