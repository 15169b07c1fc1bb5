import type { MaybePromise } from "../drivers/driver.js";
import type { Model } from "../model/model.js";
import { checkCount } from "../query/selection.js";
import type { Scope } from "../session/scope.js";
import { translateError } from "../session/translate-error.js";
import { kindOf } from "../values/invalid-value.js";
import { advanceCounter } from "./counter.js";
import { sqlDefaultsLeftOut } from "./embedded-defaults.js";
import { parametersOf, sentColumns } from "./insert-plan.js";
import { failed, isConstraintError, resolutionOf, sendRows, type WriteOptions } from "./insert.js";
import { explainWriteError } from "./missing-parent.js";
import { readNewRow, type NewRow } from "./new-row.js";
import { sameShapeRuns } from "./statement-groups.js";

const DEFAULT_BATCH = 5000;
/** Below this, an INSERT costs less than starting a COPY. */
const SMALLEST_COPY = 16;

export type Rows<Row> = Iterable<Row> | AsyncIterable<Row>;

export interface BatchOptions {
  /** How many rows are held in memory at a time. */
  readonly batchSize?: number | undefined;
  /** After each batch, with the number of rows read so far. */
  readonly onProgress?: ((rows: number) => MaybePromise<unknown>) | undefined;
}

/** One transaction, which the code that makes the rows joins too. Gives the number stored. */
export async function bulkInsert(
  scope: Scope,
  model: Model,
  source: Rows<unknown>,
  options: WriteOptions & BatchOptions = {},
): Promise<number> {
  const batchSize = checkCount(model, "batchSize", options.batchSize ?? DEFAULT_BATCH, 1);
  const resolution = resolutionOf(model, options);
  const keepEarlier = options.onConflict === "fail";
  let read = 0;
  let stored = 0;
  let failure: unknown;

  async function load(inner: Scope): Promise<void> {
    const check = (row: unknown): NewRow =>
      readNewRow(scope.session, model, row, resolution, read++);
    for await (const batch of batchesOf(model, source, batchSize, check)) {
      try {
        stored += keepEarlier
          ? await sendRows(inner, model, batch, { oneByOne: true })
          : await sendBatch(inner, model, batch);
      } catch (error) {
        if (!keepEarlier || !isConstraintError(error)) throw error;
        failure = error;
        return;
      }
      await options.onProgress?.(read);
    }
  }

  try {
    await scope.transaction(load);
  } catch (error) {
    throw await failed(scope, error, options);
  }
  if (failure) throw failure;
  return stored;
}

/** Each row is checked as it arrives, since a source may reuse one object for all of them. */
async function* batchesOf(
  model: Model,
  source: Rows<unknown>,
  size: number,
  check: (row: unknown) => NewRow,
): AsyncGenerator<NewRow[], void> {
  let batch: NewRow[] = [];
  const take = (): NewRow[] => {
    const full = batch;
    batch = [];
    return full;
  };
  const iterable = typeof source === "object" && source !== null;
  if (iterable && Symbol.asyncIterator in source) {
    for await (const row of source) if (batch.push(check(row)) === size) yield take();
  } else if (iterable && Symbol.iterator in source) {
    for (const row of source) if (batch.push(check(row)) === size) yield take();
  } else throw model.invalid([], `rows must be iterable, not ${kindOf(source)}`);
  if (batch.length > 0) yield batch;
}

async function sendBatch(scope: Scope, model: Model, batch: readonly NewRow[]): Promise<number> {
  let stored = 0;
  for (const run of sameShapeRuns(batch)) {
    stored += (await copyRun(scope, model, run))
      ? run.length
      : await sendRows(scope, model, run, {});
  }
  return stored;
}

/** Gives false, with nothing done, where the database or the rows do not suit COPY. */
async function copyRun(scope: Scope, model: Model, run: readonly NewRow[]): Promise<boolean> {
  const transaction = scope.current();
  const first = run[0] as NewRow;
  const columns = sentColumns(model, first);
  if (first.conflict || run.length < SMALLEST_COPY || columns.length === 0) return false;
  if (sqlDefaultsLeftOut(model, first.values).length > 0) return false;
  if (!(await transaction?.use((connection) => connection.copy !== undefined))) return false;
  const values = run.map((row) => row.values);
  const rows = values.map((row) => parametersOf(columns, row));
  const sqlNames = columns.map(({ sqlName }) => sqlName);
  const write = { table: model.table, operation: "insert" } as const;
  await advanceCounter(scope, model, values);
  try {
    await transaction?.use((connection) => connection.copy?.(model.table, sqlNames, rows));
  } catch (cause) {
    const error = translateError(model.catalog, cause, { sql: "copy", writes: true, write });
    throw await explainWriteError(scope, model, values, error);
  }
  scope.changed({ ...write, count: run.length });
  return true;
}
