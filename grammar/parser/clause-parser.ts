import type * as ast from "../ast/index.js";
import * as t from "../lexer/tokens.js";
import { keyword as k } from "../lexer/tokens.js";
import { ExpressionParser } from "./expression-parser.js";
import type { Rule } from "./term-parser.js";

const frameUnits = [k.rows, k.range, k.groups] as const;

/** The parts of a statement: result columns, tables, joins and windows. */
export abstract class ClauseParser extends ExpressionParser {
  /** Skips what cannot follow a clause, so that the clauses after a mistake are still read. */
  protected endClause(): void {
    const resumes = (): boolean => this.next.clause() || this.next.statementEnd();
    if (this.RECORDING_PHASE || resumes()) return;
    this.fail(() => this.unexpected("`,`, an operator or the next clause"));
    this.skipUntil(resumes);
  }

  protected where(): ast.Expression | undefined {
    return this.after(k.where, () => this.value());
  }

  protected withDeleted(): boolean {
    const words = this.option(9, {
      GATE: () => this.next.withDeleted(),
      DEF: () => [this.CONSUME(k.with), this.CONSUME(k.deleted)],
    });
    return words !== undefined;
  }

  protected readonly selectItems: Rule<ast.SelectItem[]> = this.RULE("selectItems", () => {
    const { next } = this;
    const startsStar = (): boolean => next.is(t.Star) || next.pair(t.Dot, t.Star, 2);
    const items = this.commaList(
      () => startsStar() || next.operand(),
      () =>
        this.OR<ast.SelectItem>([
          { GATE: startsStar, ALT: () => this.SUBRULE(this.star) },
          { ALT: () => this.SUBRULE(this.resultColumn) },
        ]),
    );
    this.endClause();
    return items;
  });

  protected readonly star: Rule<ast.Star> = this.nodeRule("star", () => {
    const table = this.OPTION(() => {
      const name = this.name("a table");
      this.CONSUME(t.Dot);
      return name;
    });
    this.CONSUME(t.Star);
    return { kind: "star", table };
  });

  protected readonly resultColumn: Rule<ast.ResultColumn> = this.nodeRule("resultColumn", () => {
    const expression = this.value();
    const alias = this.SUBRULE(this.alias);
    return { kind: "resultColumn", expression, alias };
  });

  protected readonly alias: Rule<ast.Name | undefined> = this.RULE("alias", () => {
    this.admitQuotedName();
    return (
      this.after(k.as, () => this.name("a name", this.next.name())) ??
      this.OPTION({ GATE: () => this.next.alias(), DEF: () => this.name("a name") })
    );
  });

  protected readonly from: Rule<ast.From> = this.nodeRule("from", () => {
    const { next } = this;
    this.oneOf(k.from, k.using);
    const first = this.SUBRULE(this.source);
    const joins: ast.Join[] = [];
    const startsJoin = (): boolean =>
      next.join() || (next.is(t.Comma) && (next.alias(2) || next.is(t.OpenParen, 2)));
    this.MANY({ GATE: startsJoin, DEF: () => joins.push(this.SUBRULE(this.join)) });
    this.accept(t.Comma);
    return { kind: "from", first, joins };
  });

  protected readonly join: Rule<ast.Join> = this.nodeRule("join", () => {
    const natural = this.accept(k.natural);
    const type = this.OR<ast.Join["type"]>([
      { ALT: () => this.CONSUME(t.Comma) && "cross" },
      { ALT: () => this.#joinWords() },
    ]);
    const source = this.SUBRULE(this.source);
    const on = this.afterIf(!this.#startsConflictClause(), k.on, () => this.value());
    const using = this.after(k.using, () =>
      this.expect(t.OpenParen) ? this.names("a field") : [],
    );
    return { kind: "join", type, natural, source, on, using };
  });

  #startsConflictClause(): boolean {
    const { next } = this;
    if (next.words("duplicate key update", 2) || next.words("conflict on constraint", 2))
      return true;
    return next.is(k.conflict, 2) && (next.is(t.OpenParen, 3) || next.is(k.do, 3));
  }

  #joinWords(): ast.Join["type"] {
    const word = this.OPTION1(() => this.oneOf(k.inner, k.left, k.right, k.full, k.cross));
    const type = (word?.tokenType?.name ?? "inner") as ast.Join["type"];
    this.accept(k.outer, type !== "inner" && type !== "cross");
    if (!this.accept(k.join)) this.expected("`join`");
    return type;
  }

  protected readonly source: Rule<ast.Source> = this.RULE("source", () => {
    const mark = this.mark();
    const { next } = this;
    const startsCall = (n: number): boolean =>
      next.type(n) === t.Word && next.is(t.OpenParen, n + 1);
    const lateral = (next.is(t.OpenParen, 2) || startsCall(2)) && this.acceptWords("lateral");
    if (startsCall(1)) {
      const call = this.SUBRULE(this.call);
      const ordinality = this.acceptWords("with ordinality");
      const fields = { call, ordinality, ...this.#aliasAndColumns() };
      return this.node<ast.FunctionSource>(mark, { kind: "functionSource", ...fields });
    }
    const subquery = this.OPTION(() => {
      const fields = { lateral, select: this.selectInParentheses(), ...this.#aliasAndColumns() };
      return this.node<ast.SubquerySource>(mark, { kind: "subquerySource", ...fields });
    });
    return subquery ?? this.SUBRULE(this.table);
  });

  #aliasAndColumns(): Pick<ast.SubquerySource, "alias" | "columns"> {
    const alias = this.SUBRULE(this.alias);
    if (!alias || !this.next.is(t.OpenParen)) return { alias };
    return { alias, columns: this.plainListInParentheses(() => this.name("a column")) };
  }

  protected tableName(): Pick<ast.TableSource, "schema" | "name"> {
    const name = this.name("a model's name", this.next.tableName());
    return this.acceptWords(".") ? { schema: name, name: this.name("a table's name") } : { name };
  }

  protected readonly table: Rule<ast.TableSource> = this.nodeRule("table", () => {
    const names = this.tableName();
    const alias = this.SUBRULE(this.alias);
    const withDeleted = this.withDeleted();
    return { kind: "tableSource", ...names, alias, withDeleted };
  });

  protected readonly namedWindow: Rule<ast.NamedWindow> = this.nodeRule("namedWindow", () => {
    const name = this.name("a window's name");
    this.expect(k.as);
    const window = this.SUBRULE(this.window);
    return { kind: "namedWindow", name, window };
  });

  protected readonly window: Rule<ast.Window> = this.nodeRule("window", () => {
    const parts = this.after(t.OpenParen, () => {
      const base = this.OPTION({
        GATE: () => this.#startsBase(),
        DEF: () => this.name("a window"),
      });
      const partitionBy = this.byClause(k.partition, () => this.value());
      const orderBy = this.orderBy();
      const frame = this.OPTION1(() => this.SUBRULE(this.frame));
      this.close(t.CloseParen);
      return { base, partitionBy, orderBy, frame };
    });
    const fields = parts ?? { base: this.name("`(`"), partitionBy: [], orderBy: [] };
    return { kind: "window", ...fields };
  });

  #startsBase(): boolean {
    const isKeyword = [k.partition, k.order, ...frameUnits].includes(this.next.type());
    return !isKeyword || this.next.is(t.CloseParen, 2);
  }

  protected readonly frame: Rule<ast.Frame> = this.nodeRule("frame", () => {
    const unit = this.oneOf(...frameUnits).tokenType?.name as ast.Frame["unit"];
    const hasEnd = this.accept(k.between);
    const start = this.SUBRULE(this.frameBound);
    if (hasEnd) this.expect(k.and);
    const end = hasEnd ? this.SUBRULE(this.frameBound) : undefined;
    return { kind: "frame", unit, start, end };
  });

  protected readonly frameBound: Rule<ast.FrameBound> = this.nodeRule("frameBound", () => {
    if (this.accept(k.current)) {
      this.expect(k.row);
      return { kind: "frameBound", side: "current" };
    }
    const offset = this.accept(k.unbounded) ? undefined : this.value();
    const side = this.accept(k.following) ? "following" : "preceding";
    if (side === "preceding" && !this.accept(k.preceding)) {
      this.expected("`preceding` or `following`");
    }
    return { kind: "frameBound", side, offset };
  });
}
