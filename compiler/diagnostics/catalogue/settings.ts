import { error, listOf } from "./entry.js";

export const settings = {
  "duplicate-database": error({
    summary: "A project has more than one `database` block.",
    message: () => "A project has one `database` block, and this is a second.",
    help: "Merge them, or move this one to a folder of its own to make another project.",
  }),
  "unknown-setting": error<{ name: string; known: readonly string[] }>({
    summary: "A `database` block has a setting that does not exist.",
    message: ({ name }) => `There is no setting called \`${name}\`.`,
    help: ({ known }) => `The settings are ${listOf(known, "and")}.`,
  }),
  "invalid-setting": error<{ name: string; problem: string }>({
    summary: "A setting's value cannot be used.",
    message: ({ name, problem }) => `\`${name}\` ${problem}.`,
  }),
  unsupported: error<{ feature: string; instead: string }>({
    summary: "The schema uses a part of the language that has no backend yet.",
    message: ({ feature }) => `${feature} is not supported yet.`,
    help: ({ instead }) => instead,
  }),
  "unsupported-by-target": error<{ target: string; limit: string; remedy: string }>({
    summary: "One of the project's targets cannot do what the schema asks.",
    message: ({ target, limit }) => `${target} ${limit}.`,
    help: ({ remedy }) => remedy,
  }),
};
