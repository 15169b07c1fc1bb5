// How cells are written so that a spreadsheet runs none of them and an import loses nothing.

/** A null where an empty cell would not do, as in PostgreSQL's and MySQL's own files. */
export const NULL_MARK = "\\N";

// Apostrophes before such a start count too, so that taking one off again is never a mistake.
const FORMULA = /^'*(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$|^$|^\\N$/;

export function defuse(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

export function undefuse(text: string): string {
  return text.startsWith("'") && FORMULA.test(text) ? text.slice(1) : text;
}

export function needsQuotes(text: string): boolean {
  return NEEDS_QUOTES.test(text);
}

/** Empty text is `""`, which tells it from null. */
export function csvCell(text: string): string {
  return needsQuotes(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
