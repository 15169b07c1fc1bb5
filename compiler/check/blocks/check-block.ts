import type { ast } from "../../../grammar/index.js";
import { readAttributes } from "../attributes/read-attributes.js";
import { readWas, type EarlierNames } from "../attributes/renames.js";
import { findColumn } from "../find-field.js";
import { claimTable } from "../naming/database-names.js";
import type { Block, ModelBlock } from "../state/block.js";
import type { Declaration } from "../state/context.js";
import { readStore } from "../stores.js";
import { pathOf } from "../words.js";
import { checkColumnNames } from "./column-names.js";
import { readFields } from "./fields.js";
import { readIndexes } from "./indexes.js";
import { readKey } from "./keys.js";
import { readLifecycle } from "./lifecycle.js";
import { readReferences } from "./read-references.js";
import { readChecks, readFieldExpressions } from "./row-expressions.js";
import { checkSearch } from "./search.js";

const COLUMN_ATTRIBUTES = /^@@?(unique|index|references|check|computed|encrypted|backfill)$/;

/** Checks a `type` on first use, so that declarations may come in any order. */
export function checkObjectType(declaration: Declaration<ast.ModelDeclaration>): Block {
  const { blocks, openTypes } = declaration.context.project;
  const known = blocks.get(declaration.declared.name);
  if (known) return known;
  const block = openBlock(declaration);
  openTypes.push(block.name);
  readFields(block, checkObjectType);
  readConstraints(block);
  openTypes.pop();
  noteNeedForColumns(block);
  blocks.set(block.name, block);
  return block;
}

/** All of a model that does not depend on other models. */
export function checkModel(
  declaration: Declaration<ast.ModelDeclaration>,
  earlierModels: EarlierNames,
): ModelBlock {
  const opened = openBlock(declaration);
  const { context, attributes, name } = opened;
  const block: ModelBlock = {
    foreignKeys: [],
    relations: [],
    ...opened,
    ...claimTable(declaration, attributes),
    ...readWas(context, attributes, name, earlierModels),
    ...readStore(context, attributes),
  };
  readFields(block, checkObjectType);
  readModelAttributes(block);
  context.project.blocks.set(name, block);
  return block;
}

/** By itself a mixin has only its fields to answer for: its attributes may name those of its users. */
export function checkMixin(declaration: Declaration<ast.ModelDeclaration>): void {
  const { node, context, declared } = declaration;
  const block: ModelBlock = {
    foreignKeys: [],
    relations: [],
    table: "",
    repository: "",
    ...openBlock(declaration),
  };
  readFields(block, checkObjectType);
  for (const { name } of node.queries)
    context.report("misplaced-query", name, { owner: declared.name, kind: "mixin" });
  // Read all the same, so that the editor knows the names in a mixin that nothing uses yet.
  const { diagnostics } = context.project;
  const count = diagnostics.length;
  readModelAttributes(block);
  diagnostics.length = count;
}

function readModelAttributes(block: ModelBlock): void {
  const { context, attributes } = block;
  readLifecycle(block);
  readConstraints(block);
  readKey(block);
  block.search = checkSearch(block);
  const title = attributes.argument("@@title");
  const titleField = title && findColumn(block, pathOf(title)!, "a title");
  if (titleField?.secret) {
    context.report("unusable-field", title!, {
      field: titleField.name,
      is: "secret",
      use: "a title",
    });
  } else if (titleField) block.title = titleField;
}

function openBlock(declaration: Declaration<ast.ModelDeclaration>): Block {
  const { context, node, declared } = declaration;
  const place = { subject: "block", block: node.kind, owner: declared.name } as const;
  const attributes = readAttributes(context, node.attributes, place);
  return {
    name: declared.name,
    ...declaration,
    attributes,
    scope: new Map(),
    brokenNames: new Set(),
    failed: new Set(attributes.failed),
    fields: [],
    columns: [],
    written: [],
    relationFields: [],
    indexes: [],
    checks: [],
    references: [],
  };
}

function readConstraints(block: Block): void {
  checkColumnNames(block);
  readFieldExpressions(block);
  readReferences(block);
  readChecks(block);
  readIndexes(block);
}

function noteNeedForColumns(block: Block): void {
  const { context, written, attributes } = block;
  const all = [...written.flatMap((field) => field.attributes.list), ...attributes.list];
  const found = all.find(({ spec }) => COLUMN_ATTRIBUTES.test(spec.name));
  const sqlDefault = block.columns.find((column) => column.default?.kind === "sql");
  if (found) block.needsColumns = { name: found.spec.name, location: context.at(found.head) };
  else if (sqlDefault) block.needsColumns = { name: "sql(...)", location: sqlDefault.location };
}
