import type { PrintedStatement } from "../../../contracts/target-sql.js";
import type { Statement } from "../../../schema/query-tree.js";
import type { Site } from "../../shared/sql/dialect.js";
import { printSelect } from "../../shared/sql/print-select.js";
import { printInsert } from "./inserts.js";
import { stage } from "./stage.js";
import { printChange } from "./updates.js";

/** One statement where MySQL has one that means the same, and otherwise several. */
export function printInStages(statement: Statement, site: Site): PrintedStatement {
  if (statement.kind === "select") return stage(site, (printer) => printSelect(statement, printer));
  return statement.kind === "insert" ? printInsert(statement, site) : printChange(statement, site);
}
