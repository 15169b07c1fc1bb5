import { isNumeric, setAt, type FormColumn, type Json } from "../../../../runtime/for-compiler.js";
import { plainValues, type Table } from "../../transfer/table.js";
import { isSortable } from "../operators.js";
import type { Bar } from "../protocol.js";
import { malformed } from "../refused.js";
import type { Action } from "../workspace.js";
import { columnNamed, selectRows } from "./selection.js";
import { titlesAlong } from "./show-rows.js";

const MOST_ROWS_READ = 100_000;
const MOST_BARS = 12;

/** Numbers by their ranges, and anything else by its commonest values. */
export const distribution: Action<"distribution"> = async ({ dataset }, request) => {
  const table = dataset.table(request.table);
  const column = columnNamed(table, request.field);
  if (!isSortable(column) || column.field.type === "bytes")
    malformed("the field has no distribution");
  const query = await selectRows(table, { ...request, sort: undefined });
  const rows = await query
    .select(column.path.slice(0, 1))
    .limit(MOST_ROWS_READ + 1)
    .execute();
  const isPartial = rows.splice(MOST_ROWS_READ).length > 0;
  const counts = new Map<Json, number>();
  for (const row of rows) {
    const [value = null] = plainValues(row, [column]);
    counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  const nulls = counts.get(null);
  counts.delete(null);
  const isAmount =
    isNumeric(column.field) &&
    !table.model.referenceOf(column) &&
    [...counts.keys()].every((value) => Number.isFinite(Number(value)));
  const bars = isAmount ? amounts(counts) : await commonest(table, column, counts);
  return {
    rows: rows.length,
    isPartial,
    bars: nulls ? [...bars, { label: "null", count: nulls }] : bars,
  };
};

function amounts(counts: ReadonlyMap<Json, number>): Bar[] {
  const sorted = [...counts].sort(([a], [b]) => Number(a) - Number(b));
  if (sorted.length <= MOST_BARS) return sorted.map(([value, count]) => ({ value, count }));
  const [least, most] = [Number(sorted[0]?.[0]), Number(sorted.at(-1)?.[0])];
  // Of equal width, and each named by the least and the greatest value that it has.
  const ranges = Array.from({ length: MOST_BARS }, (): [Json, number][] => []);
  for (const entry of sorted) {
    const part = (Number(entry[0]) - least) / (most - least) || 0;
    ranges[Math.min(MOST_BARS - 1, Math.floor(part * MOST_BARS))]?.push(entry);
  }
  return ranges.map((range) => ({
    label: [...new Set([range[0]?.[0], range.at(-1)?.[0]])].join(" to "),
    count: range.reduce((sum, [, count]) => sum + count, 0),
  }));
}

async function commonest(
  table: Table,
  column: FormColumn,
  counts: ReadonlyMap<Json, number>,
): Promise<Bar[]> {
  const sorted = [...counts].sort(([, a], [, b]) => b - a);
  const rest = sorted.splice(MOST_BARS);
  const reference = table.model.referenceOf(column);
  const rowWith = ([value]: [Json, number]): ReturnType<typeof setAt> =>
    setAt({}, column.path, column.codec.read(value));
  const titles = reference ? await titlesAlong(table, reference, sorted.map(rowWith)) : [];
  const bars = sorted.map(([value, count], at): Bar => ({
    value,
    label: titles[at] ?? undefined,
    count,
  }));
  const others = rest.reduce((sum, [, count]) => sum + count, 0);
  return others > 0 ? [...bars, { label: "all others", count: others }] : bars;
}
