import type { AggregateTerm, QueryExpression } from "../../../schema/query-tree.js";
import type { DecimalType } from "../../../schema/types.js";
import type { Printer } from "../../shared/sql/dialect.js";
import { and, call, infix, not, type Sql } from "../../shared/sql/fragment.js";
import { applyAggregate } from "../../shared/sql/print-aggregate.js";
import { requireFunctions } from "./decimals.js";
import { hasOverflowed } from "./primitives.js";
import { scaledValue } from "./scaled.js";

/** Nine million terms of this size still add up within 64 bits. */
const SMALL = "-1e12 AND 1e12";

/**
 * A sum whose terms may not fit 64 bits. Calling into JavaScript for each row is many times slower
 * than SQLite's own sum, so only the terms that really are large go that way.
 */
export function wideSum(
  term: AggregateTerm,
  { precision, scale }: DecimalType,
  printer: Printer,
): Sql {
  requireFunctions(term, printer);
  const operand = term.operands[0]!;
  // As in a view, where integers are used even if they may overflow.
  const scaled = neverFails(operand) && scaledValue(operand, { ...printer, place: "view" });
  const sumLarge = (only?: Sql): Sql =>
    applyAggregate(term, printer, only)("dsm_decimal_sum", printer.print(operand));
  if (!scaled) return call("dsm_decimal_cast", sumLarge(), precision, scale);

  const inRange = infix(scaled.value, "BETWEEN", SMALL);
  const mayComeBack =
    operand.kind === "operation" && operand.operands.some(({ kind }) => kind === "operation");
  const isSmall = mayComeBack ? and(inRange, not(hasOverflowed(scaled.value))) : inRange;
  const small = applyAggregate(term, printer, isSmall)("sum", scaled.value);
  return call("dsm_decimal_total", small, sumLarge(not(isSmall)), precision, scale);
}

/** As scaled integers, such a formula turns into a float where it overflows, and raises no error. */
function neverFails(node: QueryExpression): boolean {
  if (node.kind !== "operation") return ["column", "constant", "parameter"].includes(node.kind);
  return node.type.kind === "decimal" && node.operator !== "/" && node.operands.every(neverFails);
}
