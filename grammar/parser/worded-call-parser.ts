import type * as ast from "../ast/index.js";
import * as t from "../lexer/tokens.js";
import { keyword as k } from "../lexer/tokens.js";
import { TermParser, type Rule } from "./term-parser.js";

type Worded = Pick<ast.Call, "arguments" | "keyword" | "unit">;

/** The calls that SQL writes with keywords where others have commas. */
export abstract class WordedCallParser extends TermParser {
  protected abstract readonly subquery: Rule<ast.Subquery>;
  /** An expression that stops before `in` and the other comparisons. */
  protected abstract comparand(): ast.Expression;

  /** From the `(` to the `)`, in the order of a plain call. Reads nothing where this is one. */
  protected wordedArguments(name: string): Worded | undefined {
    if (/^(?:any|all|some|array)$/.test(name) && this.next.subquery())
      return { arguments: [this.SUBRULE(this.subquery)] };
    const read = this.#readerFor(name);
    if (!read) return undefined;
    this.SKIP_TOKEN();
    const worded = read();
    this.close(t.CloseParen);
    return worded;
  }

  #readerFor(name: string): (() => Worded) | undefined {
    switch (name) {
      case "extract":
        return this.next.is(k.from, 3) ? () => this.#extract() : undefined;
      case "position":
        return this.#hasWord(/^in$/i) ? () => this.#position() : undefined;
      case "substring":
      case "substr":
        return this.#hasWord(/^(?:from|for)$/i) ? () => this.#substring() : undefined;
      case "trim":
        return this.#hasWord(/^from$/i) ? () => this.#trim() : undefined;
      default:
        return undefined;
    }
  }

  /** Whether the word comes after the first argument, and before any comma. */
  #hasWord(word: RegExp): boolean {
    const { next } = this;
    const end = next.closer(2) ?? 0;
    for (let n = 2; n < end - 1 && !next.is(t.Comma, n); n++) {
      if (next.is(t.OpenParen, n)) n = next.closer(n + 1) ?? end;
      else if (
        n > 2 &&
        word.test(this.LA(n).image) &&
        !/^(?:\W+|distinct|case|when|then|else|and|or|not|between|like)$/i.test(this.#before(n))
      )
        return !next.is(t.Comma, n + 1) && !next.is(t.Infix, n + 1);
    }
    return false;
  }

  /** The token before, unless it ends an operand. */
  #before(n: number): string {
    const { image } = this.LA(n - 1);
    return /^[)\]'"?]/.test(image) ? "operand" : image;
  }

  #extract(): Worded {
    const mark = this.mark();
    const text = this.LA(1).image.replaceAll("'", "");
    this.SKIP_TOKEN();
    const unit = this.node<ast.Name>(mark, { kind: "name", text, quoted: false });
    this.expectWords("from");
    return { unit, arguments: [this.value()] };
  }

  #position(): Worded {
    const part = this.comparand();
    this.expectWords("in");
    return { keyword: "in", arguments: [this.value(), part] };
  }

  #substring(): Worded {
    const text = this.value();
    const start = this.acceptWords("from") ? [this.value()] : [];
    const length = this.acceptWords("for") ? [this.value()] : [];
    return { keyword: start.length > 0 ? "from" : "for", arguments: [text, ...start, ...length] };
  }

  #trim(): Worded {
    const keyword = this.acceptOneOf("both", "leading", "trailing") ?? "both";
    const characters = this.next.is(k.from) ? [] : [this.value()];
    this.expectWords("from");
    return { keyword, arguments: [this.value(), ...characters] };
  }
}
