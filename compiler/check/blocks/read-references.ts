import type { ast } from "../../../grammar/index.js";
import type { ColumnField, Declared } from "../../schema/schema.js";
import { findModel } from "../declarations.js";
import { findColumns, type PlacedColumn } from "../find-field.js";
import { checkStorable } from "../names.js";
import { lowerCamelCase } from "../naming/case.js";
import type { Attribute } from "../state/attributes.js";
import type { Block } from "../state/block.js";
import { pathOf } from "../words.js";
import { checkKeyColumns } from "./comparable.js";
import { readConstraintName } from "./row-expressions.js";

const USE = "part of a reference";

export function readReferences(block: Block): void {
  for (const { field, attributes, node } of block.written) {
    if (field.kind !== "column") continue;
    for (const attribute of attributes.all("@references")) {
      readReference(block, attribute, [{ field, where: attribute.head }], node);
    }
  }
  for (const attribute of block.attributes.all("@@references")) {
    const paths = attribute.arguments.paths("fields");
    readReference(block, attribute, findColumns(block.context, block, paths, USE));
  }
}

function readReference(
  block: Block,
  attribute: Attribute,
  columns: readonly PlacedColumn[] | undefined,
  field?: ast.Field,
): void {
  const { context } = block;
  const [target, ...inTarget] = pathOf(attribute.arguments.node("model")!)!;
  const to = attribute.arguments.node("to");
  if (to && inTarget.length > 0) context.conflict(to, "`Model.field`", "`to:`");
  const chosenName = readConstraintName(block, attribute);
  const isUsable = columns && checkKeyColumns(context, columns, USE);
  if (!findModel(context, target) || !isUsable) {
    block.failed.add("@references");
    return;
  }
  const fields = columns.map((column) => column.field);
  block.references.push({
    origin: block,
    attribute,
    field,
    fields,
    target,
    targetPaths: inTarget.length > 0 ? [inTarget] : to && attribute.arguments.paths("to"),
    relation: relationOf(block, attribute, fields, target.text),
    isNamed: attribute.arguments.node("as") !== undefined,
    chosenName,
  });
}

/** `as:`; else a lone field's name less its `Id`; else the referenced model's name. */
function relationOf(
  { context }: Block,
  attribute: Attribute,
  fields: readonly ColumnField[],
  target: string,
): Declared {
  const lone = fields.length === 1 ? fields[0] : undefined;
  const doc = lone?.doc === undefined ? {} : { doc: lone.doc };
  const chosen = attribute.arguments.node("as");
  if (chosen) {
    const name = attribute.arguments.text("as")!;
    checkStorable(context, chosen, name);
    return { name, ...doc, location: context.at(chosen) };
  }
  const stem = lone && /^(.+?)(?:_id|_?I[Dd])$/su.exec(lone.name)?.[1];
  const location = lone?.location ?? context.at(attribute.head);
  return { name: stem ?? lowerCamelCase(target), ...doc, location };
}
