// The one row that an update or an upsert is about. It takes the ordinary write, in a transaction
// with the writes to its relations.
import type { Column } from "../../catalog/column.js";
import type { Model } from "../../catalog/model.js";
import { SerializationError } from "../../errors.js";
import { findRow } from "../../read/find.js";
import { severalRows } from "../../read/unique.js";
import type { Scope } from "../../session/scope.js";
import { partOf } from "../../statements/key.js";
import { valueAt } from "../../statements/relation-conditions.js";
import type { QueryState } from "../../statements/state.js";
import type { Row } from "../../util/objects.js";
import { lockRows } from "../locked-rows.js";
import { DEADLOCK_RETRIES } from "../rivals.js";
import { changeStamps } from "../stamps.js";
import { keyTarget, queryTarget } from "../target.js";
import { updateRow } from "../update.js";
import { disagrees } from "./draft.js";
import { changeLinked } from "./links.js";
import { Path } from "./path.js";
import { TreeReader, type Split } from "./read-tree.js";
import { objectOf, referredBy, spell, type Stored } from "./stored.js";
import { isReference, optionalColumns } from "./tree.js";
import { referredRows, writeRelated } from "./write-tree.js";

const BUSY = { startsAtOnce: true };
const NO_ROW = new Error("The row was not written, so neither are its relations.");

/** Undoes `work` where it gives null. In a transaction of its own, a deadlock starts it again. */
export async function allOrNothing<T>(
  scope: Scope,
  work: (scope: Scope) => Promise<T | null>,
): Promise<T | null> {
  const attempt = (inner: Scope): Promise<T> => work(inner).then(orUndo);
  try {
    return await scope.atomically(attempt, BUSY).catch((error: unknown) => {
      if (!(error instanceof SerializationError) || scope.current()) throw error;
      return scope.transaction(attempt, { retries: DEADLOCK_RETRIES });
    });
  } catch (error) {
    if (error === NO_ROW) return null;
    throw error;
  }
}

function orUndo<T>(result: T | null): T {
  if (result === null) throw NO_ROW;
  return result;
}

/** `send` writes the row's own fields, among them those that its references have come to. */
export async function writeRoot(
  scope: Scope,
  { fields, writes }: Split,
  isNew: boolean,
  send: (fields: Row) => Promise<Row | null>,
): Promise<Row | null> {
  let own = fields as Row;
  const references = writes.filter(isReference);
  for (const write of references) {
    const { kind, relation, items, path } = write;
    if (kind === "updateLinked") continue;
    const columns = items.length > 0 ? relation.from : optionalColumns(relation);
    const [target] = items.length > 0 ? await referredRows(scope, [write]) : [];
    const values = target ? referredBy(target, relation.to, path) : columns.map(() => null);
    columns.forEach((column, at) => {
      const given = valueAt(own, column.path);
      if (given != null && spell([column], [given]) !== spell([column], [values[at]])) {
        throw disagrees(column, path);
      }
    });
    own = objectOf(columns, values, own);
  }
  const row = await send(own);
  if (!row) return null;
  const parent = storedRow(row);
  for (const write of references) {
    if (write.kind === "updateLinked") await changeLinked(scope, write, parent);
  }
  const jobs = writes.filter((write) => !isReference(write)).map((write) => ({ write, parent }));
  await writeRelated(scope, jobs, isNew);
  return row;
}

export async function updateRoot(outer: QueryState, key: unknown, patch: Row): Promise<Row | null> {
  const { model, visibility } = outer;
  const root = new TreeReader(outer.scope.session).split(
    model,
    patch,
    new Path(model.name),
    "update",
  );
  if (root.writes.length === 0) return updateRow(outer, key, root.fields);
  const dropped = root.writes.filter((each) => isReference(each) && each.kind === "deleteLinked");
  return allOrNothing(outer.scope, async (scope) => {
    const state = { ...outer, scope };
    await lock(state, key);
    const before = dropped.length > 0 ? await findRow(scope, model, visibility, key) : null;
    const row = await writeRoot(scope, root, false, (fields) =>
      updateRow(state, key, asChange(model, key, fields)),
    );
    if (!row || !before) return row;
    for (const write of dropped) await changeLinked(scope, write, storedRow(before));
    return row;
  });
}

/** Callers that change the links of one row take turns, so that `setLinks` leaves one caller's list. */
async function lock({ scope, model, visibility }: QueryState, key: unknown): Promise<void> {
  if (model.dialect.writeLock) await lockRows(scope, model, keyTarget(model, key, visibility), []);
}

export function updateUniqueRoot(state: QueryState, patch: Row): Promise<Row | null> {
  const { model } = state;
  return allOrNothing(state.scope, async (scope) => {
    const raws = await lockRows(scope, model, queryTarget(state, "filtered"), model.columns);
    const [row, another] = model.mapRows(raws);
    if (another) throw severalRows(model);
    if (!row) return null;
    const key = model.key.length === 1 ? valueAt(row, model.key[0]!.path) : row;
    return updateRoot({ ...state, scope }, key, patch);
  });
}

/** A write to a row's relations moves its version and audit fields too, as giving its key back does. */
function asChange(model: Model, key: unknown, fields: Row): Row {
  const { version, key: columns } = model;
  const isEmpty = Object.keys(fields).every(
    (name) => fields[name] === undefined || name === version?.name,
  );
  if (!isEmpty || (!version && changeStamps(model).length === 0)) return fields;
  const column = columns.find(isSettable);
  if (!column) return fields;
  return objectOf([column], [columns.length === 1 ? key : partOf(key as Row, column)], fields);
}

function isSettable({ managed, definition }: Column): boolean {
  return !managed && definition.generated !== "always";
}

function storedRow(row: Row): Stored {
  return ({ path }) => valueAt(row, path);
}
