import type { TokenType } from "chevrotain";
import type * as ast from "../ast/index.js";
import { rangeOf } from "../lexer/tokenize.js";
import * as t from "../lexer/tokens.js";
import { keyword as k } from "../lexer/tokens.js";
import type { Rule } from "./term-parser.js";
import { WordedCallParser } from "./worded-call-parser.js";
import { habit } from "./wording.js";

const LITERAL_TYPE = /^(?:date|time|timestamp|timestamptz|uuid|jsonb?)$/;
const UNIT = /^(?:year|quarter|month|week|day|hour|minute|second)s?$/i;

/** What an operator applies to. */
export abstract class OperandParser extends WordedCallParser {
  protected abstract readonly select: Rule<ast.Select>;
  protected abstract readonly window: Rule<ast.Window>;

  protected readonly operand: Rule<ast.Expression> = this.RULE("operand", () => {
    const { next } = this;
    const special = this.RECORDING_PHASE ? undefined : this.#specialOperand();
    if (special) return special;
    const isWord = next.is(t.AnyName) && next.operand();
    return this.OR<ast.Expression>([
      { ALT: () => this.SUBRULE(this.string) },
      { ALT: () => this.SUBRULE(this.number) },
      { GATE: () => isWord && !next.is(t.Dot, 2), ALT: () => this.SUBRULE(this.literalWord) },
      { GATE: () => isWord && this.#startsCase(), ALT: () => this.SUBRULE(this.case) },
      { GATE: () => next.is(t.OpenParen, 2), ALT: () => this.SUBRULE(this.cast) },
      { GATE: () => next.is(t.OpenParen, 2), ALT: () => this.SUBRULE(this.exists) },
      { GATE: () => isWord && next.is(t.OpenParen, 2), ALT: () => this.SUBRULE(this.call) },
      { GATE: () => isWord, ALT: () => this.SUBRULE(this.reference) },
      { ALT: () => this.SUBRULE(this.parameterUse) },
      { GATE: () => next.subquery(), ALT: () => this.SUBRULE(this.subquery) },
      { ALT: () => this.SUBRULE(this.parenthesized) },
      { ALT: () => this.SUBRULE(this.list) },
      { ALT: () => this.SUBRULE(this.object) },
      { ALT: () => this.#noOperand() },
    ]);
  });

  /** Those whose first word is a field's name unless certain tokens follow it. */
  #specialOperand(): ast.Expression | undefined {
    const { next } = this;
    if (next.placeholder()) return this.placeholder();
    if (next.type() !== t.Word) return undefined;
    const mark = this.mark();
    const word = this.LA(1).image.toLowerCase();
    const textFollows = next.text(2) && (next.inSql || !next.is(t.Colon, 3));
    if (word === "interval" && (textFollows || this.#startsCountedInterval())) {
      this.SKIP_TOKEN();
      const amount = textFollows ? this.SUBRULE(this.string) : this.SUBRULE(this.operand);
      const unit = UNIT.test(this.LA(1).image) ? this.name("a unit") : undefined;
      return this.node<ast.Interval>(mark, { kind: "interval", amount, unit });
    }
    const hasZone = next.words("time zone", 3) && next.text(5);
    const isHexadecimal = word === "x" && textFollows && this.LA(2).startOffset === mark.start + 1;
    if ((isHexadecimal || LITERAL_TYPE.test(word)) && (textFollows || hasZone)) {
      const fields = { type: this.sqlType(), operand: this.SUBRULE(this.string) };
      return this.node<ast.Cast>(mark, { kind: "cast", style: "prefix", ...fields });
    }
    if (word !== "array" || !next.is(t.OpenBracket, 2)) return undefined;
    this.SKIP_TOKEN();
    return this.node<ast.List>(mark, { ...this.SUBRULE(this.list) });
  }

  /** `interval 3 day`. */
  #startsCountedInterval(): boolean {
    const { next } = this;
    if (!next.inSql) return false;
    const isUnitAt = (n: number): boolean => UNIT.test(this.LA(n).image);
    if (next.is(t.OpenParen, 2)) return isUnitAt((next.closer(3) ?? 0) + 1);
    if (next.is(t.NumberToken, 2) || next.is(t.Colon, 2) || next.placeholder(2)) return true;
    return next.alias(2) && isUnitAt(next.is(t.Dot, 3) ? 5 : 3);
  }

  #startsCase(): boolean {
    return this.next.prefix(k.case) || (this.next.is(k.when, 2) && !this.next.nextMember(2));
  }

  #noOperand(): ast.Missing {
    this.expected("a value");
    return this.missing();
  }

  protected readonly literalWord: Rule<ast.Expression> = this.RULE("literalWord", () => {
    const mark = this.mark();
    const { image: text, tokenType } = this.oneOf(k.true, k.false, k.null);
    return tokenType === k.null
      ? this.node<ast.NullLiteral>(mark, { kind: "null", text })
      : this.node<ast.BooleanLiteral>(mark, { kind: "boolean", value: tokenType === k.true, text });
  });

  protected readonly case: Rule<ast.Case> = this.nodeRule("case", () => {
    this.CONSUME(k.case);
    const subject = this.OPTION({ GATE: () => !this.next.is(k.when), DEF: () => this.value() });
    const branches: ast.CaseBranch[] = [];
    if (!this.next.is(k.when)) this.expected("`when`");
    this.MANY(() => branches.push(this.SUBRULE(this.caseBranch)));
    const otherwise = this.after(k.else, () => this.value());
    this.expect(k.end);
    return { kind: "case", subject, branches, otherwise };
  });

  protected readonly caseBranch: Rule<ast.CaseBranch> = this.nodeRule("caseBranch", () => {
    this.CONSUME(k.when);
    const when = this.value();
    this.expect(k.then);
    return { kind: "caseBranch", when, then: this.value() };
  });

  protected readonly cast: Rule<ast.Cast> = this.nodeRule("cast", () => {
    this.CONSUME(k.cast);
    this.CONSUME(t.OpenParen);
    const operand = this.value();
    this.expect(k.as);
    const isOwn = this.RECORDING_PHASE || this.#ownTypeFollows();
    const type = isOwn ? this.SUBRULE(this.typeReference) : this.sqlType();
    this.close(t.CloseParen);
    return { kind: "cast", operand, type };
  });

  /** `json<T>` or `int?`. */
  #ownTypeFollows(): boolean {
    const { next } = this;
    return next.is(t.Less, 2) || next.is(t.Question, (next.closer(1) ?? 2) - 1);
  }

  protected readonly exists: Rule<ast.Exists> = this.nodeRule("exists", () => {
    this.CONSUME(k.exists);
    return { kind: "exists", select: this.selectInParentheses() };
  });

  protected override readonly subquery: Rule<ast.Subquery> = this.nodeRule("subquery", () => {
    return { kind: "subquery", select: this.selectInParentheses() };
  });

  protected selectInParentheses(): ast.Select {
    this.expect(t.OpenParen);
    const select = this.SUBRULE(this.select);
    this.close(t.CloseParen);
    return select;
  }

  protected readonly call: Rule<ast.Call> = this.nodeRule("call", () => {
    const { next } = this;
    const name = this.name("a function");
    const worded = this.RECORDING_PHASE ? undefined : this.wordedArguments(name.text.toLowerCase());
    if (worded) return { kind: "call", name, star: false, distinct: false, orderBy: [], ...worded };
    this.CONSUME(t.OpenParen);
    const distinct = this.accept(k.distinct, next.prefix(k.distinct));
    const star = this.accept(t.Star);
    const values = this.OPTION({
      GATE: () => !star && !next.is(t.CloseParen),
      DEF: () => this.operands(() => this.#argument()),
    });
    let orderBy = this.orderBy();
    if (this.acceptWords("separator")) values?.push(this.value());
    this.close(t.CloseParen, star ? "" : "`,` or ");
    const keyword =
      next.is(t.OpenParen, 3) && this.acceptWords("within group") && ("within" as const);
    if (keyword) {
      this.expect(t.OpenParen);
      orderBy = this.orderBy();
      this.close(t.CloseParen);
    }
    const filter = this.afterIf(next.is(t.OpenParen, 2), k.filter, () => {
      this.CONSUME(t.OpenParen);
      this.expect(k.where);
      const condition = this.value();
      this.close(t.CloseParen);
      return condition;
    });
    const windowFollows = next.is(t.OpenParen, 2) || next.alias(2);
    const over = this.afterIf(windowFollows, k.over, () => this.SUBRULE(this.window));
    const clauses = { star, distinct, orderBy, filter, over, ...(keyword && { keyword }) };
    return { kind: "call", name, arguments: values ?? [], ...clauses };
  });

  #argument(): ast.Expression {
    const mark = this.mark();
    if (this.next.is(t.AnyName) && this.next.pair(t.Dot, t.Star, 2)) {
      // A whole row, as the table's name alone is.
      const table = this.name("a table");
      this.acceptWords(". *");
      return this.node<ast.Reference>(mark, { kind: "reference", path: [table] });
    }
    if (!this.next.pair(t.AnyName, t.Arrow)) return this.value();
    const name = this.name("an argument's name");
    this.SKIP_TOKEN();
    return this.node<ast.NamedArgument>(mark, { kind: "namedArgument", name, value: this.value() });
  }

  protected values(): ast.Expression[] {
    return this.operands(() => this.value());
  }

  /** Items that each start with an operand. */
  protected operands<T>(item: () => T): T[] {
    return this.commaList(() => this.next.operand(), item);
  }

  /** `word by` and its items. There are none where the next token is not `word`. */
  protected byClause<T>(word: TokenType, item: () => T): T[] {
    const items = this.after(word, () => {
      this.expect(k.by);
      return this.operands(item);
    });
    return items ?? [];
  }

  protected orderBy(): ast.Ordering[] {
    return this.byClause(k.order, () => this.SUBRULE(this.ordering));
  }

  protected readonly ordering: Rule<ast.Ordering> = this.nodeRule("ordering", () => {
    const expression = this.value();
    const direction =
      this.after(k.asc, () => "asc" as const) ?? this.after(k.desc, () => "desc" as const);
    const nulls = this.after(k.nulls, () => {
      if (this.accept(k.first)) return "first";
      if (!this.accept(k.last)) this.expected("`first` or `last`");
      return "last";
    });
    return { kind: "ordering", expression, direction, nulls };
  });

  protected readonly parenthesized: Rule<ast.Expression> = this.RULE("parenthesized", () => {
    const mark = this.mark();
    this.CONSUME(t.OpenParen);
    const items = this.values();
    this.close(t.CloseParen);
    return items.length === 1
      ? this.node<ast.Parenthesized>(mark, { kind: "parenthesized", expression: items[0]! })
      : this.node<ast.Tuple>(mark, { kind: "tuple", items });
  });

  protected readonly list: Rule<ast.List> = this.nodeRule("list", () => {
    this.CONSUME(t.OpenBracket);
    const items = this.listUntil(t.CloseBracket, () => {
      const item = this.SUBRULE(this.ordering);
      return item.direction || item.nulls ? item : item.expression;
    });
    return { kind: "list", items };
  });

  protected readonly object: Rule<ast.ObjectLiteral> = this.nodeRule("object", () => {
    const properties = this.properties("a field's name");
    return { kind: "object", properties };
  });

  /** A block of `name: value`, with or without commas. */
  protected properties(expected: string): ast.Property[] {
    const { inSql } = this.next;
    const properties: ast.Property[] = [];
    this.next.inSql = false;
    this.block({
      expected,
      startsItem: () => this.next.is(t.AnyName) || this.next.is(t.AnyString),
      item: () => {
        properties.push(this.SUBRULE(this.property));
        this.accept(t.Comma);
        this.noSeparator(t.Semicolon, "a value");
      },
    });
    this.next.inSql = inSql;
    return properties;
  }

  protected readonly property: Rule<ast.Property> = this.nodeRule("property", (mark) => {
    const name = this.OR<ast.Name>([
      { ALT: () => this.name("a name") },
      {
        ALT: () => {
          const { value: text } = this.SUBRULE(this.string);
          return this.node<ast.Name>(mark, { kind: "name", text, quoted: true });
        },
      },
    ]);
    const hasValue = this.ACTION(() => this.#equalsForColon()) || this.expect(t.Colon);
    const value = hasValue || !this.startsLine() ? this.value() : this.missing();
    return { kind: "property", name, value };
  });

  #equalsForColon(): boolean {
    if (!this.next.is(t.Equals)) return false;
    const range = { start: this.end(), end: rangeOf(this.LA(1)).end };
    this.note(() => habit(range, "A value follows a colon, not `=`.", "Write `name: value`.", ":"));
    this.SKIP_TOKEN();
    return true;
  }

  /** Reads through the `;` or `,` that other languages put after `what`. */
  protected noSeparator(type: TokenType, what: string): void {
    this.after(type, (token) => {
      this.note(() =>
        habit(rangeOf(token), `No \`${token.image}\` goes after ${what}.`, "Remove it.", ""),
      );
    });
  }
}
