import type { Doc } from "prettier";
import { builders } from "prettier/doc";
import type { Style } from "./style.js";

/** The code has something that only Prettier itself can lay out. */
export class Unfamiliar extends Error {}

export const SET_ASIDE = "\0";

export type TokenKind = "word" | "string" | "number" | "template" | "comment" | "symbol" | "end";

const WORD = /[\w$\u00c0-\u1fff\u3041-\ud7a3]+/y;
const NUMBER = /[\w.]+(?:(?<=\de)[+-]\d+)?/y;
const STRING = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"/y;
const COMMENT = /\/\/.*|\/\*\*[^]*?\*\//y;
const TEMPLATE_STOP = /\\[^]|`|\$\{/g;
const COMMA_IF_BROKEN = builders.ifBreak(",");

/** Goes through a generated module, token by token. */
export class Reader {
  readonly style: Style;
  token = "";
  kind: TokenKind = "end";
  /** The number of line ends between the token and the one before it. */
  breaks = 0;
  /** The inner lines of long templates, which stand in the layout as `SET_ASIDE`. */
  readonly setAside: string[] = [];
  readonly #text: string;
  #end = 0;

  constructor(text: string, style: Style) {
    this.#text = text;
    this.style = style;
    this.take();
  }

  /** Gives the token, and moves to the next. */
  take(): string {
    const { token } = this;
    const text = this.#text;
    let start = this.#end;
    this.breaks = 0;
    for (; text[start] === " " || text[start] === "\n"; start++) {
      if (text[start] === "\n") this.breaks++;
    }
    this.kind = kindOf(text[start]);
    this.#end = this.#endOf(start);
    this.token = text.slice(start, this.#end);
    return token;
  }

  at(token: string): boolean {
    return this.token === token;
  }

  accept(token: string): boolean {
    if (this.token !== token) return false;
    this.take();
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.giveUp();
  }

  word(): string {
    return this.kind === "word" ? this.take() : this.giveUp();
  }

  /** Whether the text after the token matches a sticky pattern. */
  isFollowedBy(pattern: RegExp): boolean {
    pattern.lastIndex = this.#end;
    return pattern.test(this.#text);
  }

  /** Reads up to and including `close`. */
  commaList<Item>(close: string, item: (reader: Reader) => Item): Item[] {
    const items: Item[] = [];
    while (!this.accept(close)) {
      if (this.breaks > 1) this.giveUp();
      items.push(item(this));
      if (!this.at(close)) this.expect(",");
    }
    return items;
  }

  /** Just after a `{`: whether the object is to stay open, however short it is. */
  startsOpen(): boolean {
    return this.breaks > 0 && this.style.objectWrap === "preserve";
  }

  /** A comment on lines of its own, with its line end; or nothing. */
  leadingComment(): Doc {
    if (this.kind !== "comment") return "";
    const startsLine = this.breaks > 0;
    const text = this.take();
    const isDoc = /^\/\*\*(?: .*|(?:\n \*(?: .*\S)?)+\n) \*\/$/.test(text);
    if (!isDoc || !startsLine || this.breaks !== 1) this.giveUp();
    return text.split("\n").map((each) => [each, builders.hardline]);
  }

  /** In the quotes that need fewer escapes. Generated code has only double ones. */
  stringLiteral(): string {
    if (this.kind !== "string") this.giveUp();
    const { singleQuote } = this.style;
    const literal = this.take();
    if (!singleQuote && !literal.includes('\\"')) return literal;
    const text = literal.slice(1, -1);
    const surplus = text.split('"').length - text.split("'").length;
    if (singleQuote ? surplus < 0 : surplus <= 0) return literal;
    const requoted = text.replace(/\\.|'/g, (found) =>
      found === "'" ? "\\'" : found === '\\"' ? '"' : found,
    );
    return `'${requoted}'`;
  }

  memberKey(): string {
    if (this.kind !== "string") return this.word();
    // Prettier may take the quotes off a name in another script, or put them on its neighbours.
    const mayBeName = /^"(?!\d)[\w$\u0080-\uffff]+"$/.test(this.token);
    const { quoteProps } = this.style;
    if (quoteProps === "consistent" || (quoteProps === "as-needed" && mayBeName)) this.giveUp();
    return this.stringLiteral();
  }

  /** `level` is the least `trailingComma` that asks for one here. */
  trailingComma(level: "es5" | "all"): Doc {
    return this.style.trailingComma === "all" || this.style.trailingComma === level
      ? COMMA_IF_BROKEN
      : "";
  }

  semicolon(): string {
    return this.style.semi ? ";" : "";
  }

  giveUp(): never {
    throw new Unfamiliar(this.#text.slice(Math.max(0, this.#end - 60), this.#end + 20));
  }

  #endOf(start: number): number {
    switch (this.kind) {
      case "word":
        return this.#match(WORD, start);
      case "symbol":
        return start + (this.#text.startsWith("=>", start) ? 2 : 1);
      case "string":
        return this.#match(STRING, start);
      case "number":
        return this.#match(NUMBER, start);
      case "comment":
        return this.#match(COMMENT, start);
      case "template":
        return this.#endOfTemplate(start);
      case "end":
        return start;
    }
  }

  #match(pattern: RegExp, start: number): number {
    pattern.lastIndex = start;
    return pattern.test(this.#text) ? pattern.lastIndex : this.giveUp();
  }

  /** In steps, since one pattern for the whole could run out of stack on a long script. */
  #endOfTemplate(start: number): number {
    TEMPLATE_STOP.lastIndex = start + 1;
    for (;;) {
      const stop = TEMPLATE_STOP.exec(this.#text)?.[0];
      if (stop === "`") return TEMPLATE_STOP.lastIndex;
      if (stop === undefined || stop === "${") this.giveUp();
    }
  }
}

function kindOf(first: string | undefined): TokenKind {
  if (first === undefined) return "end";
  if ((first >= "a" && first <= "z") || (first >= "A" && first <= "Z")) return "word";
  if (first === '"') return "string";
  if (first >= "0" && first <= "9") return "number";
  if (first === "`") return "template";
  if (first === "/") return "comment";
  return first === "_" || first === "$" || first > "\u007f" ? "word" : "symbol";
}
