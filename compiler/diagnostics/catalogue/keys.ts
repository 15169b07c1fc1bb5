import { error, warning } from "./entry.js";

export const keys = {
  "missing-key": error<{ model: string }>({
    summary: "A model has no primary key.",
    message: ({ model }) => `\`${model}\` has no key.`,
    help: "Mark a field with `@id`, list several in `@@id([...])`, or write `@@keyless`.",
  }),
  "multiple-keys": error<{ model: string; fields: readonly string[] }>({
    summary: "A model has more than one primary key.",
    message: ({ model }) => `\`${model}\` already has a key.`,
    help: ({ fields }) => `For one key of several fields, write \`@@id([${fields.join(", ")}])\`.`,
  }),
  "unusable-field": error<{ field: string; is: string; use: string; remedy?: string | undefined }>({
    summary: "A field cannot serve in a key, index, reference or other role.",
    message: ({ field, is, use }) => `\`${field}\` is ${is}, so it cannot be ${use}.`,
    help: ({ remedy }) => remedy,
  }),
  "repeated-field": error<{ field: string }>({
    summary: "A field is given twice in one list, row or attribute.",
    message: ({ field }) => `\`${field}\` is given twice.`,
  }),
  "redundant-index": warning<{ other: string }>({
    summary: "An index repeats the key or another index.",
    message: ({ other }) => `This repeats ${other}, and only slows writes down.`,
    help: "Remove it.",
  }),
};
