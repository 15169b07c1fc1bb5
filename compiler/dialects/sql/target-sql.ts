import type { ParameterForm, SqlSyntax, Stages } from "../../../runtime/for-compiler.js";
import type { Expression } from "../../schema/expression.js";
import type { Statement } from "../../schema/query-tree.js";
import type { Constant, DatetimeStorage, ValueType } from "../../schema/types.js";
import type { Enums, SqlDialect } from "./dialect.js";
import { finish, parameterMark } from "./layout.js";
import { printColumn, printStored } from "./print-comparison.js";
import { createPrinter } from "./print-expression.js";
import { printStatement } from "./print-statement.js";

export interface PrintedStatement {
  readonly sql: string;
  /** For each placeholder, an index into the query's bindings, or a value of the dialect's own. */
  readonly bindings: readonly (number | OwnBinding)[];
  readonly stages?: Stages<PrintedStatement>;
  readonly singly?: true;
}

/** `of` is an index into the query's bindings. */
export type OwnBinding =
  { readonly found: "rows" | number } | { readonly of: number; readonly as: ParameterForm };

/** One target's SQL. What it cannot say exactly throws `Unsupported`, which the checker reports. */
export interface TargetSql {
  quoteName(name: string): string;
  quoteText(text: string): string;
  /** A literal that can follow `DEFAULT` as it is. */
  constant(value: Constant, type: ValueType, enums: Enums, stored?: DatetimeStorage): string;
  /** With no parentheses around it. `stored` is that of the column which takes the value. */
  expression(expression: Expression, enums: Enums, stored?: DatetimeStorage): string;
  /** A bare column, or an expression in parentheses. */
  indexPart(expression: Expression, enums: Enums): string;
  now(stored?: DatetimeStorage): string;
  uuid(version: 4 | 7): string;
  statement(statement: Statement, enums: Enums, place: "statement" | "view"): PrintedStatement;
  /** How to read SQL that was written by hand. */
  readonly syntax: SqlSyntax;
  /** What stands for a parameter in such SQL, until `bind` gives it its placeholder. */
  parameter(binding: number, type: ValueType, enums: Enums): string;
  bind(marked: string): PrintedStatement;
}

export function createTargetSql(dialect: SqlDialect): TargetSql {
  function bind(marked: string): PrintedStatement {
    const bindings: number[] = [];
    return { sql: finish(marked, (binding) => dialect.placeholder(binding, bindings)), bindings };
  }

  function expression(node: Expression, enums: Enums, stored?: DatetimeStorage): string {
    dialect.vetForTable?.(node);
    return printStored(node, stored, createPrinter(dialect, enums, "table")).text;
  }

  return {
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
      return printColumn(node, createPrinter(dialect, enums, "table")).text;
    },
    now(stored = "iso") {
      return dialect.toStorage(dialect.now(), stored).text;
    },
    uuid(version) {
      return dialect.uuid(version).text;
    },
    statement(statement, enums, place) {
      return bind(printStatement(statement, createPrinter(dialect, enums, place)));
    },
  };
}
