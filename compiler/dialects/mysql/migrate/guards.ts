import type { Table } from "../../../snapshot/index.js";
import { Guards, STANDARD_SPELLING } from "../../shared/guards.js";
import { mysqlSql } from "../sql/index.js";

/** With `source`, the guards read it in place of the table. */
export function guardsOf(table: Table, source?: string): Guards {
  return new Guards(mysqlSql, table, {
    text: (value) => `CAST(${value} AS CHAR)`,
    anyRow: (result, own, filter) => STANDARD_SPELLING.anyRow(result, source ?? own, filter),
  });
}
