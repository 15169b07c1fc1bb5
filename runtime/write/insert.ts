import type { Model } from "../catalog/model.js";
import { ConflictError, DataError, QueryError } from "../errors.js";
import type { Scope } from "../session/scope.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";
import { kindOf } from "../values/invalid-value.js";
import { advanceCounter } from "./counter.js";
import { parametersOf, insertPlan } from "./insert-plan.js";
import { explainWriteError } from "./missing-parent.js";
import { NO_RESOLUTION, readNewRow, type NewRow, type Resolution } from "./new-row.js";
import { groupLimit, statementGroups } from "./statement-groups.js";
import { writerOf } from "./writer.js";

/**
 * What a broken constraint does.
 * - `abort`, the default: nothing of this call is stored, and a transaction around it goes on.
 * - `ignore`: rows whose unique values are taken are passed over.
 * - `replace`: the stored row takes the new row's values, and keeps its key and its children.
 * - `fail`: the rows before the bad one stay stored.
 * - `rollback`: the whole transaction around the call is rolled back.
 */
export type ConflictStrategy = "abort" | "ignore" | "replace" | "fail" | "rollback";

export interface WriteOptions extends Partial<Pick<Resolution, "on">> {
  readonly onConflict?: ConflictStrategy | "merge" | undefined;
}

export function resolutionOf(model: Model, { onConflict, on }: WriteOptions): Resolution {
  switch (onConflict) {
    case "ignore":
    case "replace":
    case "merge":
      return { action: onConflict, on };
    case undefined:
    case "abort":
    case "fail":
    case "rollback":
      return NO_RESOLUTION;
    default:
      throw new QueryError("onConflict is abort, ignore, replace, fail or rollback.", {
        model: model.name,
      });
  }
}

export async function insertOne(
  scope: Scope,
  model: Model,
  given: unknown,
  options: WriteOptions | undefined,
): Promise<Row | null> {
  const resolution = options ? resolutionOf(model, options) : NO_RESOLUTION;
  const row = readNewRow(scope.session, model, given, resolution);
  let raws;
  try {
    const advancing = advanceCounter(scope, model, [row.values]);
    if (advancing) await advancing;
    const writer = writerOf(model);
    if (writer) raws = writer.insert(scope, model, [row]);
    else {
      const { statement, columns } = insertPlan(model, row, 1, true);
      raws = scope.rows(statement, parametersOf(columns, row.values));
    }
    if (raws instanceof Promise) raws = await raws;
  } catch (error) {
    throw await failed(scope, await explainWriteError(scope, model, [row.values], error), options);
  }
  if (raws.length === 0) assertCurrent(model, row);
  return model.mapRows(raws)[0] ?? null;
}

export async function insertMany(
  scope: Scope,
  model: Model,
  given: Iterable<unknown>,
  options: WriteOptions = {},
): Promise<Row[]> {
  if (typeof given !== "object" || given === null || !(Symbol.iterator in given)) {
    throw model.invalid([], `rows must be an array, not ${kindOf(given)}`);
  }
  const resolution = resolutionOf(model, options);
  const rows = Array.from(given, (row, at) =>
    readNewRow(scope.session, model, row, resolution, at),
  );
  if (rows.length === 0) return [];
  const stored: RawRow[] = [];
  let failure: unknown;
  try {
    await scope.atomically(async (inner) => {
      const keepEarlier = options.onConflict === "fail";
      try {
        await sendRows(inner, model, rows, { into: stored, oneByOne: keepEarlier });
      } catch (error) {
        if (!keepEarlier || !isConstraintError(error)) throw error;
        failure = error;
      }
    });
  } catch (error) {
    throw await failed(scope, error, options);
  }
  if (failure) throw failure;
  return model.mapRows(stored);
}

export interface Sending {
  /** Where the stored rows go. Without it they are not read back. */
  readonly into?: RawRow[];
  readonly oneByOne?: boolean;
}

/** Inside a transaction. Gives the number of rows stored. */
export async function sendRows(
  scope: Scope,
  model: Model,
  rows: readonly NewRow[],
  { into, oneByOne = false }: Sending,
): Promise<number> {
  let total = 0;
  const limit = oneByOne ? 1 : groupLimit(model, into !== undefined);
  for (const group of statementGroups(model, rows, limit)) {
    const first = group[0] as NewRow;
    const values = group.map((row) => row.values);
    let result;
    try {
      const advancing = advanceCounter(scope, model, values);
      if (advancing) await advancing;
      result = sendGroup(scope, model, group, into !== undefined);
      if (result instanceof Promise) result = await result;
    } catch (error) {
      throw await explainWriteError(scope, model, values, error);
    }
    if (typeof result !== "number") into?.push(...result);
    const count = typeof result === "number" ? result : result.length;
    if (count < group.length) assertCurrent(model, first);
    total += count;
  }
  return total;
}

function sendGroup(
  scope: Scope,
  model: Model,
  group: readonly NewRow[],
  returning: boolean,
): MaybePromise<RawRow[] | number> {
  const writer = writerOf(model);
  if (writer)
    return returning ? writer.insert(scope, model, group) : writer.load(scope, model, group);
  const { statement, columns } = insertPlan(model, group[0] as NewRow, group.length, returning);
  const parameters: unknown[] = [];
  for (const { values } of group) parametersOf(columns, values, parameters);
  return returning ? scope.rows(statement, parameters) : scope.run(statement, parameters);
}

/** Applies the `rollback` strategy, and gives the error back. */
export async function failed(
  scope: Scope,
  error: unknown,
  options: WriteOptions | undefined,
): Promise<unknown> {
  if (options?.onConflict === "rollback" && isConstraintError(error)) {
    await scope.current()?.root.rollback(error);
  }
  return error;
}

export function isConstraintError(error: unknown): boolean {
  return (
    error instanceof DataError && ["unique", "foreignKey", "notNull", "check"].includes(error.code)
  );
}

/** For a row that was neither inserted nor updated. */
function assertCurrent(model: Model, row: NewRow): void {
  if (row.conflict?.checksVersion) throw staleRow(model);
}

export function staleRow({ name, version }: Model): ConflictError {
  return new ConflictError(`This ${name} has changed since it was read. Read it again.`, {
    model: name,
    fields: version ? [version.name] : [],
  });
}
