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
  protected abstract readonly statement: Rule<ast.Statement>;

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

  protected readonly commonTable: Rule<ast.With["tables"][0]> = this.RULE("commonTable", () => {
    const mark = this.mark();
    const name = this.name("a name for the common table");
    const columns = this.afterIf(!this.next.subquery(), t.OpenParen, () => this.names("a column"));
    this.expect(k.as);
    const words = this.acceptOneOf("materialized", "not materialized");
    if (["insert", "update", "delete"].some((word) => this.next.words(`( ${word}`))) {
      this.SKIP_TOKEN();
      const write = this.nested<ast.Statement | undefined>(
        () => this.SUBRULE(this.statement),
        () => undefined,
      );
      this.close(t.CloseParen);
      if (write && write.kind !== "select")
        return this.node<ast.CommonWrite>(mark, { kind: "commonWrite", name, columns, write });
    }
    const fields = { name, columns, materialized: words && words === "materialized" };
    const select = this.selectInParentheses();
    return this.node<ast.CommonTable>(mark, { kind: "commonTable", ...fields, select });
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
    const early = this.#locking();
    const fields = { body, orderBy, ...this.#counts(), locking: early ?? this.#locking() };
    return this.finish<ast.Select>(opening, { kind: "select", ...fields });
  });

  #counts(): Pick<ast.Select, "limit" | "offset"> {
    const first = this.#limit();
    if (first && this.acceptWords(",")) return { offset: first, limit: this.value() };
    const offset = this.acceptWords("offset") ? this.value() : undefined;
    if (offset) this.acceptOneOf("rows", "row");
    return { offset, limit: first ?? this.#limit() };
  }

  #limit(): ast.Expression | undefined {
    if (this.acceptWords("limit all")) return undefined;
    if (this.acceptWords("limit")) return this.value();
    if (!this.acceptOneOf("fetch first", "fetch next")) return undefined;
    const count = this.value();
    if (!this.acceptWords("row only")) this.expectWords("rows only");
    return count;
  }

  #locking(): ast.Locking | undefined {
    const mark = this.mark();
    const inShareMode = this.acceptWords("lock in share mode");
    if (!inShareMode && !this.acceptWords("for")) return undefined;
    const strength = inShareMode
      ? "share"
      : this.acceptOneOf("update", "no key update", "share", "key share");
    if (!strength) this.expected("`update` or `share`");
    const tables = this.acceptWords("of") ? this.plainList(() => this.name("a table")) : [];
    const wait = this.acceptOneOf("nowait", "skip locked");
    return this.node<ast.Locking>(mark, {
      kind: "locking",
      strength: strength ?? "update",
      tables,
      wait,
    });
  }

  protected readonly valueRows: Rule<ast.Values> = this.nodeRule("valueRows", () => {
    this.CONSUME(k.values);
    const rows = this.commaList(
      () => this.next.is(t.OpenParen),
      () => {
        const rowMark = this.mark();
        const items = this.expect(t.OpenParen) ? this.valuesInParentheses() : [];
        return this.node<ast.Tuple>(rowMark, { kind: "tuple", items });
      },
    );
    return { kind: "values", rows };
  });

  protected valuesInParentheses(): ast.Expression[] {
    return this.listUntil(t.CloseParen, () => this.value());
  }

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
        if (!all) this.acceptWords("distinct");
        const fields = { operator, all, left, right: this.SUBRULE(operand) };
        left = this.node<ast.SetOperation>(mark, { kind: "setOperation", ...fields });
      },
    });
    return left;
  }

  protected readonly selectTerm: Rule<ast.SelectBody> = this.RULE("selectTerm", () =>
    this.OR<ast.SelectBody>([
      { ALT: () => this.SUBRULE(this.selectCore) },
      { ALT: () => this.SUBRULE(this.valueRows) },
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
    const distinctOn =
      next.is(t.OpenParen, 3) && this.acceptWords("distinct on")
        ? this.plainListInParentheses(() => this.value())
        : undefined;
    const quantifier = this.OPTION({
      GATE: () => !distinctOn && (next.prefix(next.type()) || next.is(t.Star, 2)),
      DEF: () => this.oneOf(k.distinct, k.all),
    });
    const items = this.SUBRULE(this.selectItems);
    const from = this.OPTION1({ GATE: () => next.is(k.from), DEF: () => this.SUBRULE(this.from) });
    const where = this.where();
    const groupBy = this.byClause(k.group, () => this.#groupKey());
    const withRollup = groupBy.length > 0 && this.acceptWords("with rollup");
    const having = this.after(k.having, () => this.value());
    const windows = this.after(k.window, () =>
      this.commaList(
        () => next.is(k.as, 2),
        () => this.SUBRULE(this.namedWindow),
      ),
    );
    const distinct = quantifier?.tokenType === k.distinct;
    const clauses = { from, where, groupBy, having, windows: windows ?? [] };
    return { kind: "selectCore", distinct, distinctOn, items, withRollup, ...clauses };
  });

  #groupKey(): ast.Expression {
    const mark = this.mark();
    if (this.acceptWords("( )")) return this.node<ast.Tuple>(mark, { kind: "tuple", items: [] });
    if (!this.next.words("grouping sets (")) return this.value();
    const name = this.name("`grouping`");
    this.SKIP_TOKEN();
    const sets = this.nested(
      () => this.plainListInParentheses(() => this.#groupKey()),
      () => [],
    );
    const plain = { star: false, distinct: false, orderBy: [] };
    return this.node<ast.Call>(mark, {
      kind: "call",
      name,
      keyword: "sets",
      arguments: sets,
      ...plain,
    });
  }
}
