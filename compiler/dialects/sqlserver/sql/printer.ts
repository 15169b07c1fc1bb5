import type { Enums } from "../../../contracts/target-sql.js";
import type { QueryExpression, Select } from "../../../schema/query-tree.js";
import type { Sql } from "../../shared/sql/fragment.js";

/** T-SQL keeps conditions and values apart: a `bit` is no condition, and `a = b` is no value. */
export interface Printer {
  readonly enums: Enums;
  /** Checks, indexes and computed columns can hold no subquery. */
  readonly place: "view" | "table";
  value(expression: QueryExpression): Sql;
  condition(expression: QueryExpression): Sql;
  /** In parentheses. */
  subquery(query: Select): string;
}
