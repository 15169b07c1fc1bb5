import { spellName } from "../../../grammar/index.js";
import { replaceWith } from "../../diagnostics/index.js";
import type { DirectRelation, ThroughRelation } from "../../schema/schema.js";
import { finalForeignKey } from "../assemble.js";
import { formHints } from "../blocks/fields.js";
import { uniqueColumnSets } from "../blocks/indexes.js";
import { findModel } from "../declarations.js";
import { addAttributeFix, remove } from "../fixes.js";
import {
  dottedName,
  type ForeignKeyDraft,
  type ModelBlock,
  type RelationField,
} from "../state/block.js";
import { seeAlso } from "../state/context.js";
import { pathOf } from "../words.js";
import { chooseReference, referencesTo } from "./choose-reference.js";
import { isUniquenessInDoubt } from "./foreign-keys.js";

export type Models = ReadonlyMap<string, ModelBlock>;

/** The relations that a model's own references make. */
export function addReferenceRelations(model: ModelBlock): void {
  for (const { reference, fields, target, targetFields } of model.foreignKeys) {
    const { relation, attribute, isNamed, origin } = reference;
    const rival = model.scope.get(relation.name);
    const twin = model.relationFields.find(({ declared }) => declared.name === relation.name);
    if (rival && !(twin?.target === target && !twin.node.type.list)) {
      const where = attribute.arguments.node("as") ?? attribute.head;
      const parameters = { model: model.name, taken: relation.name };
      origin.context.report("relation-needs-name", where, parameters, seeAlso(rival.location));
      continue;
    }
    if (!rival) model.scope.set(relation.name, relation);
    const options = { owner: model.symbol, ...(!isNamed && { implicit: true as const }) };
    if (!rival) model.context.project.symbols.define("relation", relation, options);
    const optional = fields.some(({ nullable }) => nullable);
    const form = fields.length === 1 ? fields[0]!.form : {};
    model.relations.push({
      kind: "reference",
      ...relation,
      target,
      optional,
      fields,
      targetFields,
      form,
    });
  }
}

/** The relations that are written as fields. */
export function addDeclaredRelations(model: ModelBlock, models: Models): void {
  for (const field of model.relationFields) {
    if (field.node.broken || field.attributes.failed.length > 0) continue;
    const target = models.get(field.target)!;
    if (reportIfAlreadyMade(model, field, target)) continue;
    const relation = field.attributes.has("@through")
      ? throughRelation(model, field, models)
      : otherSide(model, field, target, models);
    if (relation) model.relations.push(relation);
  }
}

/** Prisma writes both `guild: Guild` and `guildId`; here the reference alone makes the relation. */
function reportIfAlreadyMade(model: ModelBlock, field: RelationField, target: ModelBlock): boolean {
  if (field.node.type.list) return false;
  const own = model.references.filter((reference) => reference.target.text === target.name);
  const hasOtherSide =
    field.attributes.all("@via", "@through").length > 0 || referencesTo(target, model).length > 0;
  const made =
    own.find(({ relation }) => relation.name === field.declared.name) ??
    (hasOtherSide ? undefined : own[0]);
  if (!made) return false;
  const parameters = { name: made.relation.name, field: made.fields.map(dottedName).join(", ") };
  const fix = {
    title: `Remove \`${field.declared.name}\``,
    edits: [remove(model.context, field.node)],
  };
  model.context.report("relation-already-made", field.node.name, parameters, { fixes: [fix] });
  return true;
}

function otherSide(
  model: ModelBlock,
  field: RelationField,
  target: ModelBlock,
  models: Models,
): DirectRelation | undefined {
  const { node, attributes, declared } = field;
  const foreignKey = chooseReference({
    model,
    field,
    from: target,
    to: model,
    chosen: attributes.argument("@via"),
    spell: (name) => `@via(${name})`,
    models,
  });
  if (!foreignKey) return undefined;
  checkShape(model, field, node.type.list);
  if (!node.type.list) checkOneToOne(model, field, target, foreignKey);
  return {
    kind: node.type.list ? "many" : "one",
    ...declared,
    target: target.name,
    optional: !node.type.list,
    fields: foreignKey.targetFields,
    targetFields: foreignKey.fields,
    form: formHints(attributes),
  };
}

function checkShape(
  { context }: ModelBlock,
  { node, target }: RelationField,
  isMany: boolean,
): void {
  const { list, optional } = node.type;
  if (isMany ? list && !optional : optional) return;
  const type = spellName(target) + (isMany ? "[]" : "?");
  const reason = isMany ? "holds any number of rows, and is never null" : "may have no row";
  const fixes = [replaceWith(context.at(node.type), type)];
  const parameters = { name: node.name.text, reason, type };
  context.report("wrong-relation-type", node.type, parameters, { fixes });
}

function checkOneToOne(
  { context }: ModelBlock,
  { node }: RelationField,
  target: ModelBlock,
  { fields, reference }: ForeignKeyDraft,
): void {
  const isCovered = (unique: string[]): boolean =>
    unique.every((name) => fields.some(({ column }) => column === name));
  if (uniqueColumnSets(target, true).some(isCovered) || isUniquenessInDoubt(target)) return;
  const fixes = reference.field
    ? [addAttributeFix(reference.origin.context, reference.field, "@unique")]
    : [];
  const parameters = { model: target.name, fields: fields.map(dottedName) };
  context.report("one-to-one-not-unique", node.type, parameters, { fixes });
}

function throughRelation(
  model: ModelBlock,
  field: RelationField,
  models: Models,
): ThroughRelation | undefined {
  const { context } = model;
  const written = field.attributes.get("@through")!.arguments;
  const [name, extra] = pathOf(written.node("model")!)!;
  if (extra)
    context.report("invalid-argument", written.node("model")!, { expected: "a model's name" });
  if (extra || !findModel(context, name)) return undefined;
  checkShape(model, field, true);
  const join = models.get(name.text)!;
  const target = models.get(field.target)!;
  const choose = (end: "from" | "to", except?: ForeignKeyDraft): ForeignKeyDraft | undefined =>
    chooseReference({
      model,
      field,
      from: join,
      to: end === "from" ? model : target,
      chosen: written.node(end),
      except,
      spell: (choice) => `${end}: ${choice}`,
      models,
    });
  // In a relation from a model to itself, choosing either end settles the other.
  const startsAtTo = written.node("to") && !written.node("from");
  const first = choose(startsAtTo ? "to" : "from");
  if (!first && target === model) return undefined;
  const second = choose(startsAtTo ? "from" : "to", first);
  if (!first || !second) return undefined;
  return {
    kind: "through",
    ...field.declared,
    target: target.name,
    through: join.name,
    from: finalForeignKey(startsAtTo ? second : first),
    to: finalForeignKey(startsAtTo ? first : second),
    form: formHints(field.attributes),
  };
}
