import type * as ast from "../ast/index.js";
import * as t from "../lexer/tokens.js";
import { keyword as k } from "../lexer/tokens.js";
import { SelectParser, type Opening, type Rest } from "./select-parser.js";
import type { Rule } from "./term-parser.js";
import { habit } from "./wording.js";

/** The statements that write. */
export abstract class StatementParser extends SelectParser {
  protected readonly statement: Rule<ast.Statement> = this.RULE("statement", () => {
    const opening = this.SUBRULE(this.opening);
    if (this.next.words("replace into")) return this.SUBRULE(this.insert, { ARGS: [opening] });
    return this.OR<ast.Statement>([
      { ALT: () => this.SUBRULE(this.insert, { ARGS: [opening] }) },
      { ALT: () => this.SUBRULE(this.update, { ARGS: [opening] }) },
      { ALT: () => this.SUBRULE(this.delete, { ARGS: [opening] }) },
      { ALT: () => this.SUBRULE(this.selectRest, { ARGS: [opening] }) },
    ]);
  });

  protected readonly insert: Rest<ast.Insert> = this.RULE("insert", (opening: Opening) => {
    const { next } = this;
    const isReplace = this.acceptWords("replace");
    if (!isReplace) this.CONSUME(k.insert);
    const or = isReplace ? "replace" : (this.acceptOneOf("ignore") ?? this.#resolution());
    this.expect(k.into);
    const table = this.SUBRULE(this.insertTable);
    const columns = this.afterIf(!next.subquery(), t.OpenParen, () => {
      this.admitQuotedName();
      return this.listUntil(t.CloseParen, () => this.SUBRULE(this.reference));
    });
    const source = this.OR<ast.Insert["source"]>([
      { ALT: () => this.SUBRULE(this.valueRows) },
      { ALT: () => void (this.CONSUME(k.default) && this.expect(k.values)) },
      { GATE: () => next.statement(), ALT: () => this.SUBRULE(this.select) },
      { ALT: () => void this.expected("`values` or `select`") },
    ]);
    const onConflict = this.OPTION1(() => this.SUBRULE(this.onConflict));
    const fields = { or, table, columns, source, onConflict, returning: this.#returning() };
    return this.finish<ast.Insert>(opening, { kind: "insert", ...fields });
  });

  #resolution(): ast.Resolution | undefined {
    const words = this.acceptOneOf("or ignore", "or replace", "or abort");
    if (!words && this.acceptOneOf("or fail", "or rollback")) {
      const help = "A statement that fails always undoes itself. Remove these words.";
      const range = { start: this.LA(-1).startOffset, end: this.end() };
      this.note(() => habit(range, "This way to fail is not supported.", help, ""));
    }
    return words?.slice("or ".length) as ast.Resolution | undefined;
  }

  /** Its alias needs `as`, since `values` and `default` follow it. */
  protected readonly insertTable: Rule<ast.TableSource> = this.nodeRule("insertTable", () => {
    const names = this.tableName();
    const alias = this.after(k.as, () => this.name("a name"));
    return { kind: "tableSource", ...names, alias, withDeleted: false };
  });

  protected readonly onConflict: Rule<ast.OnConflict> = this.nodeRule("onConflict", () => {
    this.CONSUME(k.on);
    if (this.acceptWords("duplicate key update")) {
      const assignments = this.plainList(() => this.SUBRULE(this.assignment));
      return { kind: "onConflict", action: "update", anyKey: true, target: [], assignments };
    }
    this.expect(k.conflict);
    const constraint = this.acceptWords("on constraint") ? this.name("its name") : undefined;
    const target = this.after(t.OpenParen, () => this.valuesInParentheses()) ?? [];
    const targetWhere = this.where();
    this.expect(k.do);
    const update = this.after(k.update, () => ({
      assignments: this.#assignments(),
      where: this.where(),
    }));
    if (!update && !this.accept(k.nothing)) this.expected("`nothing` or `update`");
    const action = update ? "update" : "nothing";
    return {
      kind: "onConflict",
      action,
      target,
      constraint,
      targetWhere,
      assignments: [],
      ...update,
    };
  });

  protected readonly update: Rest<ast.Update> = this.RULE("update", (opening: Opening) => {
    this.CONSUME(k.update);
    const or = this.next.is(k.set, 3) ? undefined : this.#resolution();
    const table = this.SUBRULE(this.table);
    const assignments = this.#assignments();
    const from = this.OPTION({
      GATE: () => this.next.is(k.from),
      DEF: () => this.SUBRULE(this.from),
    });
    const fields = {
      or,
      table,
      assignments,
      from,
      where: this.where(),
      returning: this.#returning(),
    };
    return this.finish<ast.Update>(opening, { kind: "update", ...fields });
  });

  #assignments(): ast.Assignment[] {
    this.expect(k.set);
    const assignments = this.operands(() => this.SUBRULE(this.assignment));
    this.endClause();
    return assignments;
  }

  protected readonly assignment: Rule<ast.Assignment> = this.nodeRule("assignment", () => {
    const column = this.SUBRULE(this.reference);
    const value = this.expect(t.Equals) ? this.value() : this.missing();
    return { kind: "assignment", column, value };
  });

  protected readonly delete: Rest<ast.Delete> = this.RULE("delete", (opening: Opening) => {
    this.CONSUME(k.delete);
    this.expect(k.from);
    const table = this.SUBRULE(this.table);
    const using = this.OPTION({
      GATE: () => this.next.is(k.using),
      DEF: () => this.SUBRULE(this.from),
    });
    const fields = { table, using, where: this.where(), returning: this.#returning() };
    return this.finish<ast.Delete>(opening, { kind: "delete", ...fields });
  });

  #returning(): ast.SelectItem[] | undefined {
    return this.after(k.returning, () => this.SUBRULE(this.selectItems));
  }
}
