import type { Location } from "../../grammar/index.js";
import type { Occurrence, SchemaSymbol } from "../check/index.js";
import type { Analysis, Cursor } from "./analysis.js";

export function occurrenceAt({ analysis, file, offset }: Cursor): Occurrence | undefined {
  return analysis.symbols.at(file.source.path, offset);
}

export function definition(cursor: Cursor): Location | undefined {
  return occurrenceAt(cursor)?.symbol.location;
}

export function references(cursor: Cursor): readonly Occurrence[] {
  const symbol = occurrenceAt(cursor)?.symbol;
  return symbol ? cursor.analysis.symbols.occurrencesOf(symbol) : [];
}

/** The symbols whose names hold the letters of `search` in order, in any case. */
export function searchSymbols({ symbols }: Analysis, search: string): SchemaSymbol[] {
  const letters = [...search.toLowerCase()];
  const matches = (name: string): boolean => {
    let found = 0;
    for (const letter of name.toLowerCase()) if (letter === letters[found]) found++;
    return found === letters.length;
  };
  return symbols.all
    .filter(({ kind, implicit }) => !implicit && kind !== "alias" && kind !== "parameter")
    .filter(({ name }) => matches(name));
}
