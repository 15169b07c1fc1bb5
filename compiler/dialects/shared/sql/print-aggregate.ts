import type { AggregateTerm, Window } from "../../../schema/query-tree.js";
import type { ApplyAggregate, Printer } from "./dialect.js";
import { and, commas, sql, type Sql } from "./fragment.js";
import { printGroupKey, printOrdering, printOutput } from "./print-comparison.js";

/** `only` narrows the rows further than the aggregate's own filter. */
export function applyAggregate(term: AggregateTerm, printer: Printer, only?: Sql): ApplyAggregate {
  const { distinct, filter, window } = term;
  const orderBy = term.orderBy.map((ordering) => printOrdering(ordering, printer));
  const before = distinct ? "DISTINCT " : "";
  const after = orderBy.length > 0 ? ` ORDER BY ${commas(orderBy)}` : "";
  const tests = [filter && printer.print(filter), only].filter((test) => test !== undefined);
  const where = tests.length > 0 ? ` FILTER (WHERE ${and(...tests).text})` : "";
  const over = window ? ` OVER (${printWindow(window, printer)})` : "";
  return (name, ...operands) => sql(`${name}(${before}${commas(operands)}${after})${where}${over}`);
}

/** An aggregate that every database spells and means the same way. */
export function printPlainAggregate(term: AggregateTerm, printer: Printer): Sql {
  const apply = applyAggregate(term, printer);
  if (term.name !== "count") return apply(term.name, ...term.operands.map(printer.print));
  const [counted] = term.operands;
  return apply("count", counted ? printOutput(counted, printer) : "*");
}

export function printWindow({ partitionBy, orderBy, frame }: Window, printer: Printer): string {
  const parts = [];
  if (partitionBy.length > 0) {
    parts.push(`PARTITION BY ${commas(partitionBy.map((key) => printGroupKey(key, printer)))}`);
  }
  if (orderBy.length > 0) {
    parts.push(`ORDER BY ${commas(orderBy.map((ordering) => printOrdering(ordering, printer)))}`);
  }
  if (frame) {
    const { unit, start, end } = frame;
    parts.push(`${unit.toUpperCase()} BETWEEN ${printBound(start)} AND ${printBound(end)}`);
  }
  return parts.join(" ");
}

export function printBound(offset: number): string {
  if (offset === 0) return "CURRENT ROW";
  const distance = Number.isFinite(offset) ? Math.abs(offset) : "UNBOUNDED";
  return `${distance} ${offset < 0 ? "PRECEDING" : "FOLLOWING"}`;
}
