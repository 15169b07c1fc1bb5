// An upsert with its own `update` updates, or else inserts, and starts again where another caller has
// inserted the row in between. Only one of the steps writes, so they need no transaction around them.
import type { Model } from "../../catalog/model.js";
import { QueryError } from "../../errors.js";
import type { Scope } from "../../session/scope.js";
import { refuseForeignOptions } from "../../statements/arguments.js";
import { valueAt } from "../../statements/relation-conditions.js";
import { newState, type QueryState } from "../../statements/state.js";
import type { Row } from "../../util/objects.js";
import { assertRows, type WriteOptions } from "../insert.js";
import { atomically } from "../locked-rows.js";
import { updateUnique } from "../returning.js";
import { skippedWrite } from "../skipped.js";
import { readPatch } from "../update.js";
import { insertTree, insertTrees, updateUniqueTree } from "./index.js";
import { Path } from "./path.js";
import { isNested, TreeReader } from "./read-tree.js";
import { objectOf } from "./stored.js";
import { isReference, type NewNode } from "./tree.js";

/** Each further one needs a rival to have inserted the row, and another to have deleted it. */
const ATTEMPTS = 10;

export interface UpsertRequest {
  readonly on?: readonly string[] | undefined;
  readonly update?: unknown;
}

export function upsertOne(
  scope: Scope,
  model: Model,
  given: unknown,
  options: UpsertRequest | undefined,
): Promise<Row> {
  if (options?.update !== undefined) return upsertUpdating(scope, model, given, options);
  return insertTree(scope, model, given, merging(options)) as Promise<Row>;
}

async function upsertUpdating(
  scope: Scope,
  model: Model,
  given: unknown,
  options: UpsertRequest,
): Promise<Row> {
  refuseForeignOptions(model, options);
  return prepare(scope, model, given, options)(scope);
}

function merging(options: UpsertRequest | undefined): WriteOptions {
  return { ...options, onConflict: "merge" };
}

export async function upsertMany(
  scope: Scope,
  model: Model,
  given: Iterable<unknown>,
  options: UpsertRequest = {},
): Promise<Row[]> {
  if (options.update === undefined) return insertTrees(scope, model, given, merging(options));
  refuseForeignOptions(model, options);
  assertRows(model, given);
  const upserts = Array.from(given, (row, at) => prepare(scope, model, row, options, at));
  return atomically(scope, async (inner) => {
    const stored: Row[] = [];
    for (const upsert of upserts) stored.push(await upsert(inner));
    return stored;
  });
}

/** Checks the row and the update, though only one of them will be written. */
function prepare(
  { session }: Scope,
  model: Model,
  given: unknown,
  { on, update }: UpsertRequest,
  position?: number,
): (scope: Scope) => Promise<Row> {
  const reader = new TreeReader(session);
  const resolution = { action: "merge", on } as const;
  const node = reader.node(model, given, new Path(model.name, position), { resolution });
  const { fields } = reader.split(model, update, new Path(model.name), "update");
  const { expectedVersion = model.version && valueAt(given, model.version.path) } = readPatch(
    model,
    fields,
  );
  const version = model.version && { [model.version.name]: expectedVersion };
  // A source of many rows may reuse one object.
  const row = { ...(given as Row) };
  const unique = node.row.conflict!.target!;
  const filter = rivalFilter(model, row, node);
  if (!filter) return (scope) => insertTree(scope, model, row, undefined) as Promise<Row>;

  const names = model.columnsOf(unique.columns).map(({ name }) => name);
  const yielding = { onConflict: "ignore", on: names, updatesNext: true } as const;
  const patch = { ...(update as Row), ...version };
  return async (scope) => {
    const live = { ...newState(scope, model), filters: [filter] };
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      let stored = await updateUniqueTree(live, patch);
      stored ??= await insertTree(scope, model, row, yielding);
      if (model.softDelete && !unique.amongLiveRows) stored ??= await revive(live, patch);
      if (stored) return stored;
    }
    throw skippedWrite(model);
  };
}

/** Updates the row if it is soft-deleted, and brings it back. */
function revive(live: QueryState, patch: Row): Promise<Row | null> {
  const { model } = live;
  const only = (relations: boolean): Row =>
    Object.fromEntries(
      Object.entries(patch).filter(([name]) => !!model.relation(name) === relations),
    );
  return atomically(live.scope, async (scope) => {
    const revival = { ...readPatch(model, only(false)), isEmpty: false, revives: true };
    const row = await updateUnique({ ...live, scope, visibility: "deleted" }, revival);
    if (!row || !isNested(model, patch)) return row;
    const filters = [
      objectOf(
        model.key,
        model.key.map(({ path }) => valueAt(row, path)),
      ),
    ];
    return updateUniqueTree({ ...live, scope, filters }, only(true));
  });
}

/** For the stored row that the given one stands for. A null and a new id stand for none. */
function rivalFilter(model: Model, given: Row, { row, writes }: NewNode): Row | undefined {
  const columns = model.columnsOf(row.conflict!.target!.columns);
  const linked = writes.filter(isReference).flatMap(({ relation }) => relation.from);
  const values = [];
  for (const column of columns) {
    const parameter = row.values[column.index];
    if (linked.includes(column) || (parameter === undefined && column !== model.auto)) {
      const message = `An upsert with \`update\` matches by ${column.name}, so the row must give it as a value.`;
      throw new QueryError(message, { model: model.name, fields: [column.name] });
    }
    if (parameter == null) return undefined;
    values.push(valueAt(given, column.path) ?? column.decode(parameter));
  }
  return objectOf(columns, values);
}
