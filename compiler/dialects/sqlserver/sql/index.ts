import type { SqlSyntax } from "../../../../runtime/for-compiler.js";
import { Unsupported, type Enums, type TargetSql } from "../../../contracts/target-sql.js";
import type { Expression } from "../../../schema/expression.js";
import type { Constant, DatetimeStorage, ValueType } from "../../../schema/types.js";
import { finish } from "../../shared/sql/layout.js";
import { now, toStorage } from "./datetimes.js";
import { createPrinter } from "./expression.js";
import { uuid } from "./functions.js";
import { literal, quoteName, quoteText } from "./literals.js";
import { printSelect } from "./select.js";

const syntax: SqlSyntax = {
  string: /[Nn]?(?:'[^']*')+/y,
  name: /\[(?:[^\]]|\]\])*\]|(?:"[^"]*")+/y,
  nestedComments: true,
  hasBody: () => false,
};

/** For a check. `sqlserverSql.expression` gives the same as a value. */
export function condition(node: Expression, enums: Enums): string {
  return createPrinter(enums, "table").condition(node).text;
}

function expression(node: Expression, enums: Enums, stored: DatetimeStorage = "iso"): string {
  const value = createPrinter(enums, "table").value(node);
  return node.kind === "call" && node.name === "sql" ? value.text : toStorage(value, stored).text;
}

function constant(
  value: Constant,
  type: ValueType,
  enums: Enums,
  stored?: DatetimeStorage,
): string {
  const unit = { epochMillis: 1, epochSeconds: 1000 }[stored as string];
  if (value === null || unit === undefined) return literal(value, type, enums).text;
  return String(Math.floor(Date.parse(String(value)) / unit));
}

/** With no driver to run them, named queries are never printed for this target. */
function noQueries(): never {
  throw new Unsupported("named queries", {});
}

export const sqlserverSql: TargetSql = {
  has: () => false,
  quoteName,
  quoteText,
  syntax,
  constant,
  expression,
  indexPart: (node, enums) =>
    node.kind === "column" ? quoteName(node.column) : `(${expression(node, enums)})`,
  now: (stored = "iso") => toStorage(now(), stored).text,
  uuid: (version) => uuid(version).text,
  statement(statement, enums, { place }) {
    if (statement.kind !== "select" || place !== "view") return noQueries();
    const text = printSelect(statement, createPrinter(enums, place), "outermost");
    return { sql: finish(text, noQueries), bindings: [] };
  },
  parameter: noQueries,
  bind: noQueries,
};
