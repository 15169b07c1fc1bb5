import { isDeepStrictEqual } from "node:util";
import { DOUBLE_DIGITS } from "../../../schema/expression-numbers.js";
import { constantOf } from "../../../schema/expression-tools.js";
import type { ColumnExpression } from "../../../schema/expression.js";
import { isInFormula, originsOf } from "../../../schema/origins.js";
import type { Ordering, QueryExpression } from "../../../schema/query-tree.js";
import type { Collation, DatetimeStorage } from "../../../schema/types.js";
import type { Call, Printer } from "./dialect.js";
import { infix, sql, type Sql } from "./fragment.js";
import { leavesText } from "./own-collation.js";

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

/** The collation that a column has, where the SQL must say when it is to count and when not. */
export function collationOf(column: ColumnExpression, printer: Printer): Collation | undefined {
  if (column.type.kind === "string") return leavesText(printer) ? undefined : column.collation;
  // Only where an enum is text does it have the collation that a setting gives it.
  return printer.dialect.collate || !printer.settings ? column.collation : undefined;
}

/**
 * Operands to compare with each other. Columns stay bare where they can, for their indexes. In a
 * `lookup`, the second operand stands for the items among which the first is looked for.
 */
export function printCompared(
  given: readonly QueryExpression[],
  use: "equality" | "order" | "lookup",
  around: Printer,
): Sql[] {
  const printer = around.among(given);
  const operands = withFinestNow(given, printer);
  const by = use === "order" ? use : "equality";
  const columns = operands.filter((operand) => operand.kind === "column");
  const allPlain = operands.every((operand) => operand.kind === "column" || isGiven(operand));
  const bare = (operand: QueryExpression): Sql =>
    operand.kind === "column" ? printColumn(operand, printer) : printer.print(operand);

  const collation = columns.map((column) => collationOf(column, printer)).find(Boolean);
  if (collation) {
    const { dialect } = printer;
    if (by === "order" && collation === "nocase" && dialect.nocaseSortKey) {
      return operands.map((operand) => dialect.nocaseSortKey!(operand, printer));
    }
    const agrees = (operand: QueryExpression): boolean =>
      operand.kind === "column" && isDeepStrictEqual(operand.collation, collation);
    if (allPlain && columns.every(agrees) && operands[0] === columns[0]) return operands.map(bare);
    return operands.map((operand) =>
      printer.settings && agrees(operand)
        ? bare(operand)
        : collated(bare(operand), collation, printer),
    );
  }

  const stored = columns[0]?.stored;
  const others = use === "lookup" ? columns.filter((column) => column !== operands[1]) : columns;
  if (stored && comparesAsStored(operands, others, stored, printer)) {
    return operands.map((operand) => printStoredBound(operand, stored, printer));
  }
  const unwidened = printer.settings && others.length === 0 && printUnwidened(operands, printer);
  return unwidened || printer.dialect.comparable(operands, by, printer);
}

/** Cut to milliseconds, `now()` would come before a time that the database has only just stored. */
function withFinestNow(
  operands: readonly QueryExpression[],
  { dialect, settings }: Printer,
): readonly QueryExpression[] {
  const isNow = (value: QueryExpression): value is Call =>
    value.kind === "call" && value.name === "now";
  if (!settings || !dialect.finestNow || !operands.some(isNow)) return operands;
  const finest = operands.flatMap(originsOf).map(dialect.finestNow).find(Boolean);
  if (!finest) return operands;
  const text = [constantOf(finest, { kind: "string" })];
  return operands.map((value) =>
    isNow(value) ? { ...value, name: "sql", operands: text } : value,
  );
}

/** Whether the other operands are put in the form in which `columns` are stored. */
function comparesAsStored(
  operands: readonly QueryExpression[],
  columns: readonly ColumnExpression[],
  stored: DatetimeStorage,
  { dialect, settings }: Printer,
): boolean {
  const isAlike = (column: ColumnExpression): boolean => column.stored === stored;
  if (settings && stored !== dialect.inexactStorage) return columns.every(isAlike);
  const mayBeInexact = !settings || columns.some(isInFormula);
  return operands.every((operand) =>
    operand.kind === "column" ? isAlike(operand) : mayBeInexact && isGiven(operand),
  );
}

function isGiven({ kind }: QueryExpression): boolean {
  return kind === "constant" || kind === "parameter";
}

/** A database compares a number with a float, and a date with a datetime, with no cast of ours. */
function printUnwidened(operands: readonly QueryExpression[], printer: Printer): Sql[] | undefined {
  const columns = operands.map((operand) => {
    if (operand.kind !== "cast" || operand.operand.kind !== "column") return undefined;
    if (isInFormula(operand.operand)) return undefined;
    const { type } = operand.operand;
    const fitsFloat =
      type.kind === "decimal"
        ? type.precision <= DOUBLE_DIGITS
        : ["int", "long"].includes(type.kind);
    const isWidened = operand.type.kind === "float" ? fitsFloat : type.kind === "date";
    return isWidened && ["float", "datetime"].includes(operand.type.kind)
      ? operand.operand
      : undefined;
  });
  if (operands.length < 2 || !columns.some(Boolean)) return undefined;
  return operands.map((operand, at) => {
    if (columns[at]) return printColumn(columns[at], printer);
    const value = printer.print(operand);
    return operand.type.kind === "datetime" ? printer.dialect.besideDate(value) : value;
  });
}

/** Unlike a value being written, a bound keeps its fraction of a second. */
export function printStoredBound(
  bound: QueryExpression,
  stored: DatetimeStorage,
  printer: Printer,
): Sql {
  // Text that is given as it is would be taken for the stored form.
  if (bound.kind === "call" && bound.name === "sql") {
    return printer.dialect.toStorage(printer.print(bound), stored);
  }
  if (stored !== "epochSeconds" || (bound.kind === "column" && bound.stored === stored)) {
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
  if (value.kind !== "constant")
    return printer.dialect.toStorage(printer.print(value), stored, value.type);
  const instant = String(value.value);
  if (stored === "epochMillis") return sql(Date.parse(instant));
  if (stored === "epochSeconds") return sql(Math.floor(Date.parse(instant) / 1000));
  return sql(printer.dialect.quoteText(instant.replace("T", " ").replace(/(\.0+)?Z$/, "")));
}

/** What to group or partition by: equal for equal values. */
export function printGroupKey(key: QueryExpression, printer: Printer): Sql {
  return key.kind === "column" ? printColumn(key, printer) : printer.among([key]).print(key);
}

/** `column` has the values that go into one column with it, from the arms of a set operation. */
export function printOutput(value: QueryExpression, printer: Printer, column = [value]): Sql {
  if (value.kind === "column" && value.collation) return printColumn(value, printer);
  // An enum is cast only to drop its collation. There the fixed spelling has its members' names.
  const isPlainCast = value.kind === "cast" && !("collation" in value);
  if (!printer.settings && isPlainCast && value.operand.type.kind === "enum") {
    return printer.dialect.output({ ...value, type: { kind: "string" } }, printer);
  }
  return printer.dialect.output(value, printer.among(column));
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
