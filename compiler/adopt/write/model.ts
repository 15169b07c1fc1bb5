import { spellName, spellString } from "../../../grammar/index.js";
import { describeType } from "../../schema/describe-type.js";
import type { DraftField, DraftModel, DraftReference } from "../draft.js";
import { constraintsOf, type Placed } from "./constraints.js";
import { attribute, BLANK, derives, docOf, type Piece, type Writer } from "./pieces.js";

export function modelPieces(model: DraftModel, writer: Writer): Piece[] {
  const constraints = constraintsOf(model, writer);
  const on = (owner?: DraftField): Placed[] => constraints.filter(({ field }) => field === owner);
  const blockAttributes = [...on(undefined), ...tableAttribute(model.name, model.table, writer)];
  return [
    ...docOf(model),
    { text: `${model.kind} ${spellName(model.name)} {` },
    ...model.fields.flatMap((field) => fieldPieces(model, field, on(field), writer)),
    ...inversePieces(model, writer),
    ...manyToManyPieces(model, writer),
    ...(blockAttributes.length > 0 ? [BLANK, ...blockAttributes] : []),
    { text: "}" },
  ];
}

export function tableAttribute(name: string, table: string, { draft }: Writer): Piece[] {
  return derives(draft, name, table) ? [] : [{ text: `@@table(${spellString(table)})` }];
}

export function fieldHead({ name, type, optional }: DraftField): string {
  return `${spellName(name)}: ${describeType(type)}${optional ? "?" : ""}`;
}

export function storedAttribute({ stored }: DraftField): string | false {
  return stored !== undefined && stored !== "iso" && `@stored(${stored})`;
}

/** What the field means comes first, and how it is stored last. */
function fieldPieces(
  model: DraftModel,
  field: DraftField,
  constraints: readonly Piece[],
  { draft, retreats }: Writer,
): Piece[] {
  const { collation, defaults, computed } = field;
  const forTarget = (text: string): string => `${draft.target}: ${spellString(text)}`;
  const piece = (text: string | false | undefined, retreat?: Piece["retreat"]): Piece[] =>
    text ? [{ text, retreat }] : [];
  const isKey = ({ text }: Piece): boolean => text.startsWith("@id");
  const isReference = ({ text }: Piece): boolean => text.startsWith("@references");
  const collated =
    collation === "nocase" ? collation : collation && forTarget(collation[draft.target]!);
  return [
    ...docOf(field),
    // The checker blames the field's type where it differs from that of what it refers to.
    { text: fieldHead(field), retreat: constraints.find(isReference)?.retreat },
    ...piece(defaults[0] && `= ${defaults[0]}`, (reason) => retreats.default(model, field, reason)),
    ...constraints.filter(isKey),
    ...piece(field.auto && "@auto", (reason) => retreats.auto(model, field, reason)),
    ...piece(field.updatedAt && "@updatedAt"),
    ...piece(computed[0] && `@computed(${computed[0]})`, (reason) =>
      retreats.computed(model, field, reason),
    ),
    ...constraints.filter((constraint) => !isKey(constraint)),
    ...piece(collated && `@collate(${collated})`),
    ...piece(!derives(draft, field.name, field.column) && `@column(${spellString(field.column)})`),
    ...piece(field.columnDefault && `@columnDefault(${field.columnDefault})`),
    ...piece(storedAttribute(field)),
    ...piece(field.native && `@native(${forTarget(field.native)})`),
  ];
}

/** The relation's name, where its model has several references to the same target. */
function choiceOf(owner: DraftModel, { target, relation }: DraftReference): string | false {
  return (
    owner.references.filter((other) => other.target === target).length > 1 && spellName(relation)
  );
}

function inversePieces(model: DraftModel, { draft, retreats }: Writer): Piece[] {
  return draft.models.flatMap((child) =>
    child.references.flatMap((reference) => {
      const { target, inverse } = reference;
      if (target !== model || !inverse) return [];
      const choice = choiceOf(child, reference);
      const type = spellName(child.name) + (inverse.many ? "[]" : "?");
      const text = `${spellName(inverse.name)}: ${type}${choice ? ` @via(${choice})` : ""}`;
      return [
        ...docOf(inverse),
        { text, retreat: (reason: string) => retreats.inverse(reference, reason) },
      ];
    }),
  );
}

function manyToManyPieces(model: DraftModel, { draft, retreats }: Writer): Piece[] {
  return model.manyToMany.flatMap((relation) => {
    const { name, join, from, to } = relation;
    const isWhole = [from, to].every((end) => join.references.includes(end));
    if (!isWhole || !draft.models.includes(join)) return [];
    const through = attribute("@through", [spellName(join.name)], { from: choiceOf(join, from) });
    const text = `${spellName(name)}: ${spellName(to.target.name)}[] ${through}`;
    const retreat = (reason: string): void => retreats.manyToMany(model, relation, reason);
    return [...docOf(relation), { text, retreat }];
  });
}
