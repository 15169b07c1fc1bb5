import type { PrintedStatement } from "../../../contracts/target-sql.js";
import type { Statement } from "../../../schema/query-tree.js";
import { printSelect } from "../../shared/sql/print-select.js";
import { printInsert } from "./inserts.js";
import { stage, type Setting } from "./stage.js";
import { printChange } from "./updates.js";

/** One statement where MySQL has one that means the same, and otherwise several. */
export function printInStages(statement: Statement, setting: Setting): PrintedStatement {
  if (statement.kind === "select")
    return stage(setting, (printer) => printSelect(statement, printer));
  return statement.kind === "insert"
    ? printInsert(statement, setting)
    : printChange(statement, setting);
}
