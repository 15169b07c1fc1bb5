import { error, warning } from "./entry.js";

export const fields = {
  "invalid-type": error<{ problem: string; remedy?: string }>({
    summary: "A type has wrong arguments, or cannot be used in this place.",
    message: ({ problem }) => `${problem}.`,
    help: ({ remedy }) => remedy,
  }),
  "recursive-type": error<{ path: readonly string[] }>({
    summary: "A `type` embeds itself, directly or through others.",
    message: ({ path }) =>
      `\`${path[0]}\` contains itself (${path.join(" -> ")}), so its columns would never end.`,
    help: ({ path }) => `Keep it in one column as \`json<${path[0]}>\`, or make it a model.`,
  }),
  "not-a-variant": error<{ name: string; kind: string }>({
    summary: "A union lists something that is not a `type`.",
    message: ({ name, kind }) =>
      `\`${name}\` is ${kind}, and a union's variants are declared with \`type\`.`,
  }),
  "variant-has-kind": error<{ name: string }>({
    summary: "A union's variant has a field called `kind`.",
    message: ({ name }) =>
      `\`${name}\` has a field \`kind\`, where a union keeps the variant's name.`,
    help: "Rename the field.",
  }),
  "type-too-large": error<{ name: string; limit: string }>({
    summary: "Nested types have too many fields, or too many levels.",
    message: ({ name, limit }) => `With this field, \`${name}\` has more than ${limit}.`,
    help: "Make a part of it a model, or plain `json`.",
  }),
  "empty-declaration": error<{ name: string; needs: string }>({
    summary:
      "An enum has no member, a union has no variant, or a model or type has no stored field.",
    message: ({ name, needs }) => `\`${name}\` needs at least one ${needs}.`,
  }),
  "duplicate-enum-value": error<{ first: string; second: string; value: string }>({
    summary: "Two members of an enum are stored as the same text.",
    message: ({ first, second, value }) =>
      `\`${second}\` and \`${first}\` are both stored as ${JSON.stringify(value)}.`,
    help: "Give one of them another `@value`.",
  }),
  "invalid-value": error<{ problem: string; remedy?: string | undefined }>({
    summary: "A default, a bound or a seed's value does not fit its field.",
    message: ({ problem }) => `${problem}.`,
    help: ({ remedy }) => remedy,
  }),
  "invalid-pattern": error<{ reason: string }>({
    summary: "The text of `@pattern` is not a regular expression.",
    message: ({ reason }) => `This is not a regular expression: ${reason}.`,
  }),
  "impossible-bounds": error<{ field: string; limit: string }>({
    summary: "No value can satisfy a field's `@min`.",
    message: ({ field, limit }) => `The \`@min\` of \`${field}\` is above its ${limit}.`,
  }),
  "computed-cycle": error<{ path: readonly string[] }>({
    summary: "Computed fields depend on each other in a circle.",
    message: ({ path }) => `\`${path[0]}\` is computed from itself (${path.join(" -> ")}).`,
  }),
  "indistinct-null": warning<{ field: string; type: string }>({
    summary: "An optional embedded field has only optional members.",
    message: ({ field, type }) =>
      `Every field of \`${type}\` is optional, so a \`${field}\` with nothing set reads back as null.`,
    help: ({ field, type }) => `Make \`${field}\` required, or one field of \`${type}\`.`,
  }),
  "attribute-inside-json": error<{ type: string; attribute: string }>({
    summary: "A `type` used in `json<T>` has an attribute that needs a column.",
    message: ({ type, attribute }) =>
      `\`${type}\` uses \`${attribute}\`, which cannot work inside a JSON value.`,
    help: "Embed the type instead, or declare a second type without the attribute.",
  }),
  "single-needs-default": error<{ field: string; model: string }>({
    summary: "A field of a `single` is required and has no default.",
    message: ({ field, model }) =>
      `\`${field}\` has no value until \`${model}\` is first set, so it needs a default.`,
    help: "Give it a default, or make it optional.",
  }),
  "encrypted-field": error<{ field: string; use: string }>({
    summary: "An encrypted field is used where the database must compare its values.",
    message: ({ field, use }) => `\`${field}\` is encrypted, so it cannot be ${use}.`,
    help: "The database sees only ciphertext, which differs on every write.",
  }),
};
