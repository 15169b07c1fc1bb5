import { Unsupported } from "../../../contracts/target-sql.js";
import type { ColumnExpression } from "../../../schema/expression.js";
import type { InListTerm } from "../../../schema/query-tree.js";
import type { ListType } from "../../../schema/types.js";
import type { Printer } from "./dialect.js";
import { caseWhen, infix, type Sql } from "./fragment.js";
import { printCompared } from "./print-comparison.js";

export interface ListItems {
  readonly json: Sql;
  readonly item: ColumnExpression & { readonly source: string };
  /** The item in the form in which it is compared. */
  readonly candidate: Sql;
}

/** For a list that is a JSON array. `select` gives a subquery of its items' candidates. */
export function printInJsonList(
  term: InListTerm,
  printer: Printer,
  select: (items: ListItems) => string,
): Sql {
  if (printer.place === "table") {
    throw new Unsupported("looking inside a list outside a query or view", term);
  }
  const { operand, list } = term;
  const { element: type } = list.type as ListType;
  const item = {
    kind: "column",
    source: "dsm_list",
    column: "item",
    type,
    nullable: false,
  } as const;
  const [value, candidate] = printCompared([operand, item], "lookup", printer) as [Sql, Sql];
  const json = printer.print(list);
  const found = infix(value, "IN", select({ json, item, candidate }));
  return list.nullable ? caseWhen([[infix(json, "IS NOT", "NULL"), found]]) : found;
}
