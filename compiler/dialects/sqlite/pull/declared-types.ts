import type { CatalogColumn } from "../../../contracts/catalog.js";
import { DOUBLE_DIGITS } from "../../../schema/expression-numbers.js";
import type { DatetimeStorage } from "../../../schema/types.js";
import { affinityOf } from "../affinity.js";
import * as forms from "./forms.js";
import { datetimes, type Form } from "./forms.js";

const TIME_NAME = /(?:_at|At|[Dd]ate|[Tt]ime|[Tt]imestamp)$/;

export function isDatetime({ type }: CatalogColumn): boolean {
  return /DATETIME|TIMESTAMP/i.test(type);
}

/** The form in which a default writes the current time, if that is what it does. */
export function formOfDefault({ default: sql = "" }: CatalogColumn): DatetimeStorage | undefined {
  if (!/^[\s(]*current_timestamp|'now'|unixepoch\s*\(\s*\)/i.test(sql)) return undefined;
  if (/randomblob/i.test(sql)) return undefined;
  if (/\*\s*(1000|86400000)\b/.test(sql)) return "epochMillis";
  if (/'%s'|unixepoch/i.test(sql)) return "epochSeconds";
  if (/^[\s(]*(current_timestamp|datetime\b)|'%Y-%m-%d %H/i.test(sql)) return "sqlText";
  return /T%H:%M:%fZ/.test(sql) ? "iso" : undefined;
}

/** The forms that the column's declaration stands for, the likeliest first. */
export function declaredForms(column: CatalogColumn): Form[] {
  const { type } = column;
  const [, size, scale = "0"] = /\(\s*(\d+)\s*(?:,\s*(\d+)\s*)?\)/.exec(type) ?? [];
  const byDefault = formOfDefault(column);
  const instants = [...Object.values(datetimes), ...forms.looseDatetimes];
  if (isDatetime(column)) return [datetimes[byDefault ?? "sqlText"], ...instants];
  if (/^DATE$/i.test(type)) return [forms.date, ...instants];
  if (/^TIME\b/i.test(type)) return [forms.time];
  if (/^BOOL/i.test(type)) return [forms.bool];
  if (/^JSON/i.test(type)) return [forms.json];
  if (/^UUID$/i.test(type)) return [forms.uuid];
  const hinted = byDefault ? [datetimes[byDefault]] : [];
  const affinity = affinityOf(type);
  if (affinity === "INTEGER") return [...hinted, forms.long, forms.bigint];
  if (affinity === "TEXT") return [...hinted, forms.string(Number(size) || undefined)];
  if (affinity === "BLOB") return type === "" ? [] : [forms.bytes];
  if (affinity === "REAL") return [forms.float];
  if (!/DEC|NUM/i.test(type)) return [];
  const isNarrow = Number(size) >= Math.max(Number(scale), 1) && Number(size) <= DOUBLE_DIGITS;
  return [isNarrow ? forms.decimal(Number(size), Number(scale)) : forms.float];
}

/** The forms that only rows can vouch for: times in a column of plain text or integers. */
export function suggestedForms({ name, type, collation }: CatalogColumn): readonly Form[] {
  if (collation !== undefined) return [];
  if (/^TEXT$/i.test(type)) return [datetimes.iso, datetimes.sqlText];
  return /INT/i.test(type) && TIME_NAME.test(name) ? forms.likelyEpochs : [];
}
