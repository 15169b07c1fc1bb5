import type { QueryExpression, Select } from "../../../schema/query-tree.js";
import type { Sql } from "../../shared/sql/fragment.js";
import type { MemberPrinter } from "../../shared/sql/portable.js";

/** T-SQL keeps conditions and values apart: a `bit` is no condition, and `a = b` is no value. */
export interface Printer extends MemberPrinter {
  /** Checks, indexes and computed columns can hold no subquery. */
  readonly place: "view" | "table";
  value(expression: QueryExpression): Sql;
  condition(expression: QueryExpression): Sql;
  /** In parentheses. */
  subquery(query: Select): string;
}
