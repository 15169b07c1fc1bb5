import { spellName, type ast } from "../../grammar/index.js";
import type { ColumnField, EmbeddedField, Field } from "../schema/schema.js";
import { blockNamed } from "./declarations.js";
import { didYouMean } from "./names.js";
import { columnsIn, dottedName, type Block } from "./state/block.js";
import type { Context } from "./state/context.js";

/**
 * Follows `a` or `a.b` to a stored field, and records each use. `use` ends the sentence
 * "it cannot be ..." for a field that is not stored.
 */
export function findField(
  context: Context,
  block: Block,
  [name, ...rest]: readonly ast.Name[],
  use: string,
  fields: readonly Field[] = block.fields,
): ColumnField | EmbeddedField | undefined {
  if (!name) return undefined;
  const field = fields.find((each) => each.name === name.text);
  if (!field) return reportAbsent(context, block, name, use);
  context.use(name, field);
  if (field.kind === "ignored") {
    return context.report("unusable-field", name, { field: field.name, is: "ignored", use });
  }
  const [next] = rest;
  if (!next) return field;
  if (field.kind === "embedded") {
    return findField(context, blockNamed(context.project, field.typeName), rest, use, field.fields);
  }
  return context.report("unknown-field", next, { name: next.text, owner: field.name });
}

function reportAbsent(context: Context, block: Block, name: ast.Name, use: string): undefined {
  const member = block.scope.get(name.text);
  const reference = block.references.find(({ relation }) => relation.name === name.text);
  if (member) context.use(name, member);
  if (block.brokenNames.has(name.text)) return undefined;
  if (member || reference) {
    const [lone, other] = reference?.fields ?? [];
    const suggestion = lone && !other ? lone.path.map(spellName).join(".") : undefined;
    context.report(
      "unusable-field",
      name,
      { field: name.text, is: "a relation", use },
      { suggestion },
    );
  } else if (!block.node.broken) {
    const details = didYouMean(name.text, block.fields);
    context.report("unknown-field", name, { name: name.text, owner: block.name }, details);
  }
  return undefined;
}

/** Like `findField`, where one column is needed. */
export function findColumn(
  block: Block,
  path: readonly ast.Name[],
  use: string,
): ColumnField | undefined {
  const field = findField(block.context, block, path, use);
  if (field?.kind !== "embedded") return field;
  block.context.report("unusable-field", path.at(-1)!, { field: field.name, is: "embedded", use });
  return undefined;
}

export interface PlacedColumn {
  readonly field: ColumnField;
  readonly where: ast.NodeBase;
}

/** The columns of a list of fields, each once. An embedded field stands for all of its own. */
export function findColumns(
  context: Context,
  block: Block,
  paths: readonly (readonly ast.Name[])[],
  use: string,
): PlacedColumn[] | undefined {
  const columns: PlacedColumn[] = [];
  let isComplete = true;
  for (const path of paths) {
    const where = path.at(-1)!;
    const found = findField(context, block, path, use);
    if (!found) isComplete = false;
    for (const field of found ? columnsIn(found) : []) {
      if (columns.some((other) => other.field === field)) {
        context.report("repeated-field", where, { field: dottedName(field) });
        isComplete = false;
      }
      columns.push({ field, where });
    }
  }
  return isComplete && columns.length > 0 ? columns : undefined;
}
