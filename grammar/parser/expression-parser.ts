import type { IToken, ParserMethod } from "chevrotain";
import type * as ast from "../ast/index.js";
import { rangeOf } from "../lexer/tokenize.js";
import * as t from "../lexer/tokens.js";
import { keyword as k } from "../lexer/tokens.js";
import { OperandParser } from "./operand-parser.js";
import type { Mark } from "./recovering-parser.js";
import type { Rule } from "./term-parser.js";
import { habit } from "./wording.js";

const level = { or: 1, and: 2, not: 3, comparison: 4, concat: 5, sum: 6, product: 7, sign: 8 };

/** Every other operator is a comparison. */
const levels = new Map([
  ["or", level.or],
  ["and", level.and],
  ["&&", level.and],
  ["||", level.concat],
  ["+", level.sum],
  ["-", level.sum],
  ["*", level.product],
  ["/", level.product],
  ["%", level.product],
  ["::", level.sign],
]);

const foreignOperators = new Map([
  ["==", "="],
  ["===", "="],
  ["!==", "<>"],
  ["&&", "and"],
  ["!", "not"],
]);

/** Reads what follows an operand that began at the mark. */
type Suffix = ParserMethod<[Mark, ast.Expression], ast.Expression>;

function levelOf(operator: IToken): number {
  return levels.get(operator.image.toLowerCase()) ?? level.comparison;
}

/** Operators, by precedence climbing. */
export abstract class ExpressionParser extends OperandParser {
  protected readonly expression: Rule<ast.Expression> = this.RULE("expression", () =>
    this.#nestedOperation(level.or),
  );

  #nestedOperation(lowest: number): ast.Expression {
    return this.nested(
      () => this.#operation(lowest),
      () => this.missing(),
    );
  }

  #operation(lowest: number): ast.Expression {
    return this.SUBRULE(this.operation, { ARGS: [lowest] });
  }

  /** An expression whose operators bind at least as tightly as `lowest`. */
  protected readonly operation: ParserMethod<[number], ast.Expression> = this.RULE(
    "operation",
    (lowest: number) => {
      const mark = this.mark();
      let left = this.OR<ast.Expression>([
        { GATE: () => this.#startsUnary(), ALT: () => this.SUBRULE(this.unary) },
        { ALT: () => this.SUBRULE(this.operand) },
      ]);
      if (!this.RECORDING_PHASE && !this.#atOperator()) return left;
      const apply = (suffix: Suffix) => () => this.SUBRULE(suffix, { ARGS: [mark, left] });
      this.MANY({
        GATE: () => this.#continues(lowest),
        DEF: () => {
          left = this.OR1([
            { ALT: apply(this.foreignCast) },
            { ALT: apply(this.binary) },
            { ALT: apply(this.is) },
            { ALT: apply(this.predicate) },
          ]);
        },
      });
      return left;
    },
  );

  #startsUnary(): boolean {
    if (!this.next.is(k.not)) return !this.next.pair(t.Minus, t.NumberToken);
    return this.next.name() && this.next.prefix(k.not);
  }

  #atOperator(): boolean {
    return this.next.is(t.Infix) || this.next.wordOperator();
  }

  #continues(lowest: number): boolean {
    return this.#atOperator() && levelOf(this.LA(1)) >= lowest && this.admitOperator();
  }

  /** The operator as the tree spells it. */
  #spell(token: IToken): string {
    const spelling = foreignOperators.get(token.image);
    if (!spelling) return token.image === "!=" ? "<>" : token.image.toLowerCase();
    this.note(() => {
      const range = rangeOf(token);
      const isWord = /\w/.test(spelling);
      const gap = (offset: number): string =>
        isWord && /[^\s(!]/.test(this.lexed.text.charAt(offset)) ? " " : "";
      const replacement = gap(range.start - 1) + spelling + gap(range.end);
      const message = `Expressions are SQL, which has no \`${token.image}\`.`;
      return habit(range, message, `Write \`${spelling}\`.`, replacement);
    });
    return spelling;
  }

  protected readonly unary: Rule<ast.Unary> = this.nodeRule("unary", () => {
    const token = this.oneOf(t.Minus, t.Plus, k.not, t.Bang);
    const operator = this.#spell(token) as ast.Unary["operator"];
    const operand = this.#nestedOperation(operator === "not" ? level.not : level.sign);
    return { kind: "unary", operator, operand };
  });

  protected readonly binary: Suffix = this.RULE("binary", (mark: Mark, left: ast.Expression) => {
    const token = this.oneOf(t.Infix, k.and, k.or);
    const operator = this.#spell(token) as ast.BinaryOperator;
    const right = this.#operation(levelOf(token) + 1);
    const operatorRange = rangeOf(token);
    return this.node<ast.Binary>(mark, { kind: "binary", operator, operatorRange, left, right });
  });

  protected readonly foreignCast: Suffix = this.RULE(
    "foreignCast",
    (mark: Mark, operand: ast.Expression) => {
      this.CONSUME(t.Cast);
      const name = this.name("a type");
      this.fail(() => {
        const spelling = `cast(${this.textOf(operand.range)} as ${name.text})`;
        const message = "`::` works only on PostgreSQL.";
        return habit(this.rangeFrom(mark.start), message, "Write `cast(value as type)`.", spelling);
      });
      return this.node<ast.Missing>(mark, { kind: "missing" });
    },
  );

  protected readonly is: Suffix = this.RULE("is", (mark: Mark, operand: ast.Expression) => {
    const { startOffset } = this.CONSUME(k.is);
    const negated = this.accept(k.not);
    const distinction = this.after(k.distinct, () => {
      this.expect(k.from);
      const operatorRange = this.rangeFrom(startOffset);
      const operator = negated ? "isNotDistinctFrom" : "isDistinctFrom";
      const fields = { left: operand, right: this.#operation(level.concat), operatorRange };
      return this.node<ast.Binary>(mark, { kind: "binary", operator, ...fields });
    });
    if (distinction) return distinction;
    const test = (["null", "true", "false"] as const).find((word) => this.next.is(k[word]));
    if (test) this.CONSUME(k[test]);
    else this.expected("`null`, `true`, `false` or `distinct from`", "Compare values with `=`.");
    return this.node<ast.Is>(mark, { kind: "is", operand, negated, test: test ?? "null" });
  });

  protected readonly predicate: Suffix = this.RULE(
    "predicate",
    (mark: Mark, operand: ast.Expression) => {
      const negated = this.accept(k.not);
      const like = (operator: "like" | "ilike") => () => {
        this.CONSUME(k[operator]);
        const pattern = this.#operation(level.concat);
        const escape = this.afterIf(this.next.name(), k.escape, () =>
          this.#operation(level.concat),
        );
        const fields = { operator, operand, negated, pattern, escape };
        return this.node<ast.Like>(mark, { kind: "like", ...fields });
      };
      return this.OR<ast.Expression>([
        { ALT: like("like") },
        { ALT: like("ilike") },
        {
          ALT: () => {
            this.CONSUME(k.between);
            const low = this.#operation(level.concat);
            this.expect(k.and);
            const high = this.#operation(level.concat);
            return this.node<ast.Between>(mark, { kind: "between", operand, negated, low, high });
          },
        },
        {
          ALT: () => {
            this.CONSUME(k.in);
            const candidates = this.SUBRULE(this.candidates);
            return this.node<ast.In>(mark, { kind: "in", operand, negated, candidates });
          },
        },
      ]);
    },
  );

  protected readonly candidates: Rule<ast.In["candidates"]> = this.RULE("candidates", () => {
    const mark = this.mark();
    return this.OR<ast.In["candidates"]>([
      { GATE: () => this.next.subquery(), ALT: () => this.SUBRULE(this.subquery) },
      {
        ALT: () => {
          this.CONSUME(t.OpenParen);
          const items = this.listUntil(t.CloseParen, () => this.value());
          return this.node<ast.List>(mark, { kind: "list", items });
        },
      },
      { ALT: () => this.SUBRULE(this.list) },
      { ALT: () => this.SUBRULE(this.parameterUse) },
      { GATE: () => this.next.operand(), ALT: () => this.SUBRULE(this.reference) },
      {
        ALT: () => {
          this.expected("a list in parentheses, a subquery or a `:parameter`");
          return this.missing();
        },
      },
    ]);
  });
}
