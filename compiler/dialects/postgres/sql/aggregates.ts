import { isInteger } from "../../../schema/expression-numbers.js";
import type { AggregateTerm } from "../../../schema/query-tree.js";
import type { Printer } from "../../shared/sql/dialect.js";
import { infix, type Sql } from "../../shared/sql/fragment.js";
import { applyAggregate, printPlainAggregate } from "../../shared/sql/print-aggregate.js";
import { castTo } from "./literals.js";
import { byCodePoint } from "./text.js";

export function aggregate(term: AggregateTerm, printer: Printer): Sql {
  const {
    name,
    operands: [operand],
  } = term;
  if (!operand) return printPlainAggregate(term, printer);
  const apply = applyAggregate(term, printer);
  const { type } = operand;
  const value = printer.print(operand);

  if (name === "sum" && isInteger(type)) return castTo("bigint", apply("sum", value));
  if (name === "avg" && isInteger(type)) {
    return infix(castTo("float8", apply("sum", value)), "/", apply("count", value));
  }
  if (name === "min" || name === "max") {
    if (type.kind === "bool") return apply(name === "min" ? "bool_and" : "bool_or", value);
    if (type.kind !== "uuid") return apply(name, byCodePoint(operand, printer));
    return castTo("uuid", apply(name, infix(castTo("text", value), "COLLATE", '"C"')));
  }
  // These take a value of any type, so a bare string has to say which it is.
  const untyped =
    operand.kind === "constant" && type.kind === "string" && name !== "count" && !term.distinct;
  if (untyped)
    return apply(name, castTo("text", value), ...term.operands.slice(1).map(printer.print));
  if (name === "string_agg") {
    return apply(name, byCodePoint(operand, printer), printer.print(term.operands[1]!));
  }
  return printPlainAggregate(term, printer);
}
