import { listOf } from "../../util/wording.js";
import { error } from "./entry.js";

export const relations = {
  "reference-without-key": error<{ model: string }>({
    summary: "A reference points at a model that has no key.",
    message: ({ model }) => `\`${model}\` has no key to refer to.`,
    help: ({ model }) => `Give it a key, or name one of its unique fields: \`${model}.field\`.`,
  }),
  "reference-not-unique": error<{ model: string; fields: readonly string[] }>({
    summary: "A reference points at fields that are not unique.",
    message: ({ model, fields }) =>
      `Several rows of \`${model}\` may have the same ${listOf(fields, "and")}.`,
    help: "Refer to the key, or to fields with a `@unique` or `@@unique` that has no `where:`.",
  }),
  "reference-count-mismatch": error<{ model: string; given: number; fields: readonly string[] }>({
    summary: "The two ends of a reference have different numbers of fields.",
    message: ({ model, given, fields }) =>
      `${given} ${given === 1 ? "field" : "fields"} cannot refer to ${listOf(fields, "and")} of \`${model}\`.`,
    help: ({ model }) => `Pair the fields one for one: \`@@references([...], ${model})\`.`,
  }),
  "reference-type-mismatch": error<{
    field: string;
    type: string;
    target: string;
    expected: string;
  }>({
    summary: "A referencing field differs in type from the field that it refers to.",
    message: ({ field, type, target, expected }) =>
      `\`${field}\` is \`${type}\`, but \`${target}\` is \`${expected}\`.`,
    help: "Give both the same type.",
  }),
  "impossible-action": error<{ action: string; field: string; reason: string; remedy: string }>({
    summary: "`setNull`, `setDefault` or `cascade` cannot be carried out on the referencing field.",
    message: ({ action, field, reason }) => `\`${action}\` cannot work: \`${field}\` ${reason}.`,
    help: ({ remedy }) => remedy,
  }),
  "relation-needs-name": error<{ model: string; taken: string }>({
    summary: "The name of a reference's relation is taken.",
    message: ({ model, taken }) =>
      `This reference's relation would be called \`${taken}\`, which \`${model}\` already has.`,
    help: "Name the relation with `as:`.",
  }),
  "relation-already-made": error<{ name: string; field: string }>({
    summary: "A relation is declared on the side that holds the reference.",
    message: ({ name, field }) =>
      `The reference on \`${field}\` already makes the relation \`${name}\`.`,
    help: "Remove this field. To give the relation another name, use `as:` on the reference.",
  }),
  "missing-reference": error<{ from: string; to: string; remedy: string }>({
    summary: "A relation has no foreign key behind it.",
    message: ({ from, to }) => `This relation needs a reference from \`${from}\` to \`${to}\`.`,
    help: ({ remedy }) => remedy,
  }),
  "ambiguous-relation": error<{ from: string; to: string; choices: readonly string[] }>({
    summary: "More than one foreign key could be behind a relation.",
    message: ({ from, to }) => `\`${from}\` has more than one reference to \`${to}\`.`,
    help: ({ choices }) => `Choose with ${listOf(choices)}.`,
  }),
  "not-a-reference": error<{ name: string; from: string; to: string; choices: readonly string[] }>({
    summary: "`@via`, `from:` or `to:` names something that is not a fitting reference.",
    message: ({ name, from, to }) =>
      `\`${name}\` is not a reference from \`${from}\` to \`${to}\`.`,
    help: ({ choices }) => (choices.length > 0 ? `Use ${listOf(choices)}.` : undefined),
  }),
  "wrong-relation-type": error<{ name: string; reason: string; type: string }>({
    summary: "A relation is written as required, single or optional where it cannot be.",
    message: ({ name, reason }) => `\`${name}\` ${reason}.`,
    help: ({ type }) => `Write its type as \`${type}\`.`,
  }),
  "one-to-one-not-unique": error<{ model: string; fields: readonly string[] }>({
    summary: "The reference behind a one-to-one relation is not unique.",
    message: ({ model, fields }) =>
      `This relation holds one row, but several rows of \`${model}\` may have the same ${listOf(fields, "and")}.`,
    help: ({ model }) => `Make the reference unique, or write this field's type as \`${model}[]\`.`,
  }),
};
