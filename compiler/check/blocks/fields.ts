import type { ast } from "../../../grammar/index.js";
import type { Field, FormHints } from "../../schema/schema.js";
import { readAttributes } from "../attributes/read-attributes.js";
import { readWas, type EarlierNames } from "../attributes/renames.js";
import type { Subject } from "../language/index.js";
import { declareName } from "../names.js";
import type { Attributes } from "../state/attributes.js";
import { addField, type Block, type FieldSource } from "../state/block.js";
import { refuseObjectList, resolveType, type ResolvedType } from "../type-references.js";
import { readColumn } from "./columns.js";
import { readEmbedded, type CheckType } from "./embedded.js";
import { dropUnsuited } from "./suited-attributes.js";

export function readFields(block: Block, checkType: CheckType): void {
  const earlier: EarlierNames = new Map();
  for (const node of block.node.fields) {
    if (declareName(block.context, block.scope, node.name, `\`${block.name}\``)) {
      readField(block, node, earlier, checkType);
    } else markFailed(block, node);
  }
}

function readField(
  block: Block,
  node: ast.Field,
  earlier: EarlierNames,
  checkType: CheckType,
): void {
  const { context } = block;
  const declared = context.declared(node);
  const resolved = resolveFieldType(block, node);
  const subject = resolved && subjectOf(node, resolved);
  const kind = subject === "relation" ? "relation" : "field";
  if (!block.inherited?.has(node))
    context.project.symbols.define(kind, declared, { owner: block.symbol });
  const place = { subject, block: block.node.kind, owner: declared.name, field: node };
  const attributes = readAttributes(context, node.attributes, place);
  if (resolved?.kind === "value") dropUnsuited(context, attributes, node, resolved);
  for (const name of attributes.failed) block.failed.add(name);
  if (subject && subject !== "column" && node.default) {
    const first = subject === "relation" ? "a relation" : `an ${subject} field`;
    context.conflict(node.default, first, "A default");
  }
  if (resolved?.kind === "model") {
    block.relationFields.push({ node, attributes, declared, target: resolved.name });
    return;
  }
  const basics = {
    path: [declared.name],
    ...declared,
    optional: node.type.optional,
    ...readWas(context, attributes, declared.name, earlier),
    form: formHints(attributes),
  };
  const field = resolved && makeField(block, { node, attributes, basics }, resolved, checkType);
  if (!field) {
    block.brokenNames.add(declared.name);
    return markFailed(block, node);
  }
  addField(block, field);
  if (field.kind !== "ignored") block.written.push({ node, attributes, field });
}

function resolveFieldType(block: Block, { type }: ast.Field): ResolvedType | undefined {
  const resolved = resolveType(block.context, type, block.node.kind === "type");
  if (resolved?.kind === "object" && type.list) return refuseObjectList(block.context, type);
  if (resolved?.kind === "model" && block.node.kind === "type") {
    return block.context.report("invalid-type", type, {
      problem: `A \`type\` cannot hold the model \`${resolved.name}\``,
      remedy: `Hold its key instead, with \`@references(${resolved.name})\`.`,
    });
  }
  return resolved;
}

function subjectOf(node: ast.Field, { kind }: ResolvedType): Subject {
  if (kind === "model") return "relation";
  if (isIgnored(node)) return "ignored";
  return kind === "object" ? "embedded" : "column";
}

function isIgnored(node: ast.Field): boolean {
  return node.attributes.some(({ name }) => name.text === "ignore");
}

function makeField(
  block: Block,
  source: FieldSource,
  resolved: Exclude<ResolvedType, { kind: "model" }>,
  checkType: CheckType,
): Field | undefined {
  if (isIgnored(source.node)) {
    const stored = resolved.kind === "value" ? resolved : { type: resolved };
    return { ...source.basics, ...stored, kind: "ignored" };
  }
  return resolved.kind === "value"
    ? readColumn(block.context, source, resolved)
    : readEmbedded(block, source, resolved.name, checkType);
}

function markFailed(block: Block, node: ast.Field): void {
  for (const { name } of node.attributes) block.failed.add(`@${name.text}`);
}

export function formHints(attributes: Attributes): FormHints {
  const label = attributes.text("@label");
  return {
    ...(label !== undefined && { label }),
    ...(attributes.has("@multiline") && { multiline: true }),
    ...(attributes.has("@readonly") && { readonly: true }),
    ...(attributes.has("@hidden") && { hidden: true }),
  };
}
