import type { IToken } from "chevrotain";
import { DoubleQuotedName, LoneBackslash, LongString, QuotedName, ShortString } from "./tokens.js";

const escapes: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };

export function nameValue({ image, tokenType }: IToken): string {
  if (tokenType === QuotedName) return image.slice(1, -1).replaceAll("``", "`");
  if (tokenType === DoubleQuotedName) return unescape(image.slice(1, -1), '"');
  // Editors differ in how they store an accented letter.
  return /^\w+$/.test(image) ? image : image.normalize("NFC");
}

export function stringValue({ image, tokenType }: IToken): string {
  if (tokenType === LongString) return longStringValue(image);
  if (tokenType === LoneBackslash) return "\\";
  const content = image.slice(1, -1);
  return tokenType === ShortString ? unescape(content, image.charAt(0)) : content;
}

/** An unknown escape keeps its backslash, so that a pattern can be written as `"\d+"`. */
function unescape(content: string, quote: string): string {
  return content.replace(/\\(?:u([\da-fA-F]{4})|u\{([\da-fA-F]+)\}|([nrt\\"']))|""|''/g, replace);

  function replace(match: string, unit?: string, point?: string, letter?: string): string {
    if (letter) return escapes[letter] ?? letter;
    const digits = unit ?? point;
    if (digits === undefined) return match.startsWith(quote) ? quote : match;
    const code = Number.parseInt(digits, 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : match;
  }
}

/** Raw text. When it starts on a line of its own, its lines lose their common indentation. */
export function longStringValue(source: string): string {
  const lines = source.slice(3, -3).split(/\r\n?|\n/);
  if (lines.length === 1 || lines[0]!.trim() !== "") return lines.join("\n");
  const body = lines.slice(1, lines.at(-1)!.trim() === "" ? -1 : undefined);
  const indentation = body
    .filter((line) => line.trim() !== "")
    .reduce((least, line) => Math.min(least, line.search(/\S/)), Infinity);
  return body
    .map((line) => line.slice(indentation).replace(/^\u00A0+/, (run) => " ".repeat(run.length)))
    .join("\n");
}
