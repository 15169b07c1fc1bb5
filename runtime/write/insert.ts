import type { Model } from "../catalog/model.js";
import { ConflictError, DataError, QueryError } from "../errors.js";
import type { Scope } from "../session/scope.js";
import { refuseForeignOptions } from "../statements/arguments.js";
import { refuseLookalikes } from "../statements/doubtful-keys.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";
import { kindOf } from "../values/invalid-value.js";
import { advanceCounter } from "./counter.js";
import { isHooked, runHooks } from "./hooks.js";
import { parametersOf, insertPlan } from "./insert-plan.js";
import { refuseAmbiguousReferences } from "./doubtful-references.js";
import { atomically, inGroups } from "./locked-rows.js";
import { explainWriteError } from "./missing-parent.js";
import { NO_RESOLUTION, readNewRow, type NewRow, type Resolution } from "./new-row.js";
import { refuseMisleadingRows } from "./read-values.js";
import {
  arrange,
  DEADLOCK_RETRIES,
  keyOf,
  mayHaveMetRival,
  rivalsTarget,
  type Arrangement,
} from "./rivals.js";
import { findUnreturned } from "./skipped.js";
import { groupLimit, statementGroups } from "./statement-groups.js";
import { keepUnseenJsonOfRows, mayLoseJson } from "./unseen-json.js";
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

export interface WriteOptions extends Partial<Pick<Resolution, "on" | "updatesNext">> {
  readonly onConflict?: ConflictStrategy | "merge" | undefined;
}

export function resolutionOf(model: Model, options: WriteOptions): Resolution {
  const { onConflict, on, updatesNext = false } = options;
  refuseForeignOptions(model, options);
  if ((options as { update?: unknown }).update !== undefined) {
    throw new QueryError("Only upsert() and upsertMany() take `update`.", { model: model.name });
  }
  switch (onConflict) {
    case "ignore":
    case "replace":
    case "merge":
      return { action: onConflict, on, updatesNext };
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
  if (isHooked(scope, model)) {
    const into: RawRow[] = [];
    await sendRows(scope, model, [row], { into }).catch(async (error: unknown) => {
      throw await failed(scope, error, options);
    });
    return model.mapRows(into)[0] ?? null;
  }
  if (row.doubt) await refuseLookalikes(scope.onPrimary(), model, [row.doubt]);
  if (row.misleading) await refuseMisleadingRows(scope.onPrimary(), model, [row]);
  if (row.references) await vetReferences(scope, model, row);
  if (mayLoseJson(model, row)) await keepUnseenJsonOfRows(scope, model, [row]);
  let raws;
  try {
    const advancing = advanceCounter(scope, model, [row.values]);
    if (advancing) await advancing;
    raws = sendGroup(scope, model, [row], true) as MaybePromise<RawRow[]>;
    if (raws instanceof Promise) raws = await raws;
  } catch (error) {
    throw await failed(scope, await explainWriteError(scope, model, [row.values], error), options);
  }
  if (raws.length === 0) raws = (await settleShortfall(scope, model, [row], raws)) as RawRow[];
  return model.mapRows(raws)[0] ?? null;
}

export function assertRows(model: Model, given: unknown): void {
  if (typeof given === "object" && given !== null && Symbol.iterator in given) return;
  throw model.invalid([], `rows must be an array, not ${kindOf(given)}`);
}

export async function insertMany(
  scope: Scope,
  model: Model,
  given: Iterable<unknown>,
  options: WriteOptions = {},
): Promise<Row[]> {
  assertRows(model, given);
  const resolution = resolutionOf(model, options);
  const rows = Array.from(given, (row, at) =>
    readNewRow(scope.session, model, row, resolution, at),
  );
  return insertChecked(scope, model, rows, options);
}

export async function insertChecked(
  scope: Scope,
  model: Model,
  rows: readonly NewRow[],
  options: WriteOptions,
): Promise<Row[]> {
  if (rows.length === 0) return [];
  let stored: RawRow[] = [];
  let failure: unknown;
  async function send(inner: Scope): Promise<void> {
    const keepEarlier = options.onConflict === "fail";
    try {
      await sendRows(inner, model, rows, { into: (stored = []), oneByOne: keepEarlier });
    } catch (error) {
      if (!keepEarlier || !isConstraintError(error)) throw error;
      failure = error;
    }
  }
  try {
    const mayRetry = rows[0]!.conflict && !scope.current();
    await (mayRetry
      ? scope.transaction(send, { retries: DEADLOCK_RETRIES })
      : scope.atomically(send));
  } catch (error) {
    throw await failed(scope, error, options);
  }
  if (failure) throw failure;
  return model.mapRows(stored);
}

export interface Sending {
  /** Where the stored rows go, in the order of those given. Without it they are not read back. */
  readonly into?: RawRow[];
  readonly oneByOne?: boolean;
  /** The rows have one shape, do not clash with each other, and fit in one statement. */
  readonly together?: boolean;
}

/** Inside a transaction. Gives the number of rows stored. */
export function sendRows(
  scope: Scope,
  model: Model,
  given: readonly NewRow[],
  sending: Sending,
): Promise<number> {
  return (isHooked(scope, model) ? sendForHooks : sendGroups)(scope, model, given, sending);
}

/** What the hooks are told of is undone by itself if one throws, whatever the caller then keeps. */
async function sendForHooks(
  scope: Scope,
  model: Model,
  given: readonly NewRow[],
  { into, oneByOne, together = false }: Sending,
): Promise<number> {
  let total = 0;
  for (const rows of oneByOne ? inGroups(given, 1) : [given]) {
    const stored = await atomically(scope, async (inner) => {
      const raws: RawRow[] = [];
      await sendGroups(inner, model, rows, { into: raws, together });
      await runHooks(inner, model, rows[0]?.conflict?.updates ? "upsert" : "insert", raws);
      return raws;
    });
    for (const raw of stored) into?.push(raw);
    total += stored.length;
  }
  return total;
}

async function sendGroups(
  scope: Scope,
  model: Model,
  given: readonly NewRow[],
  { into, oneByOne = false, together = false }: Sending,
): Promise<number> {
  if (given.some(({ doubt }) => doubt)) {
    await refuseLookalikes(
      scope,
      model,
      given.map(({ doubt }) => doubt),
    );
  }
  if (given.some(({ misleading }) => misleading)) await refuseMisleadingRows(scope, model, given);
  for (const row of given) if (row.references) await vetReferences(scope, model, row);
  const risky = given.filter((row) => mayLoseJson(model, row));
  if (risky.length > 0) await keepUnseenJsonOfRows(scope, model, risky);
  const hasRivals = model.dialect.writeLock && given[0]?.conflict?.updates;
  const { rows, keys }: Arrangement = hasRivals
    ? await arrange(scope, model, given)
    : { rows: given };
  let total = 0;
  const limit = oneByOne ? 1 : groupLimit(model, into !== undefined);
  for (const group of together ? [rows] : statementGroups(model, rows, limit, keys)) {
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
    if (countOf(result) < group.length) result = await settleShortfall(scope, model, group, result);
    if (typeof result !== "number") into?.push(...result);
    total += countOf(result);
  }
  if (into && rows !== given) {
    const stored = new Map(rows.map((row, at) => [row, into[at] as RawRow]));
    given.forEach((row, at) => (into[at] = stored.get(row) as RawRow));
  }
  return total;
}

async function vetReferences(scope: Scope, model: Model, row: NewRow): Promise<void> {
  const unique = row.conflict!.target!;
  if (!keyOf(row, model.columnsOf(unique.columns))) return;
  const target = rivalsTarget(model, unique, [row]);
  await refuseAmbiguousReferences(scope, model, target, row.references!, row.values);
}

/** The stored rows, or their number where they are not read back. */
type Sent = RawRow[] | number;

function countOf(sent: Sent): number {
  return typeof sent === "number" ? sent : sent.length;
}

function sendGroup(
  scope: Scope,
  model: Model,
  group: readonly NewRow[],
  returning: boolean,
  isRetry = false,
): MaybePromise<Sent> {
  const writer = writerOf(model);
  if (writer)
    return returning ? writer.insert(scope, model, group) : writer.load(scope, model, group);
  const first = group[0] as NewRow;
  const { statement, columns } = insertPlan(model, first, group.length, returning);
  const parameters: unknown[] = [];
  for (const { values } of group) parametersOf(columns, values, parameters);
  const sent = returning ? scope.rows(statement, parameters) : scope.run(statement, parameters);
  if (!first.conflict || !(sent instanceof Promise)) return sent;
  return sent.catch(async (error: DataError): Promise<Sent> => {
    if (!isRetry && mayHaveMetRival(model, first, error)) {
      return sendGroup(scope, model, group, returning, true);
    }
    // A column has rounded two keys to one.
    if (group.length === 1 || !model.dialect.classify(error.cause).repeatsRow) throw error;
    const each: Sent[] = [];
    for (const row of group) each.push(await sendGroup(scope, model, [row], returning));
    return returning
      ? (each as RawRow[][]).flat()
      : each.reduce<number>((sum, one) => sum + countOf(one), 0);
  });
}

/** For a statement that neither inserted nor updated some of its rows. */
async function settleShortfall(
  scope: Scope,
  model: Model,
  group: readonly NewRow[],
  sent: Sent,
): Promise<Sent> {
  const { conflict } = group[0] as NewRow;
  if (conflict?.checksVersion) throw staleRow(model);
  if (conflict && !conflict.updates) return sent;
  // A trigger may have stored them elsewhere, which the database does not count.
  scope.changed({ table: model.table, operation: conflict ? "upsert" : "insert" });
  return typeof sent === "number" ? sent : findUnreturned(scope, model, group);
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

export function staleRow({ name, version }: Model): ConflictError {
  return new ConflictError(`This ${name} has changed since it was read. Read it again.`, {
    model: name,
    fields: version ? [version.name] : [],
  });
}
