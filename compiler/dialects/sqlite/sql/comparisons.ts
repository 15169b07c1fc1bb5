import { quoteName } from "../../../../runtime/for-compiler.js";
import { scaleOf } from "../../../schema/expression-numbers.js";
import type { InListTerm, QueryExpression } from "../../../schema/query-tree.js";
import type { ValueType } from "../../../schema/types.js";
import type { Printer } from "../../shared/sql/dialect.js";
import { call, castTo, sql, type Sql } from "../../shared/sql/fragment.js";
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
function listItem(type: ValueType, { place }: Printer): Sql {
  if (type.kind === "bigint") return castTo("INTEGER", "value");
  if (type.kind === "bytes") return call("unhex", "value");
  if (type.kind === "float" || (type.kind === "decimal" && !isWide(type))) {
    return place === "statement" ? call("dsm_number", "value") : castTo("REAL", "value");
  }
  return sql("value");
}
