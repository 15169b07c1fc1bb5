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
