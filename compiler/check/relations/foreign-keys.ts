import type { ast } from "../../../grammar/index.js";
import { describeFieldType } from "../../schema/describe-type.js";
import type { ColumnField, ReferentialAction } from "../../schema/schema.js";
import { checkKeyColumns } from "../blocks/comparable.js";
import { areColumnsOf, uniqueColumnSets } from "../blocks/indexes.js";
import { findColumns } from "../find-field.js";
import { dottedName, type ModelBlock, type ReferenceDraft } from "../state/block.js";
import { seeAlso } from "../state/context.js";
import { checkActions } from "./actions.js";

const USE = "referred to";

export function resolveForeignKeys(
  model: ModelBlock,
  models: ReadonlyMap<string, ModelBlock>,
): void {
  for (const reference of model.references) {
    const { attribute, fields, origin } = reference;
    const target = models.get(reference.target.text)!;
    checkActions(reference, model);
    const targetFields = findTargetFields(reference, target);
    if (!targetFields || !checkPairs(reference, target, targetFields)) {
      model.failed.add("@references");
      continue;
    }
    model.foreignKeys.push({
      name: "",
      naming: {
        chosen: reference.chosenName,
        words: fields.map(({ column }) => column),
        variant: target.table,
      },
      location: origin.context.at(attribute.head),
      fields,
      target: target.name,
      targetFields,
      onDelete: attribute.arguments.text<ReferentialAction>("onDelete") ?? "noAction",
      onUpdate: attribute.arguments.text<ReferentialAction>("onUpdate") ?? "noAction",
      deferred: attribute.arguments.bool("deferred") ?? false,
      reference,
    });
  }
}

function findTargetFields(
  { origin: { context }, target: name, targetPaths }: ReferenceDraft,
  target: ModelBlock,
): readonly ColumnField[] | undefined {
  if (!targetPaths) {
    // Any other model that has no key has been told so.
    if (!target.key && target.attributes.has("@@keyless")) {
      context.report("reference-without-key", name, { model: target.name });
    }
    return target.key?.fields;
  }
  const columns = findColumns(context, target, targetPaths, USE);
  if (!columns || !checkKeyColumns(context, columns, USE)) return undefined;
  const fields = columns.map(({ field }) => field);
  if (uniqueColumnSets(target, true).some((unique) => areColumnsOf(unique, fields))) return fields;
  if (isUniquenessInDoubt(target)) return undefined;
  const parameters = { model: target.name, fields: fields.map(dottedName) };
  return context.report("reference-not-unique", columns[0]!.where, parameters);
}

export function isUniquenessInDoubt({ node, key, attributes, failed }: ModelBlock): boolean {
  const lacksKey = !key && !attributes.has("@@keyless");
  return Boolean(node.broken) || lacksKey || failed.has("@unique") || failed.has("@@unique");
}

function checkPairs(
  reference: ReferenceDraft,
  target: ModelBlock,
  targetFields: readonly ColumnField[],
): boolean {
  const { origin, fields, attribute } = reference;
  if (fields.length !== targetFields.length) {
    const parameters = {
      model: target.name,
      given: fields.length,
      fields: targetFields.map(dottedName),
    };
    origin.context.report("reference-count-mismatch", reference.target, parameters);
    return false;
  }
  const results = fields.map((field, position) => {
    const other = targetFields[position]!;
    if (comparedAs(field) === comparedAs(other)) return true;
    const where =
      reference.field?.type ?? attribute.arguments.items("fields")[position] ?? attribute.head;
    const parameters = {
      field: field.name,
      type: describeStorage(field),
      target: `${target.name}.${dottedName(other)}`,
      expected: describeStorage(other),
    };
    origin.context.report("reference-type-mismatch", where, parameters, {
      ...seeAlso(other.location, "referred to here"),
      suggestion: reference.field && retyped(reference.field, field, other),
    });
    return false;
  });
  return results.every(Boolean);
}

function storageOf({ stored, collation }: ColumnField): string {
  const collated =
    typeof collation === "object" ? JSON.stringify(collation).slice(1, -1) : collation;
  return (
    (stored && stored !== "iso" ? ` @stored(${stored})` : "") +
    (collated ? ` @collate(${collated})` : "")
  );
}

function describeStorage(field: ColumnField): string {
  return describeFieldType(field) + storageOf(field);
}

/** Strings of different lengths still compare. */
function comparedAs(field: ColumnField): string {
  return describeStorage(
    field.type.kind === "string" ? { ...field, type: { kind: "string" } } : field,
  );
}

function retyped(node: ast.Field, field: ColumnField, other: ColumnField): string | undefined {
  if (storageOf(field) !== storageOf(other)) return undefined;
  return describeFieldType(other) + (node.type.optional ? "?" : "");
}
