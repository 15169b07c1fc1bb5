import { listOf } from "../../util/wording.js";
import { error } from "./entry.js";

export const settings = {
  "duplicate-database": error({
    summary: "A project has more than one `database` block.",
    message: () => "A project has one `database` block, and this is a second.",
    help: "Merge them, or move this one to a folder of its own to make another project.",
  }),
  "unknown-setting": error<{ name: string; known: readonly string[] }>({
    summary: "A `database` or `store` block has a setting that does not exist.",
    message: ({ name }) => `There is no setting called \`${name}\`.`,
    help: ({ known }) => `The settings are ${listOf(known, "and")}.`,
  }),
  "invalid-setting": error<{ name: string; problem: string }>({
    summary: "A setting's value cannot be used.",
    message: ({ name, problem }) => `\`${name}\` ${problem}.`,
  }),
  "unknown-store": error<{ name: string }>({
    summary: "`@@store` names no `store` block.",
    message: ({ name }) => `There is no store called \`${name}\`.`,
    help: ({ name }) => `Declare it: \`store ${name} { url: "assets:content" }\`.`,
  }),
  "spans-stores": error<{
    subject: string;
    /** The main database has no name. */
    stores: readonly (string | undefined)[];
    remedy: string;
  }>({
    summary: "A join, a cascade or a seed would reach across stores.",
    message: ({ subject, stores }) => {
      const names = stores.map((name) => (name ? `the store \`${name}\`` : "the main database"));
      return `${subject} cannot span ${names.join(" and ")}.`;
    },
    help: ({ remedy }) => remedy,
  }),
  "unsupported-by-target": error<{ target: string; limit: string; remedy: string }>({
    summary: "One of the project's targets cannot do what the schema asks.",
    message: ({ target, limit }) => `${target} ${limit}.`,
    help: ({ remedy }) => remedy,
  }),
};
