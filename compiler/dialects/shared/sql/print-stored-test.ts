// Tests of a datetime column that is stored in a form of its own, which leave it bare for its index.
import { isInFormula } from "../../../schema/origins.js";
import type { AggregateTerm, QueryExpression } from "../../../schema/query-tree.js";
import type { Operation, OrderOperator, Printer } from "./dialect.js";
import { and, infix, not, or, type Sql } from "./fragment.js";
import { printColumn } from "./print-comparison.js";

const MIRRORED = { "=": "=", "<>": "<>", "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;

/** Longer lists are not worth a test for each item, and SQLite limits how deep those may nest. */
const MOST_CANDIDATES = 50;

/** Nothing where the operation is no such test, or the column's storage needs no care. */
export function printStoredTest(
  { operator, operands }: Operation,
  printer: Printer,
): Sql | undefined {
  const { compareStored, inexactStorage } = printer.dialect;
  const [column, another] = operands.filter((operand) => operand.kind === "column");
  if (!compareStored || !printer.settings || !column || another) return undefined;
  const bounds = operands.filter((operand) => operand !== column);
  // A partial index is used only by a query that spells its condition alike.
  const isIndexed = isInFormula(column) && bounds.every(({ kind }) => kind === "constant");
  if (column.stored !== inexactStorage || isIndexed) return undefined;
  const isFirst = operands[0] === column;
  if (operator === "in" && isFirst && bounds.length <= MOST_CANDIDATES) {
    return or(...bounds.map((bound) => compareStored(column, "=", bound, printer)));
  }
  if (!(operator in MIRRORED)) return undefined;
  const given = operator as OrderOperator;
  return compareStored(column, isFirst ? given : MIRRORED[given], bounds[0]!, printer);
}

/** Compares a value with all of those from `least` to `most`, which stand for one instant. */
export function compareWithSpan(value: Sql, operator: OrderOperator, least: Sql, most: Sql): Sql {
  if (operator === "<" || operator === ">=") return infix(value, operator, least);
  if (operator === ">" || operator === "<=") return infix(value, operator, most);
  const within = and(infix(value, ">=", least), infix(value, "<=", most));
  return operator === "=" ? within : not(within);
}

/** The column, where the value is one that holds a date and time in UTC with no zone. */
export function printZoneless(value: QueryExpression, printer: Printer): Sql | undefined {
  const isZoneless = value.kind === "column" && value.stored === "sqlText" && !isInFormula(value);
  return isZoneless && printer.settings ? printColumn(value, printer) : undefined;
}

/** Each storage sorts as its instants do, so only the value that is found need be converted. */
export function printStoredExtreme(term: AggregateTerm, printer: Printer): Sql | undefined {
  const [operand] = term.operands;
  const isExtreme = term.name === "min" || term.name === "max";
  if (!isExtreme || !printer.settings || operand?.kind !== "column" || !operand.stored)
    return undefined;
  const found = printer.dialect.aggregate(
    { ...term, operands: [{ ...operand, stored: undefined }] },
    printer,
  );
  return printer.dialect.fromStorage(found, operand.stored, operand.type);
}
