import { isDeepStrictEqual } from "node:util";
import type { ColumnExpression } from "../../../schema/expression.js";
import type { Ordering, QueryExpression } from "../../../schema/query-tree.js";
import type { Collation, DatetimeStorage } from "../../../schema/types.js";
import type { Printer } from "./dialect.js";
import { infix, sql, type Sql } from "./fragment.js";

/** The column as it is stored, with its own collation. */
export function printColumn({ source, column }: ColumnExpression, { dialect }: Printer): Sql {
  const name = dialect.quoteName(column);
  return sql(source === undefined ? name : `${dialect.quoteName(source)}.${name}`);
}

/** With no collation, the text compares by code point. */
export function collated(text: Sql, collation: Collation | undefined, { dialect }: Printer): Sql {
  return (
    dialect.collate?.(text, collation) ?? infix(text, "COLLATE", dialect.collationName(collation))
  );
}

/** Operands to compare with each other. Columns stay bare where they can, for their indexes. */
export function printCompared(
  operands: readonly QueryExpression[],
  by: "equality" | "order",
  printer: Printer,
): Sql[] {
  const columns = operands.filter((operand) => operand.kind === "column");
  const allPlain = operands.every(({ kind }) => ["column", "constant", "parameter"].includes(kind));
  const bare = (operand: QueryExpression): Sql =>
    operand.kind === "column" ? printColumn(operand, printer) : printer.print(operand);

  const collation = columns.find((column) => column.collation)?.collation;
  if (collation) {
    const { dialect } = printer;
    if (by === "order" && collation === "nocase" && dialect.nocaseSortKey) {
      return operands.map((operand) => dialect.nocaseSortKey!(operand, printer));
    }
    const agreed = columns.every((column) => isDeepStrictEqual(column.collation, collation));
    if (allPlain && agreed && operands[0] === columns[0]) return operands.map(bare);
    return operands.map((operand) => collated(bare(operand), collation, printer));
  }

  const stored = columns[0]?.stored;
  if (stored && allPlain && columns.every((column) => column.stored === stored)) {
    return operands.map((operand) => printStoredBound(operand, stored, printer));
  }
  return printer.dialect.comparable(operands, by, printer);
}

/** Unlike a value being written, a bound keeps its fraction of a second. */
function printStoredBound(bound: QueryExpression, stored: DatetimeStorage, printer: Printer): Sql {
  if (bound.kind === "column" || stored !== "epochSeconds") {
    return printStored(bound, stored, printer);
  }
  return infix(printStored(bound, "epochMillis", printer), "/", "1000.0");
}

/** The value to put in a column, which may be a datetime kept in a form of its own. */
export function printStored(
  value: QueryExpression,
  stored: DatetimeStorage | undefined,
  printer: Printer,
): Sql {
  if (value.kind === "constant" && value.value === null) return sql("NULL");
  const isVerbatim = value.kind === "call" && value.name === "sql";
  if (!stored || stored === "iso" || isVerbatim) return printer.print(value);
  if (value.kind === "column" && value.stored === stored) return printColumn(value, printer);
  if (value.kind !== "constant") return printer.dialect.toStorage(printer.print(value), stored);
  const instant = String(value.value);
  if (stored === "epochMillis") return sql(Date.parse(instant));
  if (stored === "epochSeconds") return sql(Math.floor(Date.parse(instant) / 1000));
  return sql(printer.dialect.quoteText(instant.replace("T", " ").replace(/(\.000)?Z$/, "")));
}

/** What to group or partition by: equal for equal values. */
export function printGroupKey(key: QueryExpression, printer: Printer): Sql {
  return key.kind === "column" ? printColumn(key, printer) : printer.print(key);
}

export function printOutput(value: QueryExpression, printer: Printer): Sql {
  if (value.kind === "column" && value.collation) return printColumn(value, printer);
  return printer.dialect.output(value, printer);
}

export function printSortKey({ expression }: Ordering, printer: Printer): string {
  return printCompared([expression], "order", printer)[0]!.text;
}

export function printOrdering(
  ordering: Ordering,
  printer: Printer,
  key = printSortKey(ordering, printer),
): string {
  const { expression, descending, nullsFirst } = ordering;
  const sayNulls = expression.nullable && printer.dialect.nullsFirst(ordering) !== nullsFirst;
  const sorted = `${key}${descending ? " DESC" : ""}`;
  if (!sayNulls) return sorted;
  const { nullRank } = printer.dialect;
  if (!nullRank) return `${sorted} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
  return `${nullRank(printGroupKey(expression, printer)).text}${nullsFirst ? " DESC" : ""}, ${sorted}`;
}
