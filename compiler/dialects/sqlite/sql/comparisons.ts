import { quoteName } from "../../../../runtime/for-compiler.js";
import { scaleOf } from "../../../schema/expression-numbers.js";
import type { InListTerm, QueryExpression } from "../../../schema/query-tree.js";
import type { ValueType } from "../../../schema/types.js";
import type { Printer } from "../../shared/sql/dialect.js";
import { and, call, castTo, infix, sql, type Sql } from "../../shared/sql/fragment.js";
import { constantValue, memberRank } from "../../shared/sql/portable.js";
import { printColumn } from "../../shared/sql/print-comparison.js";
import { printInJsonList } from "../../shared/sql/print-list.js";
import { decimalAsText, sortKeys } from "./decimals.js";
import { isWide } from "./primitives.js";
import { checked, scaledResult, scaledTogether } from "./scaled.js";

export function comparable(
  operands: readonly QueryExpression[],
  by: "equality" | "order",
  printer: Printer,
): Sql[] {
  if (operands.some(({ type }) => isWide(type))) return comparableDecimals(operands, by, printer);
  return operands.map((operand) => {
    const { type } = operand;
    return by === "order" && type.kind === "enum"
      ? memberRank(operand, type.name, printer)
      : printer.print(operand);
  });
}

/** The exact test rescales a column, so a rough one of the bare column goes before it, for its index. */
export function printBesideWide(node: QueryExpression, printer: Printer): Sql | undefined {
  if (node.kind !== "operation" || !printer.settings || !/^(=|[<>]=?)$/.test(node.operator))
    return undefined;
  const at = node.operands.findIndex(({ kind }) => kind === "column");
  const [column, bound] = [node.operands[at], node.operands[1 - at]];
  if (column?.kind !== "column" || !bound || bound.kind === "column") return undefined;
  if (!isWide(bound.type) || isWide(column.type) || !["int", "decimal"].includes(column.type.kind))
    return undefined;
  const [stored, rough] = [printColumn(column, printer), castTo("REAL", printer.print(bound))];
  const margin = `1e-${scaleOf(column.type)}`;
  const isAbove = node.operator.startsWith(at === 0 ? ">" : "<");
  const [left, right] = comparable(
    node.operands,
    node.operator === "=" ? "equality" : "order",
    printer,
  );
  return and(
    ...(isAbove || node.operator === "=" ? [infix(stored, ">", infix(rough, "-", margin))] : []),
    ...(isAbove ? [] : [infix(stored, "<", infix(rough, "+", margin))]),
    infix(left!, node.operator, right!),
  );
}

function comparableDecimals(
  operands: readonly QueryExpression[],
  by: "equality" | "order",
  printer: Printer,
): Sql[] {
  const computed = operands.some((operand) => scaledResult(operand, printer));
  const scaled = by === "order" || computed ? scaledTogether(operands, printer) : undefined;
  if (scaled) return scaled.map(checked);
  if (by === "equality") {
    const scale = operands.reduce((most, { type }) => Math.max(most, scaleOf(type)), 0);
    return operands.map((operand) => decimalAsText(operand, scale, printer));
  }
  // Rounding to a double never changes a sign.
  const isZero = (operand: QueryExpression): boolean => Number(constantValue(operand)) === 0;
  if (operands.some(isZero)) {
    return operands.map((operand) =>
      isZero(operand) ? sql(0) : castTo("REAL", printer.print(operand)),
    );
  }
  return sortKeys(operands, printer);
}

export function inList(term: InListTerm, printer: Printer): Sql {
  return printInJsonList(term, printer, ({ json, item, candidate }) => {
    const value = listItem(item.type, printer);
    const items = `(SELECT ${value.text} AS ${item.column} FROM json_each(${json.text}))`;
    if (candidate.text === printColumn(item, printer).text) return items;
    return `(SELECT ${candidate.text} FROM ${items} AS ${quoteName(item.source)})`;
  });
}

/** An item of a JSON array in the form that a column of its type has. */
export function listItem(type: ValueType, { place }: Printer, value = sql("value")): Sql {
  if (type.kind === "bigint") return castTo("INTEGER", value);
  if (type.kind === "bytes") return call("unhex", value);
  if (type.kind === "float" || (type.kind === "decimal" && !isWide(type))) {
    return place === "statement" ? call("dsm_number", value) : castTo("REAL", value);
  }
  return value;
}
