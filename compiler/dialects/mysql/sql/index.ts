import { mysqlSyntax } from "../../../../runtime/for-compiler.js";
import type { TargetSql } from "../../../contracts/target-sql.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import { createTargetSql } from "../../shared/sql/create-target-sql.js";
import type { Printer, SqlDialect } from "../../shared/sql/dialect.js";
import { call, infix, sql, type Sql } from "../../shared/sql/fragment.js";
import { parameterMark } from "../../shared/sql/layout.js";
import { printSelect } from "../../shared/sql/print-select.js";
import { aggregate } from "./aggregates.js";
import { arithmetic, vetDecimal } from "./arithmetic.js";
import { cast } from "./casts.js";
import { fromStorage, now, toStorage } from "./datetimes.js";
import { functions, uuid } from "./functions.js";
import { printInsert } from "./inserts.js";
import { inList } from "./lists.js";
import { constant, literal, quoteName, quoteText, typed } from "./literals.js";
import { bindNative } from "./native.js";
import { ownCollations } from "./own-collations.js";
import { inQuery, recursiveOutput, rewrite, type Collated } from "./selects.js";
import { lock, spellings } from "./spellings.js";
import { stage } from "./stage.js";
import {
  byCodePoint,
  collate,
  collationName,
  comparable,
  isJson,
  JSON_COLLATION,
  like,
  nocaseSortKey,
} from "./text.js";
import { printChange } from "./updates.js";

function spell(node: QueryExpression, printer: Printer): Sql | undefined {
  if (node.type.kind === "decimal") vetDecimal(node.type, node);
  if (isJson(node.type) && (node.kind === "constant" || node.kind === "parameter")) {
    const value =
      node.kind === "constant"
        ? literal(node.value, node.type, printer.enums)
        : sql(parameterMark(node.binding));
    return collate(value, JSON_COLLATION);
  }
  if (node.kind === "inQuery") return inQuery(node, printer);
  if (node.kind === "cast" && "collation" in node) {
    return collate(printer.print(node.operand), (node as Collated).collation);
  }
  if (node.kind !== "operation" || node.operator !== "||") return undefined;
  return call("concat", ...node.operands.map(printer.print));
}

const dialect: SqlDialect = {
  syntax: mysqlSyntax,
  quoteName,
  quoteText,
  literal,
  constant,
  parameter: typed,
  fromStorage,
  toStorage,
  besideDate: (value) => value,
  now,
  finestNow: ({ native, opaque }) => (opaque || native?.mysql ? "utc_timestamp(6)" : undefined),
  uuid,
  ownCollations,
  collationName,
  collate,
  nocaseSortKey,
  comparable,
  output: byCodePoint,
  recursiveOutput,
  rewrite,
  spell,
  arithmetic,
  like,
  cast,
  functions,
  spellings,
  lock,
  aggregate,
  inList,
  onlyValue: (_, query) => sql(query),
  sameness: { same: "<=>" },
  crossJoin: "CROSS JOIN",
  mostJoinedTables: 61,
  noLimit: "18446744073709551615",
  nullsFirst: ({ descending }) => !descending,
  nullRank: (value) => infix(value, "IS", "NULL"),
};

export const mysqlSql: TargetSql = {
  ...createTargetSql(dialect),
  bind: bindNative,
  /** One statement where MySQL has one that means the same, and otherwise several. */
  statement(statement, enums, given) {
    const site = { dialect, enums, ...given };
    if (statement.kind === "insert") return printInsert(statement, site);
    if (statement.kind !== "select") return printChange(statement, site);
    return stage(site, (printer) => printSelect(statement, printer));
  },
};
