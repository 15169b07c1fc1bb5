import { EOF, type IToken, type ParserMethod } from "chevrotain";
import type * as ast from "../ast/index.js";
import { nameValue, stringValue } from "../lexer/literals.js";
import { isDoubleQuoted, markQuotedName, rangeOf } from "../lexer/tokenize.js";
import * as t from "../lexer/tokens.js";
import { closers } from "./lookahead.js";
import { RecoveringParser } from "./recovering-parser.js";
import {
  flawOf,
  habit,
  MAX_NESTING,
  MAX_OPERATORS,
  syntaxError,
  tooDeep,
  tooLong,
} from "./wording.js";

const TYPE_TAILS = ["precision", "varying", "with time zone", "without time zone"];

export type Rule<T> = ParserMethod<[], T>;

/** Names, literals and types, and the limits that keep the tree shallow enough to recurse over. */
export abstract class TermParser extends RecoveringParser {
  protected abstract readonly expression: Rule<ast.Expression>;
  #depth = 0;
  #operators = 0;
  /** The highest number of a parameter in this query, which a bare `?` goes on from. */
  protected lastPosition = 0;

  protected nested<T>(parse: () => T, instead: () => T): T {
    if (this.#depth === MAX_NESTING) {
      this.fail(() => tooDeep(this.LA(this.next.is(EOF) ? 0 : 1)));
      this.skipUntil(() => closers.has(this.next.type()));
      return instead();
    }
    return this.deeper(parse);
  }

  /** Operators are counted afresh in each outermost value or statement. */
  protected deeper<T>(parse: () => T): T {
    if (this.#depth++ === 0) this.#operators = 0;
    try {
      return parse();
    } finally {
      this.#depth--;
    }
  }

  /** Counts the operator that comes next, and says whether the limit leaves room for it. */
  protected admitOperator(): boolean {
    if (++this.#operators <= MAX_OPERATORS) return true;
    this.fail(() => tooLong(this.LA(1)));
    return false;
  }

  protected value(): ast.Expression {
    return this.SUBRULE(this.expression);
  }

  /** Reads the words if they come next. Chevrotain's record of the grammar never has them. */
  protected acceptWords(phrase: string): boolean {
    if (this.RECORDING_PHASE || !this.next.words(phrase)) return false;
    for (let count = phrase.split(" ").length; count > 0; count--) this.SKIP_TOKEN();
    return true;
  }

  protected expectWords(phrase: string): void {
    if (!this.acceptWords(phrase)) this.expected(`\`${phrase}\``);
  }

  protected acceptOneOf<Phrase extends string>(...phrases: Phrase[]): Phrase | undefined {
    return phrases.find((phrase) => this.acceptWords(phrase));
  }

  /** One item or more, for the parts of the grammar that follow `acceptWords`. */
  protected plainList<T>(item: () => T): T[] {
    const items = [item()];
    while (this.acceptWords(",")) items.push(item());
    return items;
  }

  /** The same in parentheses. */
  protected plainListInParentheses<T>(item: () => T): T[] {
    if (!this.expect(t.OpenParen)) return [];
    const items = this.next.is(t.CloseParen) ? [] : this.plainList(item);
    this.close(t.CloseParen, "`,` or ");
    return items;
  }

  /** Any word will do, unless `present` knows better. */
  protected name(what: string, present = this.next.is(t.AnyName)): ast.Name {
    present = this.admitQuotedName() || present;
    if (!present && !this.RECORDING_PHASE) {
      this.expected(what);
      return this.missingName();
    }
    const mark = this.mark();
    const token = this.CONSUME(t.AnyName);
    const doubleQuoted = token.tokenType === t.DoubleQuotedName;
    const quoted = doubleQuoted || token.image.startsWith("`");
    if (quoted) this.checkToken(token);
    const fields = { text: nameValue(token), quoted, ...(doubleQuoted && { doubleQuoted }) };
    return this.node<ast.Name>(mark, { kind: "name", ...fields });
  }

  /** For a place where no string can stand: takes the next token for a name if SQL would. */
  protected admitQuotedName(): boolean {
    if (this.RECORDING_PHASE || !this.next.quotedName()) return false;
    markQuotedName(this.LA(1));
    return true;
  }

  /** The names after `(`, and the `)`. */
  protected names(what: string): ast.Name[] {
    this.admitQuotedName();
    return this.listUntil(t.CloseParen, () => this.name(what));
  }

  protected missingName(): ast.Name {
    return { kind: "name", text: "", quoted: false, range: this.#here(), broken: true };
  }

  protected missing(): ast.Missing {
    return { kind: "missing", range: this.#here(), broken: true };
  }

  protected missingType(): ast.TypeReference {
    const fields = { name: this.missingName(), arguments: [], list: false, optional: false };
    return { kind: "typeReference", ...fields, range: this.#here(), broken: true };
  }

  protected checkToken(token: IToken): void {
    const flaw = flawOf(token);
    if (flaw?.fix) this.note(() => flaw);
    else if (flaw) this.fail(() => flaw);
  }

  #here(): ast.Name["range"] {
    return this.rangeFrom(this.end());
  }

  protected readonly string: Rule<ast.StringLiteral> = this.nodeRule("string", () => {
    const token = this.CONSUME(t.AnyString);
    this.checkToken(token);
    return {
      kind: "string",
      value: stringValue(token),
      ...(isDoubleQuoted(token) && { doubleQuoted: true }),
    };
  });

  protected readonly number: Rule<ast.NumberLiteral> = this.nodeRule("number", () => {
    const sign = this.accept(t.Minus) ? "-" : "";
    const token = this.CONSUME(t.NumberToken);
    this.checkToken(token);
    return { kind: "number", text: sign + token.image };
  });

  protected readonly reference: Rule<ast.Reference> = this.nodeRule("reference", () => {
    const path: [ast.Name, ...ast.Name[]] = [this.name("a name")];
    this.repeatAfter(t.Dot, () => {
      path.push(this.name("a name", this.next.is(t.AnyName) && this.next.operand()));
    });
    return { kind: "reference", path };
  });

  protected readonly parameterUse: Rule<ast.ParameterUse> = this.nodeRule("parameterUse", () => {
    this.CONSUME(t.Colon);
    const isName = this.next.is(t.AnyName) && (!this.startsLine() || this.next.operand());
    const name = this.name("a parameter's name", isName);
    return { kind: "parameterUse", name };
  });

  protected placeholder(): ast.ParameterUse {
    const mark = this.mark();
    const { image: text } = this.LA(1);
    this.SKIP_TOKEN();
    if (text === "@") {
      const name = this.name("a parameter's name");
      return this.node<ast.ParameterUse>(mark, { kind: "parameterUse", name });
    }
    const position = text === "?" ? this.lastPosition + 1 : Number(text.slice(1));
    this.lastPosition = Math.max(this.lastPosition, position);
    const name = this.node<ast.Name>(mark, { kind: "name", text, quoted: false });
    return this.node<ast.ParameterUse>(mark, { kind: "parameterUse", name, position });
  }

  /** A type as SQL writes it. After `::`, a `<` or `?` is an operator. */
  protected sqlType(): ast.TypeReference {
    const mark = this.mark();
    const name = this.name("a type", this.next.name());
    const readTail = (): string | undefined => this.acceptOneOf(...TYPE_TAILS);
    const before = readTail();
    const sizes = this.next.is(t.OpenParen) ? this.plainListInParentheses(() => this.value()) : [];
    const fields = { name, tail: before ?? readTail(), arguments: sizes, optional: false };
    const list = this.acceptWords("[ ]");
    return this.node<ast.TypeReference>(mark, { kind: "typeReference", ...fields, list });
  }

  protected readonly typeReference: Rule<ast.TypeReference> = this.nodeRule("typeReference", () => {
    const name = this.name("a type", this.next.name());
    const typeArgument = this.after(t.Less, () => {
      const type = this.nested(
        () => this.SUBRULE(this.typeReference),
        () => this.missingType(),
      );
      this.expect(t.Greater);
      return type;
    });
    const values = this.after(t.OpenParen, () => this.listUntil(t.CloseParen, () => this.value()));
    const list = this.after(t.OpenBracket, () => this.expect(t.CloseBracket)) !== undefined;
    const optional = this.accept(t.Question) || this.ACTION(() => this.#nullUnion());
    if (this.next.pair(t.OpenBracket, t.CloseBracket)) this.#listOfLists(list);
    return { kind: "typeReference", name, arguments: values ?? [], typeArgument, list, optional };
  });

  /** TypeScript's `string | null`. */
  #nullUnion(): boolean {
    if (!this.next.is(t.Pipe) || !/^(?:null|undefined)$/.test(this.LA(2).image)) return false;
    const range = { start: this.end(), end: rangeOf(this.LA(2)).end };
    this.note(() => habit(range, "There are no union types.", "End the type with `?`.", "?"));
    this.SKIP_TOKEN();
    this.SKIP_TOKEN();
    return true;
  }

  #listOfLists(afterList: boolean): void {
    const range = { start: this.LA(1).startOffset, end: rangeOf(this.LA(2)).end };
    this.fail(() =>
      afterList
        ? syntaxError(range, "A list cannot hold lists.", "Use `json` for nested lists.")
        : syntaxError(range, "A list cannot hold nulls.", "An optional list ends in `[]?`."),
    );
  }
}
