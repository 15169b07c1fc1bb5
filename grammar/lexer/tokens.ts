import { createToken, Lexer, type TokenType } from "chevrotain";
import { anyCaseWords, exactWords, type Keyword } from "./words.js";

function category(name: string, ...categories: TokenType[]): TokenType {
  return createToken({ name, pattern: Lexer.NA, categories });
}

/**
 * Chevrotain drops a pattern's `u` flag, so each pattern is run through a function instead.
 * `starts` holds the characters that it can start with, by which the lexer picks what to try.
 */
function matching(
  name: string,
  starts: Iterable<string>,
  pattern: RegExp,
  kind?: TokenType | string,
): TokenType {
  const sticky = new RegExp(pattern, `${pattern.flags}y`);
  return createToken({
    name,
    pattern: (text, offset) => {
      sticky.lastIndex = offset;
      return sticky.test(text) ? [text.slice(offset, sticky.lastIndex)] : null;
    },
    start_chars_hint: [...starts],
    line_breaks: true,
    ...(typeof kind === "string" ? { group: kind } : { categories: kind ?? [] }),
  });
}

const QUOTES = `"'“”„‘’‚`;
const ascii = Array.from({ length: 128 }, (_, code) => String.fromCharCode(code));
/** The lexer sorts the characters past U+00FF into buckets of 255, and one stands for each. */
const beyondAscii = Array.from({ length: 128 + 257 }, (_, index) =>
  String.fromCharCode(index < 128 ? 128 + index : (index - 127) * 255),
).concat("\u0100");

function orBeyondAscii(pattern: RegExp): string[] {
  return [...ascii.filter((character) => pattern.test(character)), ...beyondAscii];
}

function symbol(name: string, text: string, ...categories: TokenType[]): TokenType {
  return createToken({ name, pattern: text, label: text, categories });
}

export const AnyName = category("AnyName");
export const AnyString = category("AnyString");
export const AnyAt = category("AnyAt");
/** The symbols that stand between two operands. */
export const Infix = category("Infix");

const WhiteSpace = matching("WhiteSpace", orBeyondAscii(/\s/), /\s+/, Lexer.SKIPPED);
const Comment = matching("Comment", "/-", /(?:\/\/|--)[^\r\n]*|\/\*[^]*?\*\//, "comments");
export const UnclosedComment = matching("UnclosedComment", "/", /\/\*[^]*/);

export const Word = matching(
  "Word",
  orBeyondAscii(/[a-z_]/i),
  /[\p{L}_][\p{L}\p{M}\p{Nd}_]*/u,
  AnyName,
);
export const QuotedName = matching("QuotedName", "`", /`[^`\r\n]*(?:``[^`\r\n]*)*`/, AnyName);
/** Lexed as a `ShortString`, and made a name where no string can stand. */
export const DoubleQuotedName = category("DoubleQuotedName", AnyName);
export const UnclosedName = matching("UnclosedName", "`", /`[^\s:(){}]*/, AnyName);
/** Takes in the letters after it, so that `1st` is one mistake. */
export const NumberToken = matching(
  "Number",
  ".0123456789",
  /(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?[\p{L}\p{Nd}_]*/iu,
);

export const LongString = matching("LongString", '"', /"""[^]*?"{3,}/, AnyString);
export const UnclosedLongString = matching("UnclosedLongString", '"', /"""[^]*/, AnyString);
/** SQL's usual `escape '\'`, where the backslash cannot be an escape of ours. */
export const LoneBackslash = matching("LoneBackslash", "'", /'(?<=\bescape\s*')\\'/i, AnyString);
export const ShortString = matching(
  "ShortString",
  QUOTES,
  /"[^"\\\r\n]*(?:(?:\\.|"")[^"\\\r\n]*)*"|'[^'\\\r\n]*(?:(?:\\.|'')[^'\\\r\n]*)*'/,
  AnyString,
);
export const CurlyString = matching(
  "CurlyString",
  QUOTES,
  /[“”„][^“”"\r\n]*[“”"]|"[^“”"\r\n]*[“”]|[‘’‚][^‘’'\r\n]*[‘’']|'[^‘’'\r\n]*[‘’]/,
  AnyString,
);
/** Leaves the closing brackets of its line, which would be missed in turn. */
export const UnclosedString = matching(
  "UnclosedString",
  QUOTES,
  /["'“”„‘’‚](?:[^\r\n]*[^\s)\]{},])?/,
  AnyString,
);

export const Cast = symbol("Cast", "::", Infix);
export const Colon = symbol("Colon", ":");
export const AtAt = symbol("AtAt", "@@", AnyAt);
export const At = symbol("At", "@", AnyAt);
export const OpenParen = symbol("OpenParen", "(");
export const CloseParen = symbol("CloseParen", ")");
export const OpenBrace = symbol("OpenBrace", "{");
export const CloseBrace = symbol("CloseBrace", "}");
export const OpenBracket = symbol("OpenBracket", "[");
export const CloseBracket = symbol("CloseBracket", "]");
export const Comma = symbol("Comma", ",");
export const Dot = symbol("Dot", ".");
export const Question = symbol("Question", "?");
export const Semicolon = symbol("Semicolon", ";");
const LongOperator = matching("LongOperator", "=!<>|&", /===?|!==?|<[=>]|>=|\|\||&&/, Infix);
/** The `>>` that ends `json<json<T>>` is two brackets. */
export const OtherOperator = matching(
  "OtherOperator",
  "-#@<>?!~&^",
  /[-#]>>?|@>|<@(?!\w)|<<|<=>|>>(?<!<\w+<[\w[\]]+>>)|\?[|&]|!?~\*?|&(?!&)|\^/,
  Infix,
);
export const Arrow = symbol("Arrow", "=>");
export const Numbered = matching("Numbered", "$?", /[$?]\d+/);
export const Equals = symbol("Equals", "=", Infix);
export const Less = symbol("Less", "<", Infix);
export const Greater = symbol("Greater", ">", Infix);
export const Plus = symbol("Plus", "+", Infix);
export const Minus = symbol("Minus", "-", Infix);
export const Star = symbol("Star", "*", Infix);
const Slash = symbol("Slash", "/", Infix);
const Percent = symbol("Percent", "%", Infix);
export const Bang = symbol("Bang", "!");
export const Pipe = symbol("Pipe", "|");
export const Stray = matching("Stray", orBeyondAscii(/[^]/), /[^]/u);

/** The first that matches wins. */
export const lexedTokens: TokenType[] = [
  ...[WhiteSpace, Word, OtherOperator, Arrow, Numbered],
  ...[Cast, Colon, AtAt, At, OpenParen, CloseParen, OpenBrace, CloseBrace],
  ...[OpenBracket, CloseBracket, Comma, Question, Semicolon, NumberToken, Dot],
  ...[Comment, UnclosedComment, LongString, UnclosedLongString, LoneBackslash, ShortString],
  ...[CurlyString, UnclosedString, QuotedName, UnclosedName, LongOperator, Equals, Less, Greater],
  ...[Plus, Minus, Star, Slash, Percent, Bang, Pipe, Stray],
];

/** Lexed as a `Word`, then looked up. */
export const keyword = Object.fromEntries(
  [...exactWords, ...anyCaseWords].map((word) => [
    word,
    createToken({ name: word, label: word, pattern: Lexer.NA, categories: [Word] }),
  ]),
) as Readonly<Record<Keyword, TokenType>>;

export const vocabulary: TokenType[] = [
  ...[AnyName, AnyString, AnyAt, Infix, DoubleQuotedName],
  ...lexedTokens,
  ...Object.values(keyword),
];
