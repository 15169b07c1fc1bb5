import { error } from "./entry.js";

export const project = {
  "invalid-encoding": error<{ encoding: string; byte: number }>({
    summary: "A file has bytes that are neither UTF-8 nor UTF-16.",
    message: ({ encoding, byte }) =>
      `The file is not valid ${encoding} here, at the byte 0x${byte.toString(16).toUpperCase().padStart(2, "0")}.`,
    help: "It may be in a legacy encoding such as Windows-1252. Save it as UTF-8.",
  }),
  "not-text": error({
    summary: "A file has zero bytes in it, as UTF-32 and binary files do.",
    message: () => "The file has a zero byte here, so it is not UTF-8 or UTF-16 text.",
    help: "Save it as plain text, in UTF-8.",
  }),
  "invalid-migration-name": error<{ name: string }>({
    summary: "A migration's folder does not start with a timestamp.",
    message: ({ name }) => `The migration \`${name}\` has no timestamp to give it its turn.`,
    help: "Name its folder like `20260131120000_add_guilds`, or move it out of the migrations folder.",
  }),
};
