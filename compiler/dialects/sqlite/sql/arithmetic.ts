import { isInteger, magnitudeOf } from "../../../schema/expression-numbers.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import type { Operation, Printer } from "../../shared/sql/dialect.js";
import { infix, negate, type Sql } from "../../shared/sql/fragment.js";
import { printDecimal } from "./decimals.js";
import { exactInteger } from "./primitives.js";

export function arithmetic(operation: Operation, printer: Printer): Sql {
  if (operation.type.kind === "decimal") return printDecimal(operation, printer);
  const value = unchecked(operation, printer);
  if (!isInteger(operation.type)) return value;
  return exactInteger(value, largestStep(operation));
}

/** An overflow shows in the result of every operator but `%`, so one test serves a whole formula. */
function unchecked({ operator, operands }: Operation, printer: Printer): Sql {
  const [left, right] = operands.map((operand) =>
    passesOverflowOn(operator, operand) ? unchecked(operand, printer) : printer.print(operand),
  );
  return operator === "negate" ? negate(left!) : infix(left!, operator, right!);
}

function largestStep(operation: Operation): bigint {
  return operation.operands
    .filter((operand) => passesOverflowOn(operation.operator, operand))
    .map(largestStep)
    .reduce((largest, step) => (step > largest ? step : largest), magnitudeOf(operation));
}

function passesOverflowOn(operator: string, operand: QueryExpression): operand is Operation {
  return operator !== "%" && operand.kind === "operation";
}
