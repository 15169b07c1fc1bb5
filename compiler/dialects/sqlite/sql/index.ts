import { quoteName, sqliteSyntax } from "../../../../runtime/for-compiler.js";
import { Unsupported, type TargetSql } from "../../../contracts/target-sql.js";
import { isInteger } from "../../../schema/expression-numbers.js";
import { createTargetSql } from "../../shared/sql/create-target-sql.js";
import type { SqlDialect } from "../../shared/sql/dialect.js";
import { call, castTo, sql } from "../../shared/sql/fragment.js";
import { DEFAULT_COLLATION } from "../../shared/sql/own-collation.js";
import { aggregate, onlyValue } from "./aggregates.js";
import { arithmetic } from "./arithmetic.js";
import { cast } from "./casts.js";
import { comparable, inList, printBesideWide } from "./comparisons.js";
import { fromStorage, now, toStorage } from "./datetimes.js";
import { functions, uuid } from "./functions.js";
import { like } from "./like.js";
import { literal, quoteText } from "./literals.js";
import { spellings } from "./spellings.js";
import { compareStored, printStoredLookup } from "./sql-text-times.js";
import { readingOldRows } from "./updates.js";

const dialect: SqlDialect = {
  syntax: sqliteSyntax,
  quoteName,
  quoteText,
  literal,
  constant: literal,
  // The driver binds every JavaScript number as a double.
  parameter: (mark, type) => (isInteger(type) ? castTo("INTEGER", mark) : sql(mark)),
  fromStorage,
  toStorage,
  inexactStorage: "sqlText",
  compareStored,
  besideDate: (value) => call("replace", value, "'T00:00:00.000Z'", "''"),
  now,
  uuid,
  ownCollations: {
    isAsked: ({ collation }) => collation === "database",
    of: ({ collation, inFormula }, isAsked) =>
      isAsked && !(collation && inFormula) ? DEFAULT_COLLATION : undefined,
    prevailing: (first) => first,
  },
  collationName(collation) {
    if (collation === "nocase") return "NOCASE";
    return collation?.sqlite === undefined ? "BINARY" : quoteName(collation.sqlite);
  },
  comparable,
  output: (expression, printer) => printer.print(expression),
  recursiveOutput: (value) => value,
  spell: (node, printer) => printStoredLookup(node, printer) ?? printBesideWide(node, printer),
  arithmetic,
  like,
  cast,
  functions,
  spellings,
  // A transaction that may write has the whole database to itself.
  lock: () => undefined,
  aggregate,
  inList,
  onlyValue,
  sameness: { same: "IS", distinct: "IS NOT" },
  // CROSS JOIN would stop the planner from choosing the order of the tables.
  crossJoin: "JOIN",
  mostJoinedTables: 64,
  noLimit: "-1",
  // When SQLite 3.53 merges such a union into the query around it, the WHERE of another arm can
  // let wrong rows through. It never merges a subquery that has an OFFSET.
  outerJoinFence: "LIMIT -1 OFFSET 0",
  nullsFirst: ({ descending }) => !descending,
  vet(node) {
    if (node.kind === "set" && node.all && node.operator !== "union") {
      throw new Unsupported(`\`${node.operator} all\``, node);
    }
  },
};

const printed = createTargetSql(dialect);

export const sqliteSql: TargetSql = {
  ...printed,
  statement: (statement, ...rest) => printed.statement(readingOldRows(statement), ...rest),
};
