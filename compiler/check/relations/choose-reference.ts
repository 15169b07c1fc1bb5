import { spellName, type ast } from "../../../grammar/index.js";
import type { Fix } from "../../diagnostics/index.js";
import { describeFieldType } from "../../schema/describe-type.js";
import { findField } from "../find-field.js";
import { addAttributeFix, addLineFix } from "../fixes.js";
import { lowerCamelCase } from "../naming/case.js";
import {
  dottedName,
  type ForeignKeyDraft,
  type ModelBlock,
  type RelationField,
} from "../state/block.js";
import { pathOf } from "../words.js";

/** The search for the foreign key behind a relation, or behind one end of a many-to-many. */
export interface Search {
  readonly model: ModelBlock;
  readonly field: RelationField;
  readonly from: ModelBlock;
  readonly to: ModelBlock;
  readonly chosen: ast.Expression | undefined;
  /** Already taken by the relation's other end. */
  readonly except?: ForeignKeyDraft | undefined;
  /** How a choice is written. */
  readonly spell: (name: string) => string;
  readonly models: ReadonlyMap<string, ModelBlock>;
}

export function referencesTo(from: ModelBlock, to: ModelBlock): ForeignKeyDraft[] {
  return from.foreignKeys.filter(({ target }) => target === to.name);
}

export function chooseReference(search: Search): ForeignKeyDraft | undefined {
  const { model, field, from, to, chosen, except, spell } = search;
  if (chosen) {
    const found = findChosen(search, chosen, referencesTo(from, to));
    if (!found || found !== except) return found;
    return model.context.report("repeated-field", chosen, { field: choiceOf(found) });
  }
  const candidates = referencesTo(from, to).filter((candidate) => candidate !== except);
  if (candidates.length === 1) return candidates[0];
  if (candidates.length === 0) return reportMissing(search);
  const choices = candidates.map((candidate) => spell(choiceOf(candidate)));
  const fixes = field.attributes.has("@through")
    ? []
    : choices.map((choice) => addAttributeFix(model.context, field.node, choice));
  const parameters = { from: from.name, to: to.name, choices };
  return model.context.report("ambiguous-relation", field.node.type, parameters, { fixes });
}

function choiceOf({ fields, reference }: ForeignKeyDraft): string {
  const path = fields.length === 1 ? fields[0]!.path : [reference.relation.name];
  return path.map(spellName).join(".");
}

function isInDoubt({ node, failed }: ModelBlock): boolean {
  return Boolean(node.broken) || failed.has("@references") || failed.has("@@references");
}

/** A reference is chosen by its relation's name, or by a field that no other candidate has. */
function findChosen(
  { model: { context }, from, to }: Search,
  chosen: ast.Expression,
  candidates: readonly ForeignKeyDraft[],
): ForeignKeyDraft | undefined {
  const path = pathOf(chosen)!;
  const name = path.map(({ text }) => text).join(".");
  const named = from.references.find(({ relation }) => relation.name === name);
  if (named) context.use(chosen, named.relation);
  const field = named ? undefined : findField(context, from, path, "a reference");
  if (!named && !field) return undefined;
  const matching = candidates.filter(({ reference, fields }) =>
    named ? reference === named : fields.some((each) => each === field),
  );
  const found =
    matching.length === 1 ? matching[0] : matching.find(({ fields }) => fields.length === 1);
  if (found || isInDoubt(from)) return found;
  const parameters = { name, from: from.name, to: to.name, choices: candidates.map(choiceOf) };
  return context.report("not-a-reference", chosen, parameters);
}

function reportMissing(search: Search): undefined {
  const { model, field, from, to } = search;
  const isThrough = field.attributes.has("@through");
  const { list } = field.node.type;
  // A lone row may also be meant for a reference of this model's that was reported.
  if (isInDoubt(from) || model.node.broken || (!list && isInDoubt(model))) return undefined;
  const joins = list && !isThrough ? joinModels(search) : [];
  const throughs = joins.map((join) => `@through(${spellName(join.name)})`);
  const fixes = [
    ...throughs.map((through) => addAttributeFix(model.context, field.node, through)),
    ...referenceFixes(search),
  ];
  const remedy = throughs[0] ? `For many-to-many, add \`${throughs[0]}\`.` : remedyFor(search);
  const parameters = { from: from.name, to: to.name, remedy };
  return model.context.report("missing-reference", field.node.type, parameters, { fixes });
}

function remedyFor({ field, from, to, except }: Search): string {
  if (except?.target === to.name) return `\`${from.name}\` has one, and needs one for each end.`;
  const add = `Put \`@references(${spellName(to.name)})\` on a field of \`${from.name}\``;
  if (field.attributes.has("@through")) return `${add}.`;
  if (field.node.type.list) return `${add}, or use a join model with \`@through\`.`;
  const line = referenceLine(from, field.declared.name);
  return line ? `${add}. If the key belongs here, write \`${line}\` instead.` : `${add}.`;
}

function joinModels({ from, to, models }: Search): ModelBlock[] {
  const needed = from === to ? 2 : 1;
  return [...models.values()].filter(
    (join) => referencesTo(join, from).length >= needed && referencesTo(join, to).length >= needed,
  );
}

function referenceLine(target: ModelBlock, relation: string): string | undefined {
  const [key, other] = target.key?.fields ?? [];
  if (!key || other) return undefined;
  return `${spellName(`${relation}Id`)}: ${describeFieldType(key)}? @references(${spellName(target.name)})`;
}

/** Writes the other side: on the field that seems meant for it, or as a new one. */
function referenceFixes({ field, from, to }: Search): Fix[] {
  const relation = from === to ? "parent" : lowerCamelCase(to.name);
  const unique = field.node.type.list ? "" : " @unique";
  const line = referenceLine(to, relation);
  if (!line) return [];
  if (!from.scope.has(`${relation}Id`))
    return [addLineFix(from.context, from.node, line + unique, "last")];
  const meant = from.written.find((each) => dottedName(each.field) === `${relation}Id`);
  if (!meant || meant.attributes.has("@references")) return [];
  const attribute = `@references(${spellName(to.name)})${meant.attributes.has("@unique") ? "" : unique}`;
  return [addAttributeFix(from.context, meant.node, attribute)];
}
