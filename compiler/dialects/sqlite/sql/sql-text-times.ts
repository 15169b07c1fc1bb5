// Other programs write an instant with more or fewer zeros at its end, and some with an offset.
// These tests find it in every such form, and by the column's index.
import { isMicroseconds } from "../../../schema/describe-type.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import type { Printer, SqlDialect } from "../../shared/sql/dialect.js";
import {
  and,
  call,
  caseWhen,
  concatenate,
  infix,
  type Part,
  type Sql,
} from "../../shared/sql/fragment.js";
import { block, lines } from "../../shared/sql/layout.js";
import { printColumn } from "../../shared/sql/print-comparison.js";
import { printSelect } from "../../shared/sql/print-select.js";
import { compareWithSpan } from "../../shared/sql/print-stored-test.js";
import { SQL_TEXT } from "./datetimes.js";
import { spacedText } from "./microseconds.js";

/** No offset is as large as this, so every form of the instant lies between the two. */
const earliest = (instant: Part): Sql => call("strftime", SQL_TEXT, instant, "'-15 hours'");
const latest = (instant: Part): Sql =>
  call("coalesce", call("strftime", SQL_TEXT, instant, "'+15 hours'"), "'~'");

/** ISO text that compares rightly with another, whatever number of decimals each has. */
const withoutZeros = (instant: Part): Sql => call("rtrim", instant, "'0Z'");

export const compareStored: SqlDialect["compareStored"] = (column, operator, bound, printer) => {
  const [stored, instant] = [printColumn(column, printer), printer.print(bound)];
  if (bound.kind === "constant" || bound.kind === "parameter") {
    const text = isMicroseconds(bound.type)
      ? spacedText(instant)
      : call("strftime", SQL_TEXT, instant);
    const [shortest, longest] = [call("rtrim", text, "'0.: '"), concatenate(text, "'000000'")];
    return compareWithSpan(stored, operator, shortest, longest);
  }
  return and(
    ...(["=", ">", ">="].includes(operator) ? [infix(stored, ">", earliest(instant))] : []),
    ...(["=", "<", "<="].includes(operator) ? [infix(stored, "<", latest(instant))] : []),
    infix(withoutZeros(printer.print(column)), operator, withoutZeros(instant)),
  );
};

/** `in` with a list or a subquery: the index finds the span of its items. */
export function printStoredLookup(node: QueryExpression, printer: Printer): Sql | undefined {
  if ((node.kind !== "inList" && node.kind !== "inQuery") || !printer.settings) return undefined;
  const { operand } = node;
  if (operand.kind !== "column" || operand.stored !== "sqlText") return undefined;
  const [item, items] =
    node.kind === "inList"
      ? ["value", call("json_each", printer.print(node.list)).text]
      : [
          printColumn(node.element, printer),
          `${block(printSelect(node.query, printer))} AS ${printer.dialect.quoteName(node.element.source!)}`,
        ];
  const bound = (value: Sql): string => block(lines(`SELECT ${value.text}`, `FROM ${items}`));
  const stored = printColumn(operand, printer);
  const found = infix(withoutZeros(printer.print(operand)), "IN", bound(withoutZeros(item)));
  const list = node.kind === "inList" && node.list.nullable && printer.print(node.list);
  return and(
    // A null among the items leaves every row's answer open, so it widens the span to all.
    infix(stored, ">", bound(call("min", call("coalesce", earliest(item), "''")))),
    infix(stored, "<", bound(call("max", latest(item)))),
    list ? caseWhen([[infix(list, "IS NOT", "NULL"), found]]) : found,
  );
}
