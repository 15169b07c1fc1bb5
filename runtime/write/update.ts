import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import { Input } from "../definitions/input.js";
import { QueryError } from "../errors.js";
import { aggregate, exists } from "../read/aggregate.js";
import { findRow } from "../read/find.js";
import type { Scope } from "../session/scope.js";
import { keyParameters, partOf, vetKey } from "../statements/key.js";
import { ne } from "../statements/operators.js";
import { valueAt } from "../statements/relation-conditions.js";
import { newState, type QueryState } from "../statements/state.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import { isRecord, type Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";
import { readingOf } from "../values/date-reading.js";
import { advanceCounter } from "./counter.js";
import { doubtfulReferences, refuseAmbiguousReferences } from "./doubtful-references.js";
import { fieldChange, type FieldChange } from "./field-change.js";
import { isHooked } from "./hooks.js";
import { staleRow } from "./insert.js";
import { explainWriteError } from "./missing-parent.js";
import { findByColumns, holds, skippedWrite } from "./skipped.js";
import { setMark } from "./soft-delete.js";
import { changeStamps } from "./stamps.js";
import { keyTarget, queryTarget, type Reach, type Target } from "./target.js";
import { keepUnseenJson } from "./unseen-json.js";
import { assignmentOf, updateReturning } from "./update-plan.js";
import { sendUpdate, type Sent } from "./send-update.js";
import type { Assignment } from "./writer.js";

/** A patch's `@version` is not a value to store, but the one that the row must still have. */
export interface Patch {
  readonly given: unknown;
  readonly values: unknown[];
  /** For the fields that were given an operator, which have no value. */
  readonly changes: readonly FieldChange[] | undefined;
  /** It also unmarks a soft-deleted row, as an upsert does. */
  readonly revives?: boolean;
  readonly isEmpty: boolean;
  readonly expectedVersion: unknown;
}

export function readPatch(model: Model, given: unknown): Patch {
  const input = new Input(model.layout, given, "patch");
  input.assertValid(model.name);
  const { values } = input;
  const expectedVersion = model.version && values[model.version.index];
  if (model.version) values[model.version.index] = undefined;
  const changes = input.operators?.map(({ column, node }) =>
    fieldChange(model, model.columns[column.index]!, node),
  );
  const isEmpty = !changes && values.every((value) => value === undefined);
  return { given, values, changes, expectedVersion, isEmpty };
}

/** Whether the patch gives an id that the row with `key` has already. */
function keepsId(state: QueryState, { values }: Patch, key: unknown): MaybePromise<boolean> {
  const { model } = state;
  const { auto } = model;
  if (!auto || values[auto.index] == null) return false;
  const parameters = keyParameters(model, key);
  const id = auto.encode(values[auto.index]);
  if (model.key.includes(auto)) return id === parameters[model.key.indexOf(auto)];
  if (!model.dialect.overridesCounter) return false;
  return findByColumns(state, [...model.key, auto], [...parameters, id]).then(Boolean);
}

/** The same for every row of a query. */
async function keepsIds(state: QueryState, given: unknown): Promise<boolean> {
  const { auto, dialect } = state.model;
  if (!auto || !dialect.overridesCounter) return false;
  const filters = [...state.filters, { [auto.name]: ne(valueAt(given, auto.path)) }];
  const scope = state.scope.onPrimary();
  return !(await exists({ ...state, scope, filters, offset: undefined, lock: undefined }));
}

/** An id that comes back unchanged is not written: its column may take no value but its counter's. */
function withoutId(model: Model, patch: Patch): Patch {
  const { values, changes } = patch;
  values[model.auto!.index] = undefined;
  const isEmpty =
    !changes &&
    !patch.revives &&
    values.every((value) => value === undefined) &&
    !model.version &&
    changeStamps(model).length === 0;
  return { ...patch, isEmpty };
}

/** A copy of the row has lost what the Dates of its key knew, and must not be taken for a new key. */
function keepKeyAsGiven({ key: columns }: Model, key: unknown, values: unknown[]): void {
  for (const column of columns) {
    const copy = values[column.index];
    if (!(copy instanceof Date) || readingOf(copy)) continue;
    const given = columns.length === 1 ? key : partOf(key as Row, column);
    if (given instanceof Date && given.getTime() === copy.getTime()) values[column.index] = given;
  }
}

/** For a single, `key` is ignored. */
export async function updateRow(
  state: QueryState,
  key: unknown,
  given: unknown,
): Promise<Row | null> {
  const { scope, model, visibility } = state;
  if (given === undefined) refuseOneArgument(model, key);
  const patch = readPatch(model, given);
  let isOwn = keepsId(state, patch, key);
  if (isOwn instanceof Promise) isOwn = await isOwn;
  const { values, changes, isEmpty, expectedVersion } = isOwn ? withoutId(model, patch) : patch;
  let assignment: Assignment | undefined;
  if (!isEmpty) {
    const target = keyTarget(model, key, visibility, expectedVersion);
    const vetting = vetKey(scope, model, key);
    if (vetting) await vetting;
    keepKeyAsGiven(model, key, values);
    const references = doubtfulReferences(model, model.columns, values);
    assignment = assignmentOf(scope, model, values, model.columns, undefined, changes);
    if (references) await refuseAmbiguousReferences(scope, model, target, references, values);
    const keeping = keepUnseenJson(scope, model, target, values);
    if (keeping) await keeping;
    let raws: MaybePromise<RawRow[]>;
    try {
      const advancing = advanceCounter(scope, model, [values]);
      if (advancing) await advancing;
      raws = sendToOne(scope, model, target, assignment, changes);
      if (raws instanceof Promise) raws = await raws;
    } catch (error) {
      throw await explainWriteError(scope, model, [values], error);
    }
    if (raws.length > 0) return model.mapRows(raws)[0] ?? null;
  }
  const row = await findRow(scope.onPrimary(), model, visibility, key);
  if (!row) return null;
  assertVersion(model, row, expectedVersion);
  return assignment ? updateLocked(state, key, assignment, patch) : row;
}

/** As Prisma has it. */
function refuseOneArgument(model: Model, key: unknown): void {
  if (!isRecord(key) || !Object.hasOwn(key, "data")) return;
  const message =
    "Write update(key, patch) or updateBy(unique, patch), not update({ where, data }).";
  throw new QueryError(message, { model: model.name });
}

function sendToOne(
  scope: Scope,
  model: Model,
  target: Target,
  assignment: Assignment,
  changes: Patch["changes"],
): MaybePromise<RawRow[]> {
  if (!changes && !isHooked(scope, model)) return updateReturning(scope, model, target, assignment);
  return sendUpdate(scope, model, target, assignment, changes).then(({ after }) => after);
}

/**
 * For a row that is there and was not updated. Either it has only just arrived, or a trigger has
 * skipped the update, and what that does a second time is undone.
 */
function updateLocked(
  { scope, model, visibility }: QueryState,
  key: unknown,
  assignment: Assignment,
  { changes, expectedVersion }: Patch,
): Promise<Row | null> {
  return scope.atomically(async (inner) => {
    const lock = { mode: "update", wait: "wait" } as const;
    const state = { ...newState(inner, model, visibility), lock };
    const raw = await findByColumns(state, model.key, keyParameters(model, key));
    if (!raw) return null;
    const [row] = model.mapRows([raw]) as [Row];
    assertVersion(model, row, expectedVersion);
    if (!changes && holds(raw, model.columns, assignment.values)) return row;
    const target = keyTarget(model, key, visibility);
    const [updated] = model.mapRows(await sendToOne(inner, model, target, assignment, changes));
    if (!updated) throw skippedWrite(model);
    return updated;
  });
}

function assertVersion(model: Model, row: Row, expected: unknown): void {
  if (!model.version || expected === undefined) return;
  if (row[model.version.name] !== expected) throw staleRow(model);
}

export async function updateRows(state: QueryState, given: unknown, reach: Reach): Promise<number> {
  const patch = readPatch(state.model, given);
  assertNoVersion(state.model, patch);
  const updated = await updateMatching(state, patch, reach, []);
  if (updated) return updated.count;
  const [totals] = await aggregate(state, [], { rows: { kind: "count", field: undefined } });
  return totals?.rows as number;
}

export function assertNoVersion(model: Model, { expectedVersion }: Patch): void {
  if (!model.version || expectedVersion === undefined) return;
  const { name } = model.version;
  const message = `To update only rows of one ${name}, put it in the filter and not in the patch.`;
  throw new QueryError(message, { model: model.name, fields: [name] });
}

/** `returns` are all of the columns, or none. Gives nothing for a patch that has nothing to write. */
export async function updateMatching(
  state: QueryState,
  patch: Patch,
  reach: Reach,
  returns: readonly Column[],
): Promise<Sent | undefined> {
  const { scope, model } = state;
  const target = queryTarget(state, reach);
  const mayKeepIds = model.auto && patch.values[model.auto.index] != null;
  const { values, changes, isEmpty } =
    mayKeepIds && (await keepsIds(state, patch.given)) ? withoutId(model, patch) : patch;
  if (isEmpty) return undefined;
  const references = doubtfulReferences(model, model.columns, values);
  const marking = patch.revives ? setMark(model, values, "restore") : undefined;
  const assignment = assignmentOf(scope, model, values, returns, marking, changes);
  if (references) await refuseAmbiguousReferences(scope, model, target, references, values);
  const keeping = keepUnseenJson(scope, model, target, values);
  if (keeping) await keeping;
  try {
    await advanceCounter(scope, model, [values]);
    return await sendUpdate(scope, model, target, assignment, changes);
  } catch (error) {
    throw await explainWriteError(scope, model, [values], error);
  }
}
