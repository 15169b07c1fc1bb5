import type { ast } from "../../../grammar/index.js";
import { suggest } from "../../diagnostics/index.js";
import type { ColumnField, EmbeddedField, Field } from "../../schema/schema.js";
import { findField } from "../find-field.js";
import type { Block } from "../state/block.js";
import type { Context } from "../state/context.js";
import { invalidValue } from "./invalid.js";

export interface ObjectShape {
  readonly block: Block;
  /** The block's fields, or one use's copy of them. */
  readonly fields: readonly Field[];
  readonly subject: string;
  /** Where missing fields are reported; the object itself by default. */
  readonly head?: ast.NodeBase;
}

export interface Member {
  readonly field: ColumnField | EmbeddedField;
  readonly value: ast.Expression;
}

/** Pairs the properties of `{ a: 1 }` with fields, and reports the unknown and the missing. */
export function readObject(
  context: Context,
  node: ast.Expression,
  { block, fields, subject, head = node }: ObjectShape,
): Member[] | undefined {
  if (node.kind !== "object") {
    return invalidValue(context, node, `${subject} must be an object, such as \`{ name: value }\``);
  }
  const members: Member[] = [];
  const given = new Set<string>();
  for (const { name, value } of node.properties) {
    if (given.has(name.text)) {
      context.report("repeated-field", name, { field: name.text });
      continue;
    }
    given.add(name.text);
    const field = findField(context, block, [name], "given a value", fields);
    if (field?.kind === "column" && field.computed) {
      const parameters = { field: field.name, is: "computed", use: "given a value" };
      context.report("unusable-field", name, parameters);
    } else if (field) members.push({ field, value });
    else for (const meant of meantBy(name.text, block)) given.add(meant);
  }
  const missing = fields.filter((field) => !given.has(field.name) && needsValue(field, block));
  if (missing.length > 0 && !node.broken && !block.node.broken) {
    const parameters = { owner: block.name, fields: missing.map((field) => field.name) };
    context.report("missing-fields", head, parameters);
  }
  return members;
}

/** The fields that a name which was reported probably stands for. */
function meantBy(name: string, block: Block): string[] {
  const relation = block.references.find((reference) => reference.relation.name === name);
  if (relation) return relation.fields.map((field) => field.name);
  const nearest = suggest(name, block.scope.keys());
  return nearest === undefined ? [] : [nearest];
}

/** Whether a write must give the field a value. */
export function needsValue(field: Field, block: Block): boolean {
  if (
    field.optional ||
    field.kind === "ignored" ||
    block.context.project.filledFields.has(field.location)
  )
    return false;
  if (field.kind === "embedded") return field.fields.some((member) => needsValue(member, block));
  return !field.default && !field.auto && !field.computed;
}
