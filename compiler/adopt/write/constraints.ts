import { spellName, spellString } from "../../../grammar/index.js";
import { lowerCamelCase } from "../../check/naming/case.js";
import { startsWith, wholeIndexes } from "../draft.js";
import type { Constraint, DraftField, DraftIndex, DraftModel, DraftReference } from "../draft.js";
import { attribute, listOf, type Piece, type Writer } from "./pieces.js";

/** An attribute, and the field that it goes on unless it is the block's. */
export interface Placed extends Piece {
  readonly field?: DraftField | undefined;
}

export function constraintsOf(model: DraftModel, writer: Writer): Placed[] {
  return [
    ...keyOf(model, writer),
    ...model.references.map((reference) => referenceOf(model, reference, writer)),
    ...indexesOf(model, writer),
    ...model.checks.map((check) => {
      const field = loneField(check);
      const options = { name: nameText(check, writer) };
      return {
        field,
        text: attribute(field ? "@check" : "@@check", [check.spellings[0]!], options),
        retreat: (reason: string) => writer.retreats.check(model, check, reason),
      };
    }),
  ];
}

function loneField({ fields }: Constraint): DraftField | undefined {
  return fields.length === 1 ? fields[0] : undefined;
}

function nameText(constraint: Constraint, writer: Writer): string | undefined {
  const name = writer.nameOf(constraint);
  return name === undefined ? undefined : spellString(name);
}

function keyOf({ key, kind }: DraftModel, writer: Writer): Placed[] {
  if (!key) return kind === "single" ? [] : [{ text: "@@keyless" }];
  const field = loneField(key);
  const options = { name: nameText(key, writer) };
  return [
    { field, text: attribute(field ? "@id" : "@@id", field ? [] : [listOf(key.fields)], options) },
  ];
}

function indexesOf(model: DraftModel, writer: Writer): Placed[] {
  const placed: Placed[] = [];
  for (const index of model.indexes) {
    if (writer.nameOf(index) === undefined && isImplied(model, index)) continue;
    const { parts, where } = index.spellings[0]!;
    const word = index.unique ? "@unique" : "@index";
    const lone = index.parts.length === 1 && isAscendingFields(index) ? index.parts[0] : undefined;
    const hasOne = placed.some(({ field, text }) => field === lone && text.startsWith(word));
    const field = hasOne ? undefined : lone;
    const options = {
      where,
      using: index.method,
      ops: index.operators && spellString(index.operators),
      name: nameText(index, writer),
    };
    placed.push({
      field,
      text: field
        ? attribute(word, [], options)
        : attribute(`@${word}`, [`[${parts.join(", ")}]`], options),
      retreat: (reason) => writer.retreats.index(model, index, reason),
    });
  }
  return placed;
}

function isAscendingFields({ parts, spellings }: DraftIndex): boolean {
  return parts.every(
    (field, place) => field && spellName(field.name) === spellings[0]!.parts[place],
  );
}

/** Whether it is the very index that a reference makes by itself. */
function isImplied(model: DraftModel, index: DraftIndex): boolean {
  if (index.unique || index.operators || !isAscendingFields(index)) return false;
  const serving = wholeIndexes(model).filter(({ parts }) => startsWith(parts, index.fields));
  if (serving.length !== 1 || serving[0] !== index) return false;
  return model.references.some(({ fields }) => listOf(fields) === listOf(index.fields));
}

function referenceOf(model: DraftModel, reference: DraftReference, writer: Writer): Placed {
  const { fields, target, targetFields, relation, enforced } = reference;
  const field = loneField(reference);
  const isToKey = listOf(targetFields) === listOf(target.key?.fields ?? []);
  const isIndexed = wholeIndexes(model).some(({ parts }) => startsWith(parts, fields));
  const options = {
    to: !field && !isToKey && listOf(targetFields),
    as: relation !== (stemOf(fields) ?? lowerCamelCase(target.name)) && spellName(relation),
    onDelete: enforced && reference.onDelete !== "noAction" && reference.onDelete,
    onUpdate: enforced && reference.onUpdate !== "noAction" && reference.onUpdate,
    deferred: enforced && reference.deferred && "true",
    index: !isIndexed && "false",
    constraint: !enforced && "false",
    name: enforced && nameText(reference, writer),
  };
  const path = [target, ...(field && !isToKey ? targetFields : [])];
  const end = path.map(({ name }) => spellName(name)).join(".");
  return {
    field,
    text: field
      ? attribute("@references", [end], options)
      : attribute("@@references", [listOf(fields), end], options),
    retreat: (reason) => writer.retreats.reference(model, reference, reason),
  };
}

/** A lone field's name less its `Id`, which the checker gives to the field's relation. */
export function stemOf(fields: readonly DraftField[]): string | undefined {
  return fields.length === 1 ? /^(.+?)(?:_id|_?I[Dd])$/su.exec(fields[0]!.name)?.[1] : undefined;
}
