import type { Model } from "../catalog/model.js";
import { spellingOf, type Key } from "../statements/key-identity.js";
import type { NewRow } from "./new-row.js";

/** Rows that are not read back can share a statement anywhere, and its fixed cost with that. */
const LEAST_LOAD_LIMIT = 64;

/** Runs of neighbouring rows that have the same shape. */
export function* sameShapeRuns(rows: readonly NewRow[]): Generator<NewRow[]> {
  let start = 0;
  for (let index = 1; index <= rows.length; index++) {
    if (rows[index]?.shape === rows[start]?.shape) continue;
    yield rows.slice(start, index);
    start = index;
  }
}

/** The most rows for one INSERT. */
export function groupLimit(model: Model, returning: boolean): number {
  const { rows } = model.dialect.insertLimits;
  // In one statement a row could refer to a later one, which by itself it cannot.
  const refersToItself = model.definition.foreignKeys?.some((key) => key.model === model.name);
  return returning || refersToItself ? rows : Math.max(rows, LEAST_LOAD_LIMIT);
}

/** A statement that is larger than any of `statementGroups` is unlikely to come again, and is not kept. */
export function isOversized(model: Model, rows: number): boolean {
  return rows > LEAST_LOAD_LIMIT && rows > model.dialect.insertLimits.rows;
}

/** Splits rows, in order, into groups that one INSERT can carry. `keys` are an `Arrangement`'s. */
export function* statementGroups(
  model: Model,
  rows: readonly NewRow[],
  limit: number,
  keys?: ReadonlyMap<NewRow, Key>,
): Generator<NewRow[]> {
  if (limit === 1) {
    for (const row of rows) yield [row];
    return;
  }
  const { parameters } = model.dialect.insertLimits;
  for (const run of sameShapeRuns(rows)) {
    const width = run[0]?.values.filter((value) => value !== undefined).length ?? 0;
    const most = width === 0 ? 1 : Math.min(limit, Math.floor(parameters / width));
    for (let start = 0; start < run.length;) {
      const fitting = distinctLength(model, run.slice(start, start + most), keys);
      // Powers of two keep the prepared statements few.
      const size = 2 ** Math.floor(Math.log2(fitting));
      yield run.slice(start, (start += size));
    }
  }
}

/** One statement may not update a row twice, so a group ends before a repeated key. */
function distinctLength(
  model: Model,
  rows: readonly NewRow[],
  keys: ReadonlyMap<NewRow, Key> | undefined,
): number {
  const conflict = rows[0]?.conflict;
  if (!conflict?.updates || !conflict.target) return rows.length;
  const columns = model.columnsOf(conflict.target.columns);
  if (columns.some(({ definition }) => definition.generated === "always")) return 1;
  if (!keys) return rows.length;
  const seen = new Set<unknown>();
  const repeated = rows.findIndex((row) => {
    const key = keys.get(row);
    return key && seen.size === seen.add(spellingOf(key)).size;
  });
  return repeated === -1 ? rows.length : repeated;
}
