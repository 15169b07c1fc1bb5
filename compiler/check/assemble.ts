// Drafts become the checked model, which holds no syntax and nothing of the checker's own.
import type { ForeignKey, Model, ObjectType } from "../schema/schema.js";
import { isEnforced, type Block, type ForeignKeyDraft, type ModelBlock } from "./state/block.js";

export function finalType({ declared, fields }: Block): ObjectType {
  return { ...declared, fields };
}

export function finalForeignKey(draft: ForeignKeyDraft): ForeignKey {
  const { name, fields, target, targetFields, onDelete, onUpdate, deferred } = draft;
  return { name, fields, target, targetFields, onDelete, onUpdate, deferred };
}

export function finalModel(block: ModelBlock): Model {
  const { table, repository, was, fields, columns, key, relations } = block;
  const { search, title, softDelete, cascadeMark, audit, version, store } = block;
  const enforced = block.foreignKeys.filter(({ reference }) => isEnforced(reference));
  const storeReferences = enforced
    .filter(({ spansStores }) => spansStores)
    .map(({ reference }) => reference.relation.name);
  return {
    kind: block.node.kind === "single" ? "single" : "model",
    ...block.declared,
    table,
    repository,
    ...(was !== undefined && { was }),
    fields,
    columns,
    ...(key && { key: { name: key.name, fields: key.fields } }),
    indexes: block.indexes.map(
      ({ name, unique, parts, where, method, operators, amongLiveRows }) => ({
        name,
        unique,
        parts,
        ...(where && { where }),
        ...(method && { method }),
        ...(operators && { operators }),
        ...(amongLiveRows && { amongLiveRows }),
      }),
    ),
    checks: block.checks.map(({ name, expression }) => ({ name, expression })),
    foreignKeys: enforced.filter(({ spansStores }) => !spansStores).map(finalForeignKey),
    ...(store !== undefined && { store }),
    ...(storeReferences.length > 0 && { storeReferences }),
    relations,
    ...(search && { search }),
    ...(title && { title }),
    ...(softDelete && { softDelete }),
    ...(cascadeMark && { cascadeMark }),
    ...(audit && { audit }),
    ...(version && { version }),
  };
}
