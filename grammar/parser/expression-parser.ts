import type { IToken, ParserMethod } from "chevrotain";
import type * as ast from "../ast/index.js";
import { rangeOf } from "../lexer/tokenize.js";
import * as t from "../lexer/tokens.js";
import { keyword as k } from "../lexer/tokens.js";
import { OperandParser } from "./operand-parser.js";
import type { Mark } from "./recovering-parser.js";
import type { Rule } from "./term-parser.js";
import { habit } from "./wording.js";

const level = {
  ...{ or: 1, and: 2, not: 3, comparison: 4, concat: 5, sum: 6, product: 7 },
  ...{ power: 8, zone: 9, sign: 10, suffix: 11 },
};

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
  ["div", level.product],
  ["^", level.power],
  ["at", level.zone],
  ["collate", level.zone],
  ["::", level.suffix],
  ["[", level.suffix],
  ["<=>", level.comparison],
  ["|", level.concat],
  ["?", level.concat],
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
      const isOther = (): boolean => this.#otherOperator() !== undefined;
      this.MANY({
        GATE: () => this.#continues(lowest),
        DEF: () => {
          left = this.OR1([
            { GATE: isOther, ALT: () => this.ACTION(() => this.#otherSuffix(mark, left)) },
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
    const { next } = this;
    return next.is(t.Infix) || next.wordOperator() || this.#otherOperator() !== undefined;
  }

  /** The operator that comes next, after any `not`, if it is one that only some databases have. */
  #otherOperator(): string | undefined {
    const { next } = this;
    const { image } = this.LA(1);
    if (next.is(t.OtherOperator) || next.is(t.Cast)) return image;
    if (!next.inSql) return undefined;
    if (/^(?:[|?[]|&&)$/.test(image)) return image;
    if (!next.is(k.not)) return next.otherOperator();
    return next.is(k.null, 2) ? "null" : next.otherOperator(2);
  }

  #levelOf({ image, tokenType }: IToken): number {
    if (image === "&&" && this.next.inSql) return level.concat;
    const usual = tokenType === t.OtherOperator ? level.concat : level.comparison;
    return levels.get(image.toLowerCase()) ?? usual;
  }

  protected comparand(): ast.Expression {
    return this.#nestedOperation(level.concat);
  }

  #otherSuffix(mark: Mark, left: ast.Expression): ast.Expression {
    const operator = this.#otherOperator()!;
    const tighter = this.#levelOf(this.LA(1)) + 1;
    const negated = this.acceptWords("not");
    this.acceptWords(operator);
    if (operator === "::") {
      const type = this.sqlType();
      return this.node<ast.Cast>(mark, { kind: "cast", style: "suffix", operand: left, type });
    }
    if (operator === "null")
      return this.node<ast.Is>(mark, { kind: "is", operand: left, negated, test: "null" });
    const right = operator === "[" ? this.value() : this.#operation(tighter);
    if (operator === "[") this.close(t.CloseBracket);
    const fields = { operator: operator === "[" ? "[]" : operator, negated, left, right };
    return this.node<ast.Operation>(mark, { kind: "operation", ...fields });
  }

  #continues(lowest: number): boolean {
    return this.#atOperator() && this.#levelOf(this.LA(1)) >= lowest && this.admitOperator();
  }

  /** The operator as the tree spells it. */
  #spell(token: IToken): string {
    if (token.image === "==" && this.next.inSql) return "=";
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
    const right = this.#operation(this.RECORDING_PHASE ? 0 : this.#levelOf(token) + 1);
    const operatorRange = rangeOf(token);
    return this.node<ast.Binary>(mark, { kind: "binary", operator, operatorRange, left, right });
  });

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
    if (!test && this.next.inSql && this.next.operand()) {
      const operator = negated ? "isDistinctFrom" : "isNotDistinctFrom";
      const operatorRange = this.rangeFrom(startOffset);
      const fields = { left: operand, right: this.#operation(level.concat), operatorRange };
      return this.node<ast.Binary>(mark, { kind: "binary", operator, ...fields });
    }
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
    if (this.next.placeholder()) return this.placeholder();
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
