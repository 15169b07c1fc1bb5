import {
  EmbeddedActionsParser,
  EOF,
  type IToken,
  type ParserMethod,
  type TokenType,
} from "chevrotain";
import type { NodeBase } from "../ast/index.js";
import { rangeOf, type Lexed } from "../lexer/tokenize.js";
import * as t from "../lexer/tokens.js";
import type { ParseError } from "../parsed-file.js";
import type { Range } from "../source.js";
import { FirstTokenStrategy } from "./first-token-strategy.js";
import { closers, Lookahead, openers } from "./lookahead.js";
import { describe, flawOf, syntaxError, unclosed } from "./wording.js";

/** Where a node began. */
export interface Mark {
  readonly start: number;
  readonly failures: number;
}

export interface Block {
  /** What the block holds, for "Expected ...". */
  readonly expected: string;
  readonly help?: string;
  readonly startsItem: () => boolean;
  readonly item: () => void;
}

// Chevrotain tells a rule's optional parts apart by number, and the grammar itself uses 0 to 9.
// Two parts that start with the same token make the same decision, so they can share a number.
const BLOCK_INDEX = 10;
const tokenIndexes = new Map(t.vocabulary.map((type, index) => [type, BLOCK_INDEX + 1 + index]));

/**
 * Error handling for the grammar's rules. Chevrotain's own recovery discards the rule that failed,
 * while an editor needs the half-typed node, so here a missing token is reported and taken as read.
 * After one failure the parser keeps quiet until the next field, statement or declaration.
 */
export abstract class RecoveringParser extends EmbeddedActionsParser {
  protected readonly next = new Lookahead((n) => this.LA(n));
  protected lexed: Lexed = { text: "", tokens: [], comments: [], docs: new Map() };
  protected reported: ParseError[] = [];
  #failures = 0;
  #quiet = false;

  constructor() {
    super(t.vocabulary, { lookaheadStrategy: new FirstTokenStrategy(), skipValidations: true });
  }

  protected begin(lexed: Lexed): void {
    this.lexed = lexed;
    this.input = lexed.tokens;
    this.reported = [];
    this.#quiet = false;
  }

  protected mark(): Mark {
    return {
      start: this.next.is(EOF) ? this.end() : this.LA(1).startOffset,
      failures: this.#failures,
    };
  }

  /** The offset after the last token read. */
  protected end(): number {
    const { startOffset, image, tokenType } = this.LA(0);
    return tokenType === EOF ? 0 : startOffset + image.length;
  }

  protected rangeFrom(start: number): Range {
    const end = this.end();
    return { start: Math.min(start, end), end };
  }

  protected node<T extends NodeBase>(mark: Mark, fields: Omit<T, keyof NodeBase>): T {
    const node = fields as { range?: Range; broken?: true };
    if (this.RECORDING_PHASE) return node as T;
    node.range = this.rangeFrom(mark.start);
    if (this.#failures > mark.failures) node.broken = true;
    return node as T;
  }

  /** A rule whose result is one node, over all that it reads. */
  protected nodeRule<T extends NodeBase>(
    name: string,
    read: (mark: Mark) => Omit<T, keyof NodeBase>,
  ): ParserMethod<[], T> {
    return this.RULE(name, () => {
      const mark = this.mark();
      return this.node<T>(mark, read(mark));
    });
  }

  protected textOf({ start, end }: Range): string {
    return this.lexed.text.slice(start, end);
  }

  /** Reports a mistake that the parser can read through. */
  protected note(error: () => ParseError): void {
    if (!this.RECORDING_PHASE && !this.#quiet) this.reported.push(error());
  }

  protected fail(error: () => ParseError): void {
    this.note(error);
    this.#failures++;
    this.#quiet = true;
  }

  protected startItem(): void {
    this.#quiet = false;
  }

  /** Reports that `what` should have come next. */
  protected expected(what: string, help?: string): void {
    this.fail(() => {
      const [last, found] = [this.LA(0), this.LA(1)];
      if (!this.startsLine() || last.tokenType === EOF) return this.unexpected(what, help);
      if (found.tokenType === t.UnclosedComment) return this.unexpected(what, help);
      return syntaxError(rangeOf(last), `Expected ${what} after ${describe(last)}.`, help);
    });
  }

  protected unexpected(what: string, help?: string): ParseError {
    const found = this.LA(1);
    const message = `Expected ${what}, but found ${describe(found)}.`;
    return flawOf(found) ?? syntaxError(rangeOf(found), message, help);
  }

  /** Only recovery asks this: it never changes what a correct file means. */
  protected startsLine(): boolean {
    if (this.next.is(EOF)) return true;
    return /[\r\n]/.test(this.lexed.text.slice(this.end(), this.LA(1).startOffset));
  }

  protected expect(type: TokenType, help?: string): boolean {
    const present = this.RECORDING_PHASE || this.next.is(type);
    if (present) this.CONSUME(type);
    else this.expected(`\`${type.LABEL}\``, help);
    return present;
  }

  /** Reads `rest` if the next token is `type`. */
  protected after<T>(type: TokenType, rest: (token: IToken) => T): T | undefined {
    if (this.lacks(type)) return undefined;
    const result = this.option(tokenIndexes.get(type)!, () => rest(this.CONSUME(type)));
    // While Chevrotain records the grammar, the caller must go on to its other choices.
    return this.RECORDING_PHASE ? undefined : result;
  }

  /** The same for a token that starts this part only where the tokens around it say so. */
  protected afterIf<T>(starts: boolean, type: TokenType, rest: () => T): T | undefined {
    return starts || this.RECORDING_PHASE ? this.after(type, rest) : undefined;
  }

  protected accept(type: TokenType, starts = true): boolean {
    return !this.lacks(type) && this.afterIf(starts, type, () => true) === true;
  }

  /** Most optional parts are absent, and this is much quicker than asking Chevrotain. */
  protected lacks(type: TokenType): boolean {
    return !this.RECORDING_PHASE && !this.next.is(type);
  }

  protected oneOf(first: TokenType, ...others: TokenType[]): IToken {
    const alternatives = [first, ...others].map((type) => ({ ALT: () => this.CONSUME(type) }));
    this.or(tokenIndexes.get(first)!, alternatives);
    return this.LA(0);
  }

  protected repeatAfter(type: TokenType, rest: (token: IToken) => void): void {
    if (this.lacks(type)) return;
    this.many(tokenIndexes.get(type)!, () => rest(this.CONSUME(type)));
  }

  /** One item or more. A comma may follow the last. */
  protected commaList<T>(startsItem: () => boolean, item: () => T): T[] {
    const items = [item()];
    this.repeatAfter(t.Comma, () => {
      if (startsItem()) items.push(item());
      else if (this.next.is(t.Comma)) this.fail(() => this.unexpected("another item"));
    });
    return items;
  }

  /** The items after an opening bracket, and the bracket that closes them. */
  protected listUntil<T>(close: TokenType, item: () => T): T[] {
    const { next } = this;
    const isLeftOpen = (): boolean =>
      next.nextMember() && this.startsLine() && !next.is(close, next.closer(1) ?? 1);
    const more = (): boolean => !closers.has(next.type()) && !next.is(EOF) && !isLeftOpen();
    const items = this.option(BLOCK_INDEX, { GATE: more, DEF: () => this.commaList(more, item) });
    this.close(close, "`,` or ");
    return items ?? [];
  }

  /** Reads a closing bracket, passing over whatever wrongly stands before it. */
  protected close(type: TokenType, alternatives = ""): void {
    if (!this.RECORDING_PHASE && !this.next.is(type)) {
      this.expected(`${alternatives}\`${type.LABEL}\``);
      const position = this.next.closer(1);
      if (position === undefined || !this.next.is(type, position)) return;
      for (let n = 1; n < position; n++) this.SKIP_TOKEN();
    }
    this.CONSUME(type);
  }

  /** Skips to where `stop` holds outside brackets, or else to the end of the block. */
  protected skipUntil(stop: () => boolean): void {
    let braces = 0;
    let brackets = 0;
    while (!this.next.is(EOF) && !this.next.blockDeclaration()) {
      const type = this.next.type();
      if (braces === 0 && (type === t.CloseBrace || (brackets === 0 && stop()))) return;
      if (type === t.OpenBrace) braces++;
      else if (type === t.CloseBrace) braces--;
      else if (openers.has(type)) brackets++;
      else if (closers.has(type) && brackets > 0) brackets--;
      this.SKIP_TOKEN();
    }
  }

  /** `{`, items, `}`. Text that starts no item is reported and skipped. */
  protected block({ expected, help, startsItem, item }: Block): void {
    const open = this.LA(1);
    const ends = (): boolean =>
      this.next.is(t.CloseBrace) || this.next.is(EOF) || this.next.declaration();
    const resumes = (): boolean => startsItem() && (this.startsLine() || this.next.nextMember());
    const recover = (): void => {
      if (this.RECORDING_PHASE || ends() || (this.#quiet ? resumes() : startsItem())) return;
      if (this.startsLine() && !closers.has(this.next.type())) this.startItem();
      this.fail(() => this.unexpected(expected, help));
      this.skipUntil(resumes);
    };

    if (!this.#open()) return;
    recover();
    this.many(BLOCK_INDEX, {
      GATE: () => !ends(),
      DEF: () => {
        this.startItem();
        item();
        recover();
      },
    });
    if (this.RECORDING_PHASE || this.next.is(t.CloseBrace)) this.CONSUME(t.CloseBrace);
    else this.fail(() => unclosed(rangeOf(open), "`{`", "Add the `}` that ends the block."));
  }

  /** Whether there is a block to read, with or without its `{`. */
  #open(): boolean {
    if (this.expect(t.OpenBrace)) return true;
    this.skipUntil(() => this.next.is(t.OpenBrace) || this.startsLine());
    if (this.next.is(t.OpenBrace)) {
      this.SKIP_TOKEN();
      return true;
    }
    const position = this.next.closer(1);
    return position !== undefined && this.next.is(t.CloseBrace, position);
  }
}
