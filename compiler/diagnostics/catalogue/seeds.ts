import { listOf } from "../../util/wording.js";
import { error } from "./entry.js";

export const seeds = {
  "unknown-seed": error<{ name: string }>({
    summary: "`after:` names a seed that does not exist.",
    message: ({ name }) => `There is no seed called \`${name}\`.`,
  }),
  "seed-cycle": error<{ path: readonly string[] }>({
    summary: "Seeds wait for each other in a circle.",
    message: ({ path }) => `\`${path[0]}\` would have to run after itself (${path.join(" -> ")}).`,
    help: "Remove one of the `after:` entries.",
  }),
  "missing-fields": error<{ owner: string; fields: readonly string[] }>({
    summary: "A seed row or an object leaves out a required field that has no default.",
    message: ({ owner, fields }) => `This \`${owner}\` needs ${listOf(fields, "and")}.`,
  }),
  "duplicate-row": error<{ model: string; fields: readonly string[] }>({
    summary: "Two rows of one seed have the same key or unique values.",
    message: ({ model, fields }) =>
      `An earlier \`${model}\` of this seed has the same ${listOf(fields, "and")}.`,
  }),
};
