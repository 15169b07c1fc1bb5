import { EOF, tokenMatcher, type IToken } from "chevrotain";
import { rangeOf } from "../lexer/tokenize.js";
import * as t from "../lexer/tokens.js";
import type { ParseError } from "../parsed-file.js";
import type { Range } from "../source.js";

export const MAX_NESTING = 64;
export const MAX_OPERATORS = 500;

const LONGEST_QUOTE = 30;

const strayAdvice: Readonly<Record<string, string>> = {
  "#": "A comment starts with `//`.",
  $: "A parameter is written `:name` or `$1`. A name with this character goes in backticks.",
  "–": "This is a dash. Write a plain minus sign, `-`.",
  "—": "This is a dash. Write a plain minus sign, `-`.",
  "−": "Write a plain minus sign, `-`.",
};

export function describe(token: IToken): string {
  if (token.tokenType === EOF) return "the end of the file";
  if (tokenMatcher(token, t.AnyString)) return "a string";
  const characters = [...token.image];
  const shown = characters.slice(0, LONGEST_QUOTE).join("");
  const text = characters.length > LONGEST_QUOTE ? `${shown}…` : shown;
  return text.startsWith("`") ? text : `\`${text}\``;
}

export function syntaxError(range: Range, message: string, help?: string): ParseError {
  return { kind: "syntax-error", range, message, ...(help && { help }) };
}

/** A spelling from another language. With `replacement`, the editor can correct it. */
export function habit(
  range: Range,
  message: string,
  help: string,
  replacement?: string,
): ParseError {
  const error = { kind: "foreign-syntax", range, message, help } as const;
  if (replacement === undefined) return error;
  const title = replacement === "" ? "Remove it" : `Change to \`${replacement.trim()}\``;
  return { ...error, fix: { title, range, text: replacement } };
}

export function unclosed(range: Range, what: string, help: string): ParseError {
  return { kind: "unclosed-delimiter", range, message: `This ${what} is never closed.`, help };
}

export function tooDeep(token: IToken): ParseError {
  return {
    kind: "too-complex",
    range: rangeOf(token),
    message: `This is nested more than ${MAX_NESTING} levels deep.`,
    help: "Flatten it, or move parts of a query into common tables with `with`.",
  };
}

export function tooLong(token: IToken): ParseError {
  return {
    kind: "too-complex",
    range: rangeOf(token),
    message: `One statement or value can hold at most ${MAX_OPERATORS} operators.`,
    help: "Write a long run of `or` as `in (...)`, or split the statement.",
  };
}

/** What is wrong with a token in itself, wherever it stands. */
export function flawOf(token: IToken): ParseError | undefined {
  const range = rangeOf(token);
  const opening = (length: number): Range => ({ start: range.start, end: range.start + length });
  switch (token.tokenType) {
    case t.UnclosedComment:
      return unclosed(opening(2), "comment", "End it with `*/`.");
    case t.UnclosedLongString:
      return unclosed(opening(3), "string", 'End it with `"""`.');
    case t.UnclosedName:
      return unclosed(range, "name", "End it with a backtick on the same line.");
    case t.UnclosedString:
      return /^["']/.test(token.image) ? unclosedString(token) : curlyQuotes(opening(1));
    case t.CurlyString:
      return curlyQuotes(range, token.image.slice(1, -1));
    case t.QuotedName:
      return token.image === "``" ? syntaxError(range, "A name cannot be empty.") : undefined;
    case t.NumberToken:
      return /^[\d.]+(?:e[+-]?\d+)?$/i.test(token.image) ? undefined : badNumber(token);
    case t.Stray:
      return strayCharacter(token);
    default:
      return undefined;
  }
}

function unclosedString(token: IToken): ParseError {
  const help = /\\["']/.test(token.image)
    ? "A backslash escapes the quote after it. Write `\\\\` for the backslash itself."
    : 'End it on the same line, or use `"""` for text of several lines.';
  return unclosed(rangeOf(token), "string", help);
}

function curlyQuotes(range: Range, content?: string): ParseError {
  return {
    kind: "curly-quotes",
    range,
    message: "Curly quotes do not make a string.",
    help: "Use straight quotes, `\"` or `'`. Word processors and chat programs curl them.",
    ...(content !== undefined && {
      fix: {
        title: "Use straight quotes",
        range,
        text: content.includes('"') ? `'${content}'` : `"${content}"`,
      },
    }),
  };
}

function badNumber(token: IToken): ParseError {
  return syntaxError(
    rangeOf(token),
    `${describe(token)} is neither a number nor a name.`,
    "A number has only digits, a point and an exponent. A name that starts with a digit goes in backticks.",
  );
}

function strayCharacter(token: IToken): ParseError {
  const code = token.image.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0");
  if (/[\p{C}\p{M}]/u.test(token.image)) {
    return syntaxError(
      rangeOf(token),
      `There is an invisible character here, U+${code}.`,
      "Delete it.",
    );
  }
  return syntaxError(
    rangeOf(token),
    `The character ${describe(token)} has no meaning here.`,
    strayAdvice[token.image] ?? "A name with this character goes in backticks.",
  );
}
