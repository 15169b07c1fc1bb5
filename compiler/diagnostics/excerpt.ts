import stringWidth from "fast-string-width";

const TAB = "    ";
const CONTEXT = 60;
const LONGEST_MARK = 100;
const UNSAFE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu;

export interface Excerpt {
  readonly text: string;
  /** The underline's indent and length, in terminal cells. */
  readonly indent: number;
  readonly width: number;
}

/** Spells out the characters that could move a terminal's cursor or reorder its text. */
export function printable(text: string): string {
  return text
    .replaceAll("\t", TAB)
    .replace(UNSAFE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** A line made fit for a terminal, cut down to the surroundings of `start` to `end`. */
export function excerpt(line: string, start: number, end: number): Excerpt {
  const before = printable(keepEnd(line.slice(0, start), CONTEXT));
  const marked = printable(keepStart(line.slice(start, end), LONGEST_MARK));
  const after = printable(keepStart(line.slice(end), CONTEXT));
  return {
    text: (before + marked + after).trimEnd(),
    indent: stringWidth(before),
    width: Math.max(stringWidth(marked), 1),
  };
}

function keepStart(text: string, length: number): string {
  const characters = [...text];
  return characters.length > length ? `${characters.slice(0, length).join("")}...` : text;
}

function keepEnd(text: string, length: number): string {
  const characters = [...text];
  return characters.length > length ? `...${characters.slice(-length).join("")}` : text;
}
