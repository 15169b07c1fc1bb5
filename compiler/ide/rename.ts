import { parse, spellName, spellString, type Location } from "../../grammar/index.js";
import { check, type Occurrence } from "../check/index.js";
import type { Diagnostic, TextEdit } from "../diagnostics/index.js";
import { dialects } from "../dialects/index.js";
import type { Analysis, Cursor } from "./analysis.js";
import { applyEdits } from "./edits.js";
import { occurrenceAt } from "./navigation.js";
import { renameHintEdits } from "./rename-hints.js";

/** Its message tells the user why. */
export class RenameRefused extends Error {}

export function prepareRename(cursor: Cursor): Occurrence {
  const occurrence = occurrenceAt(cursor);
  if (!occurrence) throw new RenameRefused("Only a name that the schema declares can be renamed.");
  const { implicit, name } = occurrence.symbol;
  if (implicit) {
    throw new RenameRefused(`\`${name}\` is made by an attribute. Give it another name there.`);
  }
  return occurrence;
}

/** `typed` may be in backticks, or any text that needs them. */
export function rename(cursor: Cursor, typed: string): TextEdit[] {
  const { analysis } = cursor;
  const { symbol } = prepareRename(cursor);
  const newName = /^`.+`$/.test(typed) ? typed.slice(1, -1).replaceAll("``", "`") : typed.trim();
  if (!/^.+$/.test(newName)) throw new RenameRefused("A name is one line of text.");
  if (newName === symbol.name) return [];
  const edits = [
    ...analysis.symbols
      .occurrencesOf(symbol)
      .map(({ location }) => ({ location, text: spell(analysis, location, newName) })),
    ...renameHintEdits(analysis, symbol, newName),
  ];
  const error = newError(analysis, edits);
  if (error) throw new RenameRefused(`That would break the schema: ${error.message}`);
  return edits;
}

/** An enum member, or a key in an object, may have been written as a string. */
function spell({ trees }: Analysis, { file, start }: Location, name: string): string {
  const quote = trees.get(file)!.source.text.charAt(start);
  if (quote === "'" && !/['\\]/.test(name)) return `'${name}'`;
  return quote === "'" || quote === '"' ? spellString(name) : spellName(name);
}

function newError(
  { trees, diagnostics }: Analysis,
  edits: readonly TextEdit[],
): Diagnostic | undefined {
  const edited = [...trees].map(([path, file]) => {
    const own = edits.filter(({ location }) => location.file === path);
    return own.length === 0 ? file : parse({ path, text: applyEdits(file.source.text, own) });
  });
  const known = diagnostics.map(({ code }) => code);
  const errors = check(edited, dialects).diagnostics.filter(({ severity, code }) => {
    const index = known.indexOf(code);
    if (index >= 0) known.splice(index, 1);
    return index < 0 && severity === "error";
  });
  // A clash of names is the cause of whatever else goes wrong.
  return errors.find(({ code }) => code === "duplicate-name") ?? errors[0];
}
