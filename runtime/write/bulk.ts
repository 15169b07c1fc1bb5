import type { Model } from "../catalog/model.js";
import type { Scope } from "../session/scope.js";
import { translateError } from "../session/translate-error.js";
import { sqlDefaultsLeftOut } from "../statements/embedded-defaults.js";
import { checkCount } from "../statements/selection.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import { storeInBatches, type Rows } from "./batches.js";
import { advanceCounter } from "./counter.js";
import { isHooked } from "./hooks.js";
import { sentColumns } from "./insert-plan.js";
import { failed, isConstraintError, resolutionOf, sendRows, type WriteOptions } from "./insert.js";
import { explainWriteError } from "./missing-parent.js";
import { readNewRow, type NewRow } from "./new-row.js";
import { DEADLOCK_RETRIES } from "./rivals.js";
import { sameShapeRuns } from "./statement-groups.js";

const DEFAULT_BATCH = 5000;
/** Below this, an INSERT costs less than starting a COPY. */
const SMALLEST_COPY = 16;

export type { Rows };

export interface BatchOptions {
  /** How many rows are sent at a time. Two such batches are in memory at most. */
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
    read = stored = 0;
    async function store(batch: NewRow[]): Promise<void> {
      try {
        stored += keepEarlier
          ? await sendRows(inner, model, batch, { oneByOne: true })
          : await sendBatch(inner, model, batch);
      } catch (error) {
        if (keepEarlier && isConstraintError(error)) failure = error;
        throw error;
      }
      await options.onProgress?.(read);
    }
    await storeInBatches(model, source, {
      size: batchSize,
      check: (row) => readNewRow(scope.session, model, row, resolution, read++),
      store,
      // Either of these may end the load, with the source at the row where it ended.
      mayReadAhead: !keepEarlier && !options.onProgress,
    }).catch((error: unknown) => {
      if (!failure) throw error;
    });
  }

  try {
    // Only an array can be read again, and progress that was reported cannot be taken back.
    const mayRetry = resolution.action !== "error" && Array.isArray(source) && !options.onProgress;
    await scope.transaction(load, mayRetry ? { retries: DEADLOCK_RETRIES } : undefined);
  } catch (error) {
    throw await failed(scope, error, options);
  }
  if (failure) throw failure;
  return stored;
}

async function sendBatch(scope: Scope, model: Model, batch: readonly NewRow[]): Promise<number> {
  if (batch[0]?.conflict || isHooked(scope, model)) return sendRows(scope, model, batch, {});
  let stored = 0;
  for (const run of sameShapeRuns(batch)) {
    stored += (await copyRun(scope, model, run)) ?? (await sendRows(scope, model, run, {}));
  }
  return stored;
}

/** Gives the number stored, or nothing, with nothing done, where the database or the rows do not suit COPY. */
async function copyRun(
  scope: Scope,
  model: Model,
  run: readonly NewRow[],
): Promise<number | undefined> {
  const transaction = scope.current();
  const first = run[0] as NewRow;
  const columns = sentColumns(model, first);
  if (run.length < SMALLEST_COPY || columns.length === 0) return undefined;
  if (sqlDefaultsLeftOut(model, first.values).length > 0) return undefined;
  if (run.some(({ misleading }) => misleading)) return undefined;
  if (!(await transaction?.use((connection) => connection.copy !== undefined))) return undefined;
  const values = run.map((row) => row.values);
  const sqlNames = columns.map(({ sqlName }) => sqlName);
  const write = { table: model.table, operation: "insert" } as const;
  await advanceCounter(scope, model, values);
  let count: number | undefined;
  try {
    count = await transaction?.use((connection) =>
      connection.copy?.(model.table, sqlNames, values),
    );
  } catch (cause) {
    const error = translateError(model.catalog, cause, { sql: "copy", writes: true, write });
    throw await explainWriteError(scope, model, values, error);
  }
  scope.changed(count === run.length ? { ...write, count } : write);
  return count;
}
