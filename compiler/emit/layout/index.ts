// Prettier's layout for the few constructs that the emitters write, at a fraction of its cost: one
// pass goes from text to Prettier's own intermediate form, with no syntax tree in between.
import type { Options } from "prettier";
import { printer } from "prettier/doc";
import { Reader, SET_ASIDE, Unfamiliar } from "./reader.js";
import { module } from "./statements.js";
import { styleOf } from "./style.js";

/** Prettier may change its layout in any minor release. The tests compare with this one. */
export function matchesPrettier(version: string): boolean {
  return version.startsWith("3.10.");
}

/** What Prettier gives for a generated module, or nothing where only Prettier can tell. */
export function layOut(text: string, settings: Options): string | undefined {
  const style = styleOf(settings);
  if (!style || text.includes("\r") || text.includes(SET_ASIDE)) return undefined;
  try {
    const reader = new Reader(text, style);
    const { formatted } = printer.printDocToString(module(reader), style);
    const lineEnd = { lf: "\n", auto: "\n", crlf: "\r\n", cr: "\r" }[style.endOfLine];
    return formatted.replaceAll(SET_ASIDE, () => {
      const lines = reader.setAside.shift()!;
      return lineEnd === "\n" ? lines : lines.replaceAll("\n", lineEnd);
    });
  } catch (error) {
    if (error instanceof Unfamiliar) return undefined;
    throw error;
  }
}
