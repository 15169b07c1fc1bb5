// No word is reserved and line ends mean nothing, so the tokens after a word decide what it is.
import { EOF, tokenMatcher, type IToken, type TokenType } from "chevrotain";
import { isDoubleQuoted } from "../lexer/tokenize.js";
import * as t from "../lexer/tokens.js";
import { keyword as k } from "../lexer/tokens.js";

const modelWords = new Set([k.model, k.single, k.type, k.mixin]);
const blockWords = new Set([...modelWords, k.database, k.store, k.enum, k.union, k.view]);
const operatorWords = new Set([k.and, k.or, k.is, k.in, k.like, k.ilike, k.between]);
const negatableWords = new Set([k.in, k.like, k.ilike, k.between]);
const joinWords = new Set([k.join, k.inner, k.left, k.right, k.full, k.cross, k.natural]);
const setWords = new Set([k.union, k.intersect, k.except]);
const statementWords = new Set([k.select, k.with, k.insert, k.update, k.delete]);
const clauseWords = new Set([
  ...[k.from, k.where, k.having, k.limit, k.offset, k.returning, k.on, k.using, k.set, k.do],
  ...setWords,
  ...statementWords,
]);
const connectingWords = new Set([k.and, k.or, k.as, k.when, k.then, k.else]);
const trailingWords = new Set([k.end, k.asc, k.desc, k.escape]);
const operandSymbols = new Set([t.NumberToken, t.OpenParen, t.OpenBracket, t.Colon, t.Bang]);
const placeholders = new Set([t.Question, t.Numbered, t.At]);
const otherOperators = /^(?:glob|regexp|rlike|div|collate)$/i;
const lateClauses = [
  ...["for update", "for share", "for no key", "for key share", "lock in share mode"],
  ...["fetch first", "fetch next"],
];
const statementEnds = new Set([t.CloseParen, t.CloseBrace, t.Semicolon, t.AtAt, EOF]);

export const openers = new Set([t.OpenParen, t.OpenBracket, t.OpenBrace]);
export const closers = new Set([t.CloseParen, t.CloseBracket, t.CloseBrace]);

/** Each question is about the token at position `n`, where 1 is the next one. */
export class Lookahead {
  /** Outside SQL, `word:` starts the next field or setting; inside, `:word` is a parameter. */
  inSql = false;
  readonly #peek: (n: number) => IToken;

  constructor(peek: (n: number) => IToken) {
    this.#peek = peek;
  }

  type(n = 1): TokenType {
    return this.#peek(n).tokenType;
  }

  is(type: TokenType, n = 1): boolean {
    return tokenMatcher(this.#peek(n), type);
  }

  pair(first: TokenType, second: TokenType, n = 1): boolean {
    return this.is(first, n) && this.is(second, n + 1);
  }

  /** Words in any letter case. They are plain names to the lexer, and keywords only together. */
  words(phrase: string, n = 1): boolean {
    return phrase.split(" ").every((word, at) => this.#peek(n + at).image.toLowerCase() === word);
  }

  /** A string in single quotes, which can never be a name. */
  text(n = 1): boolean {
    return this.is(t.AnyString, n) && this.#peek(n).image.startsWith("'");
  }

  /** `$1`, `?` or `@name`. */
  placeholder(n = 1): boolean {
    return this.inSql && placeholders.has(this.type(n));
  }

  /** The words of an operator such as `glob`, where they cannot be a column's alias. */
  otherOperator(n = 1): string | undefined {
    if (!this.inSql || this.type(n) !== t.Word) return undefined;
    const { image } = this.#peek(n);
    if (!otherOperators.test(image))
      return ["similar to", "at time zone"].find((phrase) => this.words(phrase, n));
    return this.operand(n + 1) && !this.clause(n + 1) ? image.toLowerCase() : undefined;
  }

  /** `model Name {` and its like, which can mean nothing else. */
  blockDeclaration(n = 1): boolean {
    const type = this.type(n);
    if (type === k.seed) return this.#signature(n) || this.pair(t.AnyName, t.OpenBrace, n + 1);
    if (modelWords.has(type) && this.pair(t.AnyName, k.with, n + 1)) return this.#mixins(n + 3);
    return blockWords.has(type) && this.pair(t.AnyName, t.OpenBrace, n + 1);
  }

  queryDeclaration(n = 1): boolean {
    return this.is(k.query, n) && this.#signature(n);
  }

  /** Where an unclosed block must have ended. */
  declaration(n = 1): boolean {
    if (this.is(k.scalar, n)) return !this.inSql && this.label(n + 1);
    return this.blockDeclaration(n) || (this.inSql && this.queryDeclaration(n));
  }

  /** `name:` */
  label(n = 1): boolean {
    return this.pair(t.AnyName, t.Colon, n);
  }

  /** Whether the word belongs to the next field, query or declaration. */
  nextMember(n = 1): boolean {
    return (!this.inSql && this.label(n)) || this.blockDeclaration(n) || this.queryDeclaration(n);
  }

  name(n = 1): boolean {
    return this.is(t.AnyName, n) ? !this.nextMember(n) : this.quotedName(n);
  }

  /** Text in double quotes, which in SQL will do where a name is wanted. */
  quotedName(n = 1): boolean {
    return this.inSql && this.is(t.ShortString, n) && isDoubleQuoted(this.#peek(n));
  }

  /** A name that needs no `as` before it. */
  alias(n = 1): boolean {
    return this.name(n) && !this.#continuesStatement(n);
  }

  tableName(): boolean {
    const isWhere = /^(?:where|WHERE)$/.test(this.#peek(1).image) && this.#plainOperand(2);
    return this.name() && !isWhere && !this.#sortsOrGroups(1);
  }

  operand(n = 1): boolean {
    if (this.is(t.AnyName, n)) return this.name(n) && !this.#keywordBeforeOperand(n);
    if (this.is(t.OpenBrace, n) || this.is(t.Minus, n) || this.is(t.Plus, n)) return true;
    return this.#symbolOperand(n);
  }

  /** Whether `not`, `case` or `distinct` is a keyword here, rather than a name. */
  prefix(word: TokenType): boolean {
    if (!this.is(word) || !this.operand(2)) return false;
    return !(this.wordOperator(2) && this.operand(3));
  }

  wordOperator(n = 1): boolean {
    const negated = this.is(k.not, n) && negatableWords.has(this.type(n + 1));
    return (negated || operatorWords.has(this.type(n))) && !this.nextMember(n);
  }

  statement(): boolean {
    return statementWords.has(this.type()) || this.subquery() || this.words("replace into");
  }

  /** A parenthesis that holds a whole `select`. */
  subquery(n = 1): boolean {
    if (!this.is(t.OpenParen, n)) return false;
    if (this.is(k.select, n + 1)) {
      return this.is(t.Star, n + 2) || (this.operand(n + 2) && !this.wordOperator(n + 2));
    }
    if (this.pair(k.values, t.OpenParen, n + 1)) return true;
    if (this.is(k.with, n + 1)) return this.alias(n + 2);
    if (!this.pair(t.OpenParen, k.select, n + 1)) return false;
    const close = this.closer(n + 2);
    return close !== undefined && setWords.has(this.type(close + 1));
  }

  /** Unless it starts a common table called `deleted`. */
  withDeleted(): boolean {
    return this.pair(k.with, k.deleted) && !this.is(k.as, 3) && !this.is(t.OpenParen, 3);
  }

  join(n = 1): boolean {
    return joinWords.has(this.type(n));
  }

  clause(n = 1): boolean {
    if (this.type(n) === t.Word) return this.#lateClause(n);
    return clauseWords.has(this.type(n)) || this.#sortsOrGroups(n) || this.#windowClause(n);
  }

  /** In `select a fetch first` there is a word too many for `fetch` to be an alias. */
  #lateClause(n: number): boolean {
    const mayStart = /^(?:for|lock|fetch)$/i.test(this.#peek(n).image);
    return mayStart && lateClauses.some((phrase) => this.words(phrase, n));
  }

  statementEnd(): boolean {
    return statementEnds.has(this.type()) || this.declaration();
  }

  /** The position of the bracket that closes the one before `from`, if the declaration has it. */
  closer(from: number): number | undefined {
    let depth = 0;
    for (let n = from; !this.is(EOF, n) && !this.blockDeclaration(n); n++) {
      if (openers.has(this.type(n))) depth++;
      else if (closers.has(this.type(n)) && depth-- === 0) return n;
    }
    return undefined;
  }

  /** `A, B {` */
  #mixins(from: number): boolean {
    let n = from;
    while (this.pair(t.AnyName, t.Comma, n)) n += 2;
    return this.pair(t.AnyName, t.OpenBrace, n);
  }

  #signature(n: number): boolean {
    if (!this.pair(t.AnyName, t.OpenParen, n + 1)) return false;
    return !this.inSql || this.type(n + 1) === t.Word;
  }

  #sortsOrGroups(n: number): boolean {
    return this.pair(k.order, k.by, n) || this.pair(k.group, k.by, n);
  }

  #windowClause(n: number): boolean {
    return this.is(k.window, n) && this.pair(t.AnyName, k.as, n + 1);
  }

  #continuesStatement(n: number): boolean {
    const type = this.type(n);
    if (connectingWords.has(type) || trailingWords.has(type)) return true;
    return this.clause(n) || this.join(n) || this.wordOperator(n);
  }

  /** True for the `from` of `select a, from Player`, and false for that of `select from, to`. */
  #keywordBeforeOperand(n: number): boolean {
    const type = this.type(n);
    if (type === t.Word) return this.#lateClause(n);
    if (this.#sortsOrGroups(n)) return true;
    if (type === k.limit || type === k.offset) {
      return this.is(t.NumberToken, n + 1) || this.is(t.Colon, n + 1) || this.placeholder(n + 1);
    }
    if (type !== k.join && this.join(n)) return this.is(k.join, n + 1) || this.is(k.outer, n + 1);
    if (setWords.has(type)) return this.is(k.select, n + 1) || this.is(k.all, n + 1);
    const leads = type === k.join || clauseWords.has(type) || connectingWords.has(type);
    return leads && this.#plainOperand(n + 1);
  }

  #plainOperand(n: number): boolean {
    if (this.is(t.AnyName, n)) return this.alias(n);
    return this.#symbolOperand(n);
  }

  #symbolOperand(n: number): boolean {
    return operandSymbols.has(this.type(n)) || this.is(t.AnyString, n) || this.placeholder(n);
  }
}
