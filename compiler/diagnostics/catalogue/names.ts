import { error, warning } from "./entry.js";

export const names = {
  "duplicate-name": error<{ name: string; owner: string }>({
    summary: "Two things in one scope have the same name.",
    message: ({ name, owner }) => `\`${name}\` is declared twice in ${owner}.`,
    help: "Rename or remove one of them.",
  }),
  "name-clash": error<{
    first: string;
    second: string;
    what: string;
    name: string;
    remedy: string;
  }>({
    summary: "Two different things would get one table, column, index or repository name.",
    message: ({ first, second, what, name }) =>
      first === second
        ? `\`${first}\` uses the ${what} \`${name}\` twice.`
        : `Both \`${first}\` and \`${second}\` would use the ${what} \`${name}\`.`,
    help: ({ remedy }) => remedy,
  }),
  "invalid-name": error<{ problem: string }>({
    summary: "A name is empty or holds a character that databases cannot store.",
    message: ({ problem }) => `This name ${problem}.`,
  }),
  "name-too-long": error<{ name: string; bytes: number; limit: number }>({
    summary: "A name chosen for a table, column, index or constraint is longer than 63 bytes.",
    message: ({ name, bytes, limit }) =>
      `\`${name}\` is ${bytes} bytes long, and a name in the database holds at most ${limit}.`,
    help: "Choose a shorter name.",
  }),
  "reserved-name": error<{ name: string; reason: string; remedy: string }>({
    summary: "A name belongs to DataSmith or to a target.",
    message: ({ name, reason }) => `\`${name}\` cannot be used: ${reason}.`,
    help: ({ remedy }) => remedy,
  }),
  "repository-renamed": warning<{ model: string; taken: string; repository: string }>({
    summary: "A model's repository would hide a member of `db`, so `Repository` is appended.",
    message: ({ model, taken, repository }) =>
      `\`db.${taken}\` is taken, so the repository of \`${model}\` is \`db.${repository}\`.`,
  }),
  "unknown-type": error<{ name: string }>({
    summary: "A field's type is neither built in nor declared.",
    message: ({ name }) => `There is no type called \`${name}\`.`,
    help: "Use a built-in type, or declare an enum, type, scalar or model with this name.",
  }),
  "unknown-model": error<{ name: string }>({
    summary: "A name that should be a model's is not declared.",
    message: ({ name }) => `There is no model called \`${name}\`.`,
  }),
  "unknown-mixin": error<{ name: string }>({
    summary: "A name after `with` is not declared.",
    message: ({ name }) => `There is no mixin called \`${name}\`.`,
  }),
  "not-a-mixin": error<{ name: string; kind: string }>({
    summary: "Something else is named where a mixin is needed.",
    message: ({ name, kind }) => `\`${name}\` is ${kind}, and only a mixin can follow \`with\`.`,
    help: "Declare the shared fields with `mixin`.",
  }),
  "mixin-cycle": error<{ path: readonly string[] }>({
    summary: "A mixin uses itself, directly or through others.",
    message: ({ path }) => `\`${path[0]}\` uses itself (${path.join(" -> ")}).`,
    help: "Remove one of them from its `with`.",
  }),
  "mixin-clash": error<{ field: string; first: string; second: string }>({
    summary: "A block and its mixin, or two of its mixins, have a field of one name.",
    message: ({ field, first, second }) =>
      `Both \`${first}\` and \`${second}\` declare \`${field}\`.`,
    help: "Rename or remove one of them: a mixin's field cannot be overridden.",
  }),
  "not-a-model": error<{ name: string; kind: string }>({
    summary: "Something else is named where a model is needed.",
    message: ({ name, kind }) => `\`${name}\` is ${kind}, and a model is needed here.`,
  }),
  "unknown-field": error<{ name: string; owner: string }>({
    summary: "An attribute or a seed row names a field that does not exist.",
    message: ({ name, owner }) => `\`${owner}\` has no field called \`${name}\`.`,
  }),
  "ambiguous-rename": error<{ was: string }>({
    summary: "Two things claim the same earlier name.",
    message: ({ was }) => `Two things were both called \`${was}\`.`,
    help: "Keep the hint on the one that should inherit the data.",
  }),
  "needless-rename": warning<{ name: string }>({
    summary: "`@was` or `@@was` gives the present name.",
    message: ({ name }) => `\`${name}\` is the present name, so this renames nothing.`,
    help: "Give the name from before the rename, or remove the attribute.",
  }),
};
