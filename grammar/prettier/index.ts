import type { Parser, Printer, SupportLanguage } from "prettier";
import { parse } from "../parse.js";
import type { ParsedFile, ParseError } from "../parsed-file.js";
import { printFile } from "./print.js";

/** Prettier sees one node, so that it leaves the comments to us. */
interface Root {
  readonly type: "file";
  readonly print: () => ReturnType<typeof printFile>;
  readonly length: number;
}

/** In the shape that Prettier shows with an excerpt of the file. */
function toSyntaxError({ source }: ParsedFile, { message, help, range }: ParseError): SyntaxError {
  const lines = source.text.slice(0, range.start).split("\n");
  const start = { line: lines.length, column: lines.at(-1)!.length + 1 };
  const text = `${message}${help ? ` ${help}` : ""} (${start.line}:${start.column})`;
  return Object.assign(new SyntaxError(text), { loc: { start } });
}

export const languages: SupportLanguage[] = [
  { name: "DataSmith", parsers: ["dsm"], extensions: [".dsm"], vscodeLanguageIds: ["dsm"] },
];

export const parsers: Record<string, Parser<Root>> = {
  dsm: {
    astFormat: "dsm",
    parse(text, { filepath = "" }) {
      const file = parse({ path: filepath, text });
      if (file.errors[0]) throw toSyntaxError(file, file.errors[0]);
      return { type: "file", print: () => printFile(file), length: text.length };
    },
    locStart: () => 0,
    locEnd: (root) => root.length,
  },
};

export const printers: Record<string, Printer<Root>> = {
  dsm: { print: (path) => path.node.print() },
};

/** The Prettier plugin: `{ "plugins": ["dsmc/prettier"] }`. */
export default { languages, parsers, printers };
