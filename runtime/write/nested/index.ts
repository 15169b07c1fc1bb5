// The writes that may reach into relations. A row that names none goes straight to `write/`.
import type { Model } from "../../catalog/model.js";
import { QueryError } from "../../errors.js";
import { vetUnique } from "../../read/unique.js";
import type { Scope } from "../../session/scope.js";
import type { QueryState } from "../../statements/state.js";
import type { Row } from "../../util/objects.js";
import {
  failed,
  insertChecked,
  insertMany,
  insertOne,
  resolutionOf,
  type WriteOptions,
} from "../insert.js";
import { readNewRow } from "../new-row.js";
import { updateUnique } from "../returning.js";
import { readPatch, updateRow } from "../update.js";
import { draftOf } from "./draft.js";
import { Path } from "./path.js";
import { isNested, TreeReader } from "./read-tree.js";
import { allOrNothing, updateRoot, updateUniqueRoot, writeRoot } from "./root.js";
import type { NewNode } from "./tree.js";
import { insertDrafts } from "./write-tree.js";

export function insertTree(
  scope: Scope,
  model: Model,
  given: unknown,
  options: WriteOptions | undefined,
): Promise<Row | null> {
  return isNested(model, given)
    ? insertNested(scope, model, given, options)
    : insertOne(scope, model, given, options);
}

async function insertNested(
  scope: Scope,
  model: Model,
  given: Row,
  options: WriteOptions | undefined,
): Promise<Row | null> {
  const action = options ? resolutionOf(model, options).action : "error";
  const [reader, path] = [new TreeReader(scope.session), new Path(model.name)];
  if (action === "error") {
    return (await insertNodes(scope, model, [reader.node(model, given, path)], options))[0]!;
  }
  const isNew = action === "ignore";
  const root = reader.split(model, given, path, isNew ? "insert" : "upsert");
  return allOrNothing(scope, (inner) =>
    writeRoot(inner, root, isNew, (fields) => insertOne(inner, model, fields, options)),
  );
}

export async function insertTrees(
  scope: Scope,
  model: Model,
  given: Iterable<unknown>,
  options: WriteOptions = {},
): Promise<Row[]> {
  const isIterable = typeof given === "object" && given !== null && Symbol.iterator in given;
  if (!isIterable) return insertMany(scope, model, given, options);
  const resolution = resolutionOf(model, options);
  const reader = new TreeReader(scope.session);
  // Each row is checked as it arrives, since a source may reuse one object for all of them.
  const nodes: NewNode[] = [];
  const rows = Array.from(given, (row, at) => {
    if (!isNested(model, row)) return readNewRow(scope.session, model, row, resolution, at);
    const node = reader.node(model, row, new Path(model.name, at), { resolution });
    if (node.writes.length > 0) nodes[at] = node;
    return node.row;
  });
  if (nodes.length === 0) return insertChecked(scope, model, rows, options);
  if (resolution.action !== "error" || options.onConflict === "fail") {
    const message =
      "Many rows with nested writes are all inserted, or none is. To pass over, replace or upsert " +
      "such rows, write each by itself, in a transaction.";
    throw new QueryError(message, { model: model.name });
  }
  const all = rows.map(
    (row, at) => nodes[at] ?? { path: new Path(model.name, at), row, writes: [] },
  );
  return insertNodes(scope, model, all, options);
}

async function insertNodes(
  scope: Scope,
  model: Model,
  nodes: readonly NewNode[],
  options: WriteOptions | undefined,
): Promise<Row[]> {
  try {
    const raws = await allOrNothing(scope, (inner) =>
      insertDrafts(
        inner,
        model,
        nodes.map((node) => draftOf(node)),
        model.columns,
      ),
    );
    return model.mapRows(raws!);
  } catch (error) {
    throw await failed(scope, error, options);
  }
}

export function updateTree(state: QueryState, key: unknown, patch: unknown): Promise<Row | null> {
  return isNested(state.model, patch)
    ? updateRoot(state, key, patch)
    : updateRow(state, key, patch);
}

/** For a query of `uniqueState`. */
export async function updateUniqueTree(state: QueryState, patch: unknown): Promise<Row | null> {
  const vetting = vetUnique({ ...state, scope: state.scope.onPrimary() });
  if (vetting) await vetting;
  return isNested(state.model, patch)
    ? updateUniqueRoot(state, patch)
    : updateUnique(state, readPatch(state.model, patch));
}
