import {
  elementConversion,
  type Conversion,
  type Converted,
  type ElementForm,
} from "../../../changes/conversion.js";
import type { Pair } from "../../../changes/pair-up.js";
import { isMicroseconds } from "../../../schema/describe-type.js";
import type { Column } from "../../../snapshot/index.js";
import { convertWithMicroseconds, nativeMicroseconds } from "../../shared/convert-microseconds.js";
import { itemTable } from "../sql/lists.js";
import { quoteName } from "../sql/literals.js";
import { beyondField, beyondNative } from "./convert-native.js";
import { cast, convertValue, exactText, textOf, type ConvertedValue } from "./convert-value.js";

const ITEM = "`dsm_list`.`item`";

export function convert({ before, after }: Pair<Column>, conversion: Conversion): Converted {
  const name = quoteName(after.name);
  const [fromNative, toNative] = [before.native?.mysql, after.native?.mysql];
  const isList = [before, after].some(({ type }) => type.kind === "list");
  const elements = elementConversion(conversion);
  const { value, unfit, implicit } = isList
    ? convertList(name, conversion)
    : convertElement(name, elements);
  // A column that is widened to `datetime(6)` may have held microseconds all along.
  const isFine =
    before.type.kind === "datetime" && [before, after].some(({ type }) => isMicroseconds(type));
  // The server would read the place of an ENUM's member, or a SET's bits, as the number.
  const isCoded =
    /^(enum|set|bit)\b/i.test(fromNative ?? "") && before.type.kind !== after.type.kind;
  return {
    ...(implicit && !isCoded ? { value: name, cast: value } : { value }),
    unfit: [
      ...(fromNative && !isList && !isFine ? beyondField(name, elements.from) : []),
      ...unfit,
      ...(toNative ? beyondNative(value, after.type, toNative) : []),
    ],
  };
}

/** A list is a JSON array. */
function convertList(source: string, conversion: Conversion): ConvertedValue {
  const elements = elementConversion(conversion);
  const { from, to } = elements;
  if (conversion.from.type.kind !== "list") {
    const { value, unfit } = convertElement(source, elements);
    return { value: `concat('[', ${jsonOf(value, to)}, ']')`, unfit, implicit: false };
  }
  const items = itemTable(source, from.type).replace(
    "COLUMNS (",
    "COLUMNS (`place` FOR ORDINALITY, ",
  );
  const item = convertElement(ITEM, elements);
  const bad = `(SELECT count(*) FROM ${items} WHERE ${item.unfit.join(" OR ")}) > 0`;
  const unfit = item.unfit.length === 0 ? [] : [bad];
  if (conversion.to.type.kind !== "list") {
    const value = `(SELECT ${item.value} FROM ${items} LIMIT 1)`;
    return { value, unfit: [`json_length(${source}) <> 1`, ...unfit], implicit: false };
  }
  if (item.implicit && jsonForm(from) === jsonForm(to)) {
    return { value: source, unfit, implicit: true };
  }
  const joined = `group_concat(${jsonOf(item.value, to)} ORDER BY \`dsm_list\`.\`place\`)`;
  const list = `concat('[', coalesce((SELECT ${joined} FROM ${items}), ''), ']')`;
  return { value: `IF(${source} IS NULL, NULL, ${list})`, unfit, implicit: false };
}

/** Values of the same form are spelled the same in a list. */
function jsonForm({ type }: ElementForm): string {
  if (type.kind === "int" || type.kind === "long") return "number";
  if (type.kind === "decimal") return `decimal ${type.scale}`;
  return type.kind === "enum" ? "string" : type.kind;
}

function jsonOf(value: string, form: ElementForm): string {
  const { type } = form;
  if (type.kind === "int" || type.kind === "long") return exactText(cast(value, type));
  const text = textOf(value, form);
  return type.kind === "bool" ? text : exactText(`json_quote(${text})`);
}

const MICROSECONDS = nativeMicroseconds((instant) => `microsecond(${instant}) % 1000 <> 0`);

function convertElement(value: string, conversion: Conversion<ElementForm>): ConvertedValue {
  const converted = convertWithMicroseconds(value, conversion, MICROSECONDS, convertValue);
  return { implicit: converted.value === value, ...converted };
}
