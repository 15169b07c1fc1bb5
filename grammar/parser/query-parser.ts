import type * as ast from "../ast/index.js";
import { rangeOf } from "../lexer/tokenize.js";
import * as t from "../lexer/tokens.js";
import { keyword as k } from "../lexer/tokens.js";
import { MemberParser } from "./member-parser.js";
import type { Rule } from "./term-parser.js";
import { syntaxError } from "./wording.js";

const STATEMENT = "`select`, `insert`, `update` or `delete`";
const CLAUSE_ORDER =
  "Clauses go in the order select, from, where, group by, having, order by, limit, offset. Statements are parted by `;`.";

/** Queries and views. */
export abstract class QueryParser extends MemberParser {
  protected readonly query: Rule<ast.QueryDeclaration> = this.nodeRule("query", (mark) => {
    this.CONSUME(k.query);
    const name = this.name("the query's name");
    const parameters = this.expect(t.OpenParen, "A query with no parameters still has its `()`.")
      ? this.listUntil(t.CloseParen, () => this.SUBRULE(this.parameter))
      : [];
    const result = this.after(t.Colon, () =>
      this.OPTION({
        GATE: () => !this.next.is(t.OpenBrace),
        DEF: () => this.SUBRULE(this.resultForm),
      }),
    );
    if (!result && this.LA(0).tokenType === t.Colon && !this.#startsRow()) this.#noResultForm();
    return {
      kind: "query",
      name,
      parameters,
      result,
      body: this.SUBRULE(this.body),
      doc: this.docAt(mark),
    };
  });

  #noResultForm(): void {
    this.expected("`one`, `value`, `map` or `group`", "For an array of rows, leave out the colon.");
  }

  protected readonly resultForm: Rule<ast.ResultForm> = this.nodeRule("resultForm", () => {
    const name = this.name("a result");
    const columns = this.after(t.OpenParen, () => this.names("a column")) ?? [];
    if (this.next.is(t.OpenBracket) || this.next.is(t.Question) || this.next.is(t.Less)) {
      const help =
        "The row's type is inferred. Write `: one` for a row or null, and nothing for an array of rows.";
      this.fail(() => syntaxError(name.range, "A query's result is not written as a type.", help));
    }
    return { kind: "resultForm", name, columns };
  });

  protected readonly view: Rule<ast.ViewDeclaration> = this.nodeRule("view", (mark) => {
    this.CONSUME(k.view);
    const name = this.name("the view's name");
    return { kind: "view", name, body: this.SUBRULE(this.body), doc: this.docAt(mark) };
  });

  protected readonly body: Rule<ast.QueryBody> = this.RULE("body", () => {
    const native = this.OPTION({
      GATE: () => this.next.is(k.native) || this.#startsRow(),
      DEF: () => this.SUBRULE(this.nativeBody),
    });
    return native ?? this.SUBRULE(this.sqlBody);
  });

  #startsRow(): boolean {
    if (!this.next.is(t.OpenBrace)) return false;
    if (this.next.label(2) && !this.next.is(k.select, 2)) return true;
    const close = this.next.closer(2);
    return close !== undefined && this.next.pair(k.native, t.OpenBrace, close + 1);
  }

  protected readonly nativeBody: Rule<ast.NativeBody> = this.nodeRule("nativeBody", () => {
    const row = this.OPTION(() => this.SUBRULE(this.declaredRow));
    const help = "A declared row is followed by `native` and each target's SQL.";
    const texts = this.expect(k.native, help) ? this.properties("a target's name") : [];
    return { kind: "nativeBody", row, texts };
  });

  protected readonly declaredRow: Rule<ast.DeclaredRow> = this.nodeRule("declaredRow", () => {
    const { members, attributes } = this.members(this.field, "a field", { expected: "a field" });
    return { kind: "declaredRow", fields: members, attributes };
  });

  protected readonly sqlBody: Rule<ast.SqlBody> = this.nodeRule("sqlBody", (mark) => {
    const statements: ast.Statement[] = [];
    const attributes: ast.Attribute[] = [];
    this.next.inSql = true;
    this.lastPosition = 0;
    this.block({
      expected: STATEMENT,
      startsItem: () => this.next.is(t.AtAt) || this.next.statement(),
      item: () => {
        this.OR([
          { ALT: () => attributes.push(this.#attributeInSql()) },
          { ALT: () => statements.push(this.#statementAndEnd()) },
        ]);
      },
    });
    this.next.inSql = false;
    if (statements.length === 0) {
      const message = "There is no statement in this block.";
      this.fail(() =>
        syntaxError(this.rangeFrom(mark.start), message, `Start one with ${STATEMENT}.`),
      );
    }
    return { kind: "sqlBody", statements, attributes };
  });

  #attributeInSql(): ast.Attribute {
    this.next.inSql = false;
    const attribute = this.SUBRULE(this.attribute);
    this.next.inSql = true;
    return attribute;
  }

  #statementAndEnd(): ast.Statement {
    const mark = this.mark();
    const statement = this.deeper(() => this.SUBRULE(this.statement));
    this.ACTION(() => this.#skipToStatementEnd());
    const whole = this.node<ast.Statement>(mark, { ...statement });
    this.accept(t.Semicolon);
    return whole;
  }

  #skipToStatementEnd(): void {
    const { next } = this;
    const ends = (): boolean => next.statementEnd() && !next.is(t.CloseParen);
    if (ends()) return;
    if (next.statement() && !next.is(k.with)) {
      const last = rangeOf(this.LA(0));
      const fix = { title: "Add `;`", range: { start: last.end, end: last.end }, text: ";" };
      this.note(() => ({ ...syntaxError(last, "A `;` goes between two statements."), fix }));
      return;
    }
    const help = next.clause() || next.join() ? CLAUSE_ORDER : undefined;
    this.fail(() => this.unexpected("the end of the statement", help));
    this.skipUntil(ends);
  }
}
