import type { ParameterForm, SqlSyntax, Stages } from "../../runtime/for-compiler.js";
import type { Construct } from "../schema/constructs/index.js";
import type { Expression } from "../schema/expression.js";
import type { Statement } from "../schema/query-tree.js";
import type { Settings } from "../schema/schema.js";
import type { Constant, DatetimeStorage, ValueType } from "../schema/types.js";

export interface StoredEnum {
  readonly sqlName: string;
  readonly members: readonly { readonly name: string; readonly value: string }[];
}

export type Enums = (name: string) => StoredEnum;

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

export interface StatementSite {
  readonly place: "statement" | "view";
  /** Without them, the SQL has the fixed spelling of checks, indexes and computed columns. */
  readonly settings?: Pick<Settings, "collation" | "mysqlCollation"> | undefined;
}

/** One target's SQL. What it cannot say exactly throws `Unsupported`, which the checker reports. */
export interface TargetSql {
  /** Whether its statements can hold the construct. */
  has(construct: Construct): boolean;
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
  statement(statement: Statement, enums: Enums, site: StatementSite): PrintedStatement;
  /** How to read SQL that was written by hand. */
  readonly syntax: SqlSyntax;
  /** What stands for a parameter in such SQL, until `bind` gives it its placeholder. */
  parameter(binding: number, type: ValueType, enums: Enums): string;
  bind(marked: string): PrintedStatement;
}

/** The target has no exact way to say something. The checker turns this into a diagnostic. */
export class Unsupported extends Error {
  readonly node: object;

  constructor(feature: string, node: object) {
    super(feature);
    this.node = node;
  }
}
