import { Lexer, tokenMatcher, type IToken, type TokenType } from "chevrotain";
import type { Comment, Token } from "../parsed-file.js";
import type { Range } from "../source.js";
import {
  AnyName,
  AnyString,
  CurlyString,
  Dot,
  DoubleQuotedName,
  keyword,
  lexedTokens,
  NumberToken,
  ShortString,
  Word,
} from "./tokens.js";
import { anyCaseWords, exactWords } from "./words.js";

export interface Lexed {
  readonly text: string;
  readonly tokens: IToken[];
  readonly comments: readonly Comment[];
  /** The doc comment before a token, by the token's offset. */
  readonly docs: ReadonlyMap<number, string>;
}

const lexer = new Lexer(lexedTokens, {
  positionTracking: "onlyOffset",
  ensureOptimizations: true,
  skipValidations: true,
});

const exactTypes = new Map<string, TokenType>(exactWords.map((word) => [word, keyword[word]]));
const anyCaseTypes = new Map<string, TokenType>(anyCaseWords.map((word) => [word, keyword[word]]));

/** Never fails: what is not part of the language becomes a token that the parser explains. */
export function tokenize(text: string): Lexed {
  const { tokens, groups } = lexer.tokenize(text);
  tokens.forEach((token, at) => {
    if (token.tokenType === Word) markKeyword(token);
    else if (token.tokenType === Dot) [tokens[at - 1], tokens[at + 1]].forEach(markQuotedName);
  });
  const comments = (groups.comments ?? []).map(toComment);
  return { text, tokens, comments, docs: docsByToken(tokens, comments) };
}

export function rangeOf(token: IToken): Range {
  return { start: token.startOffset, end: token.startOffset + token.image.length };
}

export function toToken(token: IToken): Token {
  const { startOffset: start, image: text } = token;
  return { kind: kindOf(token), text, start, end: start + text.length };
}

function kindOf(token: IToken): Token["kind"] {
  if (tokenMatcher(token, Word)) return "word";
  if (tokenMatcher(token, AnyName)) return "quotedName";
  if (tokenMatcher(token, AnyString)) return "string";
  return token.tokenType === NumberToken ? "number" : "symbol";
}

function markKeyword(token: IToken): void {
  const type = exactTypes.get(token.image) ?? anyCaseTypes.get(token.image.toLowerCase());
  if (type) retype(token, type);
}

/** Whether it is text in double quotes, which SQL takes for a name. */
export function isDoubleQuoted({ tokenType, image }: IToken): boolean {
  // Typographic quotes are read through as the double ones that their fix puts in.
  const isShort = tokenType === ShortString || tokenType === CurlyString;
  return isShort && /^["“”„‘’‚]../.test(image);
}

export function markQuotedName(token: IToken | undefined): void {
  if (token?.tokenType === ShortString && isDoubleQuoted(token)) retype(token, DoubleQuotedName);
}

function retype(token: IToken, type: TokenType): void {
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx!;
}

function toComment(token: IToken): Comment {
  const text = token.image;
  const kind = text.startsWith("/*") ? "block" : /^\/\/\/(?!\/)/.test(text) ? "doc" : "line";
  return { kind, text, ...rangeOf(token) };
}

function docsByToken(tokens: readonly IToken[], comments: readonly Comment[]): Map<number, string> {
  const docs = new Map<number, string>();
  let index = 0;
  for (const comment of comments) {
    if (comment.kind !== "doc") continue;
    while (index < tokens.length && tokens[index]!.startOffset < comment.start) index++;
    while (tokens[index]?.image === ",") index++;
    const offset = tokens[index]?.startOffset;
    if (offset === undefined) break;
    const line = comment.text
      .replace(/^\/\/\/\s?/, "")
      .replaceAll("\u00A0", " ")
      .trimEnd();
    docs.set(offset, docs.has(offset) ? `${docs.get(offset)}\n${line}` : line);
  }
  return docs;
}
