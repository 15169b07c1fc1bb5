// Prettier's layout for the few constructs that the emitters write, at a fraction of its cost: one
// pass goes from text to Prettier's own intermediate form, with no syntax tree in between.
import type { Options } from "prettier";
import { printer } from "prettier/doc";
import { Reader, Unfamiliar } from "./reader.js";
import { module } from "./statements.js";
import { styleOf } from "./style.js";

/** Prettier may change its layout in any minor release. The tests compare with this one. */
export function matchesPrettier(version: string): boolean {
  return version.startsWith("3.10.");
}

/** What Prettier gives for a generated module, or nothing where only Prettier can tell. */
export function layOut(text: string, settings: Options): string | undefined {
  const style = styleOf(settings);
  if (!style || text.includes("\r")) return undefined;
  try {
    return printer.printDocToString(module(new Reader(text, style)), style).formatted;
  } catch (error) {
    if (error instanceof Unfamiliar) return undefined;
    throw error;
  }
}
