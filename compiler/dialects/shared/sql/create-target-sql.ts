import type { Enums, PrintedStatement, TargetSql } from "../../../contracts/target-sql.js";
import type { Expression } from "../../../schema/expression.js";
import type { DatetimeStorage } from "../../../schema/types.js";
import type { SqlDialect } from "./dialect.js";
import { finish, parameterMark } from "./layout.js";
import { printColumn, printStored } from "./print-comparison.js";
import { createPrinter } from "./print-expression.js";
import { printStatement } from "./print-statement.js";

export function createTargetSql(dialect: SqlDialect): TargetSql {
  function bind(marked: string): PrintedStatement {
    const bindings: number[] = [];
    const positions = new Map<string, number>();
    const sql = finish(marked, (binding, mark) => {
      if (!dialect.numbered || !positions.has(mark)) positions.set(mark, bindings.push(binding));
      return dialect.numbered?.(positions.get(mark)!) ?? "?";
    });
    return { sql, bindings };
  }

  function expression(node: Expression, enums: Enums, stored?: DatetimeStorage): string {
    dialect.vetForTable?.(node);
    return printStored(node, stored, createPrinter({ dialect, enums, place: "table" })).text;
  }

  return {
    has: (construct) => construct in dialect.spellings,
    quoteName: dialect.quoteName,
    quoteText: dialect.quoteText,
    syntax: dialect.syntax,
    expression,
    bind,
    parameter(binding, type, enums) {
      return dialect.parameter(parameterMark(binding), type, enums).text;
    },
    constant(value, type, enums, stored) {
      if (!stored || stored === "iso") return dialect.literal(value, type, enums).text;
      return expression({ kind: "constant", value, type, nullable: value === null }, enums, stored);
    },
    indexPart(node, enums) {
      if (node.kind !== "column") return `(${expression(node, enums)})`;
      return printColumn(node, createPrinter({ dialect, enums, place: "table" })).text;
    },
    now(stored = "iso") {
      return dialect.toStorage(dialect.now(), stored).text;
    },
    uuid(version) {
      return dialect.uuid(version).text;
    },
    statement(statement, enums, site) {
      return bind(printStatement(statement, createPrinter({ dialect, enums, ...site })));
    },
  };
}
