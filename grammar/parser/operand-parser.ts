import type { TokenType } from "chevrotain";
import type * as ast from "../ast/index.js";
import { rangeOf } from "../lexer/tokenize.js";
import * as t from "../lexer/tokens.js";
import { keyword as k } from "../lexer/tokens.js";
import { TermParser, type Rule } from "./term-parser.js";
import { habit } from "./wording.js";

/** What an operator applies to. */
export abstract class OperandParser extends TermParser {
  protected abstract readonly select: Rule<ast.Select>;
  protected abstract readonly window: Rule<ast.Window>;

  protected readonly operand: Rule<ast.Expression> = this.RULE("operand", () => {
    const { next } = this;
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

  #startsCase(): boolean {
    return this.next.prefix(k.case) || (this.next.is(k.when, 2) && !this.next.nextMember(2));
  }

  #noOperand(): ast.Missing {
    const isPlaceholder = this.next.inSql && (this.next.is(t.Question) || this.next.is(t.At));
    this.expected("a value", isPlaceholder ? "A parameter is written `:name`." : undefined);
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
    const type = this.SUBRULE(this.typeReference);
    this.close(t.CloseParen);
    return { kind: "cast", operand, type };
  });

  protected readonly exists: Rule<ast.Exists> = this.nodeRule("exists", () => {
    this.CONSUME(k.exists);
    return { kind: "exists", select: this.selectInParentheses() };
  });

  protected readonly subquery: Rule<ast.Subquery> = this.nodeRule("subquery", () => {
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
    this.CONSUME(t.OpenParen);
    const distinct = this.accept(k.distinct, next.prefix(k.distinct));
    const star = this.accept(t.Star);
    const values = this.OPTION({
      GATE: () => !star && !next.is(t.CloseParen),
      DEF: () => this.values(),
    });
    const orderBy = this.orderBy();
    this.close(t.CloseParen, star ? "" : "`,` or ");
    const filter = this.afterIf(next.is(t.OpenParen, 2), k.filter, () => {
      this.CONSUME(t.OpenParen);
      this.expect(k.where);
      const condition = this.value();
      this.close(t.CloseParen);
      return condition;
    });
    const windowFollows = next.is(t.OpenParen, 2) || next.alias(2);
    const over = this.afterIf(windowFollows, k.over, () => this.SUBRULE(this.window));
    return { kind: "call", name, arguments: values ?? [], star, distinct, orderBy, filter, over };
  });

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
