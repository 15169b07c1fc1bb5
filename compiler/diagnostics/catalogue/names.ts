import { error } from "./entry.js";

export const names = {
  "duplicate-name": error<{ name: string; owner: string }>({
    summary: "Two things in one scope have the same name.",
    message: ({ name, owner }) => `\`${name}\` is declared twice in ${owner}.`,
    help: "Rename or remove one of them.",
  }),
};
