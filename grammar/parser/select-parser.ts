import type { ParserMethod } from "chevrotain";
import type * as ast from "../ast/index.js";
import * as t from "../lexer/tokens.js";
import { keyword as k } from "../lexer/tokens.js";
import { ClauseParser } from "./clause-parser.js";
import type { Mark } from "./recovering-parser.js";
import type { Rule } from "./term-parser.js";

/** What may stand before a statement's first keyword. */
export interface Opening {
  readonly mark: Mark;
  readonly with?: ast.With;
  readonly withDeleted: boolean;
}

export type Rest<T> = ParserMethod<[Opening], T>;

export abstract class SelectParser extends ClauseParser {
  protected readonly opening: Rule<Opening> = this.RULE("opening", () => {
    const mark = this.mark();
    const withDeleted = this.withDeleted();
    return { mark, withDeleted, with: this.OPTION(() => this.SUBRULE(this.with)) };
  });

  /** Ends a statement, with the `with deleted` that may follow it. */
  protected finish<T extends ast.Statement>(
    opening: Opening,
    fields: Omit<T, keyof ast.NodeBase | "with" | "withDeleted">,
  ): T {
    const atEnd = this.withDeleted();
    return this.ACTION(() => {
      const shared = { with: opening.with, withDeleted: opening.withDeleted || atEnd };
      return this.node<T>(opening.mark, { ...fields, ...shared } as unknown as T);
    });
  }

  protected readonly with: Rule<ast.With> = this.nodeRule("with", () => {
    this.CONSUME(k.with);
    const nameFollows = this.next.is(t.AnyName, 2) || this.next.quotedName(2);
    const recursive = this.accept(k.recursive, nameFollows && !this.next.is(k.as, 2));
    const tables = this.commaList(
      () => this.next.alias() || this.next.is(k.as, 2),
      () => this.SUBRULE(this.commonTable),
    );
    return { kind: "with", recursive, tables };
  });

  protected readonly commonTable: Rule<ast.CommonTable> = this.nodeRule("commonTable", () => {
    const name = this.name("a name for the common table");
    const columns = this.afterIf(!this.next.subquery(), t.OpenParen, () => this.names("a column"));
    this.expect(k.as);
    const select = this.selectInParentheses();
    return { kind: "commonTable", name, columns, select };
  });

  protected readonly select: Rule<ast.Select> = this.RULE("select", () =>
    this.nested<ast.Select>(
      () => this.SUBRULE(this.selectRest, { ARGS: [this.SUBRULE(this.opening)] }),
      () => {
        const { range } = this.missing();
        const body = this.#missingCore();
        return { kind: "select", body, orderBy: [], withDeleted: false, range, broken: true };
      },
    ),
  );

  #missingCore(): ast.SelectCore {
    const empty = { distinct: false, items: [], groupBy: [], windows: [] };
    return { kind: "selectCore", ...empty, range: this.missing().range, broken: true };
  }

  protected readonly selectRest: Rest<ast.Select> = this.RULE("selectRest", (opening: Opening) => {
    const body = this.SUBRULE(this.union);
    const orderBy = this.orderBy();
    const limit = this.after(k.limit, () => this.value());
    const offset = this.after(k.offset, () => this.value());
    return this.finish<ast.Select>(opening, { kind: "select", body, orderBy, limit, offset });
  });

  protected readonly union: Rule<ast.SelectBody> = this.RULE("union", () =>
    this.#setOperations(["union", "except"], this.intersection),
  );

  protected readonly intersection: Rule<ast.SelectBody> = this.RULE("intersection", () =>
    this.#setOperations(["intersect"], this.selectTerm),
  );

  #setOperations(
    operators: readonly ast.SetOperation["operator"][],
    operand: Rule<ast.SelectBody>,
  ): ast.SelectBody {
    const mark = this.mark();
    const [first, ...others] = operators.map((operator) => k[operator]);
    let left = this.SUBRULE(operand);
    this.MANY({
      GATE: () => operators.some((word) => this.next.is(k[word])) && this.admitOperator(),
      DEF: () => {
        const word = this.oneOf(first!, ...others);
        const operator = word.tokenType?.name as ast.SetOperation["operator"];
        const all = this.accept(k.all);
        const fields = { operator, all, left, right: this.SUBRULE(operand) };
        left = this.node<ast.SetOperation>(mark, { kind: "setOperation", ...fields });
      },
    });
    return left;
  }

  protected readonly selectTerm: Rule<ast.SelectBody> = this.RULE("selectTerm", () =>
    this.OR<ast.SelectBody>([
      { ALT: () => this.SUBRULE(this.selectCore) },
      { ALT: () => this.selectInParentheses() },
      {
        ALT: () => {
          this.expected("`select`");
          return this.#missingCore();
        },
      },
    ]),
  );

  protected readonly selectCore: Rule<ast.SelectCore> = this.nodeRule("selectCore", () => {
    const { next } = this;
    this.CONSUME(k.select);
    const quantifier = this.OPTION({
      GATE: () => next.prefix(next.type()) || next.is(t.Star, 2),
      DEF: () => this.oneOf(k.distinct, k.all),
    });
    const items = this.SUBRULE(this.selectItems);
    const from = this.OPTION1(() => this.SUBRULE(this.from));
    const where = this.where();
    const groupBy = this.byClause(k.group, () => this.value());
    const having = this.after(k.having, () => this.value());
    const windows = this.after(k.window, () =>
      this.commaList(
        () => next.is(k.as, 2),
        () => this.SUBRULE(this.namedWindow),
      ),
    );
    const distinct = quantifier?.tokenType === k.distinct;
    const clauses = { from, where, groupBy, having, windows: windows ?? [] };
    return { kind: "selectCore", distinct, items, ...clauses };
  });
}
