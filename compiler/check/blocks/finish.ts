// The rules that wait until every reference is known.
import {
  columnOf,
  condition,
  liveRowCondition,
  partColumns,
} from "../../schema/expression-tools.js";
import { append } from "../../util/collections.js";
import type { Block, ForeignKeyDraft, IndexDraft, ModelBlock } from "../state/block.js";
import { seeAlso, type Claimant } from "../state/context.js";
import { checkTargets } from "../targets.js";
import { needsValue } from "../values/objects.js";
import { areColumnsOf, ascending } from "./indexes.js";
import { checkDocumentSizes } from "./type-size.js";

export function finishModels(models: ReadonlyMap<string, ModelBlock>): void {
  const incoming = new Map<string, ForeignKeyDraft[]>();
  for (const { foreignKeys } of models.values()) {
    for (const foreignKey of foreignKeys) append(incoming, foreignKey.target, foreignKey);
  }
  for (const model of models.values()) {
    checkRedundantIndexes(model);
    applySoftDelete(model, incoming.get(model.name) ?? [], models);
    addReferenceIndexes(model);
    checkColumnCount(model);
    checkDocumentSizes(model);
    if (model.node.kind === "single") checkSingle(model);
    else checkNotEmpty(model);
  }
}

function checkRedundantIndexes({ context, indexes, key }: ModelBlock): void {
  const shapeOf = (index: Pick<IndexDraft, "parts" | "where" | "method" | "operators">): string =>
    JSON.stringify([index.parts, index.where, index.method, index.operators]);
  const seen = new Map<string, Claimant>();
  if (key) {
    const parts = key.fields.map(columnOf).map(ascending);
    seen.set(shapeOf({ parts }), { name: "the key", location: key.location });
  }
  // Of a unique and a plain index, the plain one can go.
  for (const index of indexes.toSorted((a, b) => Number(b.unique) - Number(a.unique))) {
    const shape = shapeOf(index);
    const twin = seen.get(shape);
    const { location } = index;
    if (twin)
      context.report("redundant-index", location, { other: twin.name }, seeAlso(twin.location));
    else seen.set(shape, { name: "another index", location });
  }
}

/** A deleted row gives up its unique values, except those that a foreign key points at. */
function applySoftDelete(
  model: ModelBlock,
  incoming: readonly ForeignKeyDraft[],
  models: ReadonlyMap<string, ModelBlock>,
): void {
  if (!model.softDelete) return;
  const live = liveRowCondition(columnOf(model.softDelete));
  for (const index of model.indexes.filter(({ unique }) => unique)) {
    if (index.where) index.where = condition("and", index.where, live);
    else if (!incoming.some(({ targetFields }) => areColumnsOf(partColumns(index), targetFields))) {
      index.where = live;
      index.amongLiveRows = true;
    }
  }
  const followsParent = model.foreignKeys.some(
    ({ onDelete, target }) => onDelete === "cascade" && models.get(target)?.softDelete,
  );
  if (followsParent) model.cascadeMark = "dsm_cascaded";
}

function addReferenceIndexes({ foreignKeys, indexes, key }: ModelBlock): void {
  const whole = indexes.filter(({ where, method }) => !where && !method).map(partColumns);
  if (key) whole.push(key.fields.map(({ column }) => column));
  // A longer index may serve a shorter reference too.
  const longestFirst = foreignKeys.toSorted((a, b) => b.fields.length - a.fields.length);
  for (const { fields, reference, location } of longestFirst) {
    if (reference.attribute.arguments.bool("index") === false) continue;
    if (whole.some((columns) => areColumnsOf(columns.slice(0, fields.length), fields))) continue;
    const words = fields.map(({ column }) => column);
    const parts = fields.map(columnOf).map(ascending);
    indexes.push({ name: "", naming: { words }, location, unique: false, parts });
    whole.push(words);
  }
}

function checkColumnCount({ context, node, columns, cascadeMark }: ModelBlock): void {
  const count = columns.length + (node.kind === "single" || cascadeMark ? 1 : 0);
  checkTargets(
    context,
    node.name,
    ({ maxColumns: limit }) => count > limit && `cannot hold a table of ${count} columns`,
    "Split the model, or keep nested values in one column with `json<T>`.",
  );
}

function checkSingle(model: ModelBlock): void {
  for (const field of model.fields.filter((each) => needsValue(each, model))) {
    model.context.report("single-needs-default", field.location, {
      field: field.name,
      model: model.name,
    });
  }
}

/** A model with a key has a column, and one that lacks a key has been told so. */
export function checkNotEmpty(block: Block): void {
  const { context, node, name, attributes } = block;
  if (node.kind === "model" && !attributes.has("@@keyless")) return;
  if (node.broken || block.brokenNames.size > 0) return;
  const hasEmbedded = block.fields.some(({ kind }) => kind === "embedded");
  if (hasEmbedded || block.columns.some(({ computed }) => !computed)) return;
  context.report("empty-declaration", node.name, { name, needs: "stored field" });
}
