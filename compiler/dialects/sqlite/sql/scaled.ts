// SQLite has no decimal arithmetic, but 12.50 can be worked with exactly as the integer 1250.
import {
  BIGINT_MAX,
  INTEGER_DIGITS,
  magnitudeOf,
  scaleOf,
  unscaled,
} from "../../../schema/expression-numbers.js";
import type { AggregateTerm, QueryExpression } from "../../../schema/query-tree.js";
import type { DecimalType } from "../../../schema/types.js";
import type { Call, Cast, Operation, Printer } from "../../shared/sql/dialect.js";
import { call, castTo, infix, negate, or, sql, type Sql } from "../../shared/sql/fragment.js";
import { powerOfTen } from "../../shared/sql/portable.js";
import { applyAggregate } from "../../shared/sql/print-aggregate.js";
import { exactInteger, hasOverflowed, isOutside, isWide, overflowWhere } from "./primitives.js";

export interface Scaled {
  /** The number times 10^`scale`. */
  readonly value: Sql;
  readonly scale: number;
  /** A bound on `value`. */
  readonly magnitude: bigint;
  /** Some step may have passed 64 bits, and `value` has not been tested for that yet. */
  readonly mayOverflow: boolean;
}

/** An integer or decimal as a scaled integer, where it is sure to fit or has no other way. */
export function scaledValue(node: QueryExpression, printer: Printer): Scaled | undefined {
  const { type } = node;
  if (type.kind !== "decimal") return exact(printer.print(node), 0, magnitudeOf(node));
  if (node.kind === "constant") {
    if (node.value === null) return exact(sql("NULL"), type.scale, 0n);
    const value = unscaled(String(node.value));
    const magnitude = value < 0n ? -value : value;
    return magnitude > BIGINT_MAX ? undefined : exact(sql(value), type.scale, magnitude);
  }
  const computed = scaledResult(node, printer);
  if (computed || type.precision > INTEGER_DIGITS) return computed;
  const stored = printer.print(node);
  const digits = isWide(type)
    ? call("replace", stored, "'.'", "''")
    : call("round", infix(stored, "*", powerOfTen(type.scale)));
  const isStored = node.kind === "column" && printer.place === "table";
  return exact(
    castTo("INTEGER", digits),
    type.scale,
    isStored ? powerOfTen(type.precision) : boundOf(type),
  );
}

/** The same for a decimal that is worked out here, rather than read from somewhere. */
export function scaledResult(node: QueryExpression, printer: Printer): Scaled | undefined {
  if (node.type.kind !== "decimal") return undefined;
  switch (node.kind) {
    case "operation":
      return usable(scaledOperation(node, printer), printer);
    case "cast":
      return scaledCast(node, node.type, printer);
    case "call":
      return usable(scaledCall(node, printer), printer);
    case "aggregate":
      return scaledAggregate(node, printer);
    default:
      return undefined;
  }
}

/** All at one scale, the largest of theirs. */
export function scaledTogether(
  nodes: readonly QueryExpression[],
  printer: Printer,
): Scaled[] | undefined {
  const scale = Math.max(...nodes.map(({ type }) => scaleOf(type)));
  const all = nodes.map((node) => {
    const value = scaledValue(node, printer);
    return value && usable(rescale(value, scale), printer);
  });
  return all.every((value) => value !== undefined) ? all : undefined;
}

export function checked({ value, mayOverflow }: Scaled): Sql {
  return exactInteger(value, mayOverflow ? BIGINT_MAX + 1n : 0n);
}

/** A statement has the runtime's functions for large numbers. DDL can only fail on overflow. */
function usable(scaled: Scaled | undefined, { place }: Printer): Scaled | undefined {
  return scaled?.mayOverflow && place === "statement" ? undefined : scaled;
}

/** A total, and any result in a view, has 18 digits by its type but fails only past 64 bits. */
function boundOf({ precision }: DecimalType): bigint {
  return precision === INTEGER_DIGITS ? BIGINT_MAX : powerOfTen(precision);
}

function exact(value: Sql, scale: number, magnitude: bigint): Scaled {
  return { value, scale, magnitude, mayOverflow: false };
}

function step(value: Sql, scale: number, magnitude: bigint, ...inputs: Scaled[]): Scaled {
  const mayOverflow = magnitude > BIGINT_MAX || inputs.some((input) => input.mayOverflow);
  return { value, scale, magnitude, mayOverflow };
}

/** Fewer decimals round half away from zero. */
function rescale(scaled: Scaled, scale: number): Scaled {
  const { value, magnitude } = scaled;
  if (scale === scaled.scale) return scaled;
  const factor = powerOfTen(Math.abs(scale - scaled.scale));
  if (scale > scaled.scale) {
    const known = /^-?\d+$/.test(value.text);
    const product = known ? sql(BigInt(value.text) * factor) : infix(value, "*", factor);
    return step(product, scale, (magnitude || 1n) * factor, scaled);
  }
  const half = infix(call("sign", value), "*", factor / 2n);
  const nudged = step(infix(value, "+", half), scaled.scale, magnitude + factor, scaled);
  return step(infix(nudged.value, "/", factor), scale, magnitude / factor + 1n, nudged);
}

function scaledOperation(
  { operator, operands, type }: Operation,
  printer: Printer,
): Scaled | undefined {
  if (operator === "+" || operator === "-") {
    const [left, right] = scaledTogether(operands, printer) ?? [];
    if (!left || !right) return undefined;
    const value = infix(left.value, operator, right.value);
    return step(value, left.scale, left.magnitude + right.magnitude, left, right);
  }
  const [left, right] = operands.map((operand) => scaledValue(operand, printer));
  if (operator === "negate") return left && { ...left, value: negate(left.value) };
  if (!left || !right) return undefined;
  if (operator === "*") {
    const value = infix(left.value, "*", right.value);
    return step(value, left.scale + right.scale, left.magnitude * right.magnitude, left, right);
  }
  // Truncating one decimal further on and then rounding is the same as rounding the exact quotient.
  const scale = scaleOf(type);
  const dividend = rescale(left, scale + 1 + right.scale);
  const quotient = infix(dividend.value, "/", right.value);
  return rescale(step(quotient, scale + 1, dividend.magnitude, dividend, right), scale);
}

function scaledCast({ operand }: Cast, type: DecimalType, printer: Printer): Scaled | undefined {
  const source =
    operand.type.kind === "float"
      ? scaledFloat(operand, type, printer)
      : scaledValue(operand, printer);
  const scaled = source && usable(rescale(source, type.scale), printer);
  const limit = powerOfTen(type.precision);
  if (!scaled || scaled.magnitude <= limit || limit > BIGINT_MAX) return scaled;
  const outside = isOutside(scaled.value, 1n - limit, limit - 1n);
  const fails = scaled.mayOverflow ? or(hasOverflowed(scaled.value), outside) : outside;
  return exact(overflowWhere(fails, scaled.value), type.scale, limit);
}

function scaledFloat(operand: QueryExpression, { scale }: DecimalType, printer: Printer): Scaled {
  const rounded = call("round", infix(printer.print(operand), "*", `1e${scale}`));
  return exact(floatToInteger(rounded), scale, BIGINT_MAX);
}

/** `CAST` alone would give the largest integer for any float beyond it. */
export function floatToInteger(value: Sql): Sql {
  const outside = infix(call("abs", value), ">=", "9223372036854775808.0");
  return overflowWhere(outside, castTo("INTEGER", value));
}

function scaledCall({ name, operands }: Call, printer: Printer): Scaled | undefined {
  const inputs = scaledTogether(operands, printer);
  if (!inputs) return undefined;
  const [first] = inputs as [Scaled];
  if (name === "abs" || name === "coalesce") {
    const magnitude = inputs.reduce(
      (most, input) => (input.magnitude > most ? input.magnitude : most),
      0n,
    );
    return step(call(name, ...inputs.map(({ value }) => value)), first.scale, magnitude, ...inputs);
  }
  const unit = powerOfTen(first.scale);
  if (unit > BIGINT_MAX) return undefined;
  const value = checked(first);
  const [correction, comparison] = name === "floor" ? ["-", "<"] : ["+", ">"];
  const hasFraction = infix(infix(value, "%", unit), comparison, 0);
  return exact(
    infix(infix(value, "/", unit), correction, hasFraction),
    0,
    first.magnitude / unit + 1n,
  );
}

function scaledAggregate(term: AggregateTerm, printer: Printer): Scaled | undefined {
  const { name, operands, type } = term;
  if (type.kind !== "decimal" || type.precision > INTEGER_DIGITS) return undefined;
  if (name !== "sum" && !(isWide(type) && (name === "min" || name === "max"))) return undefined;
  const input = scaledValue(operands[0]!, printer);
  if (!input) return undefined;
  // SQLite's sum of integers fails by itself when it overflows.
  const value = applyAggregate(term, printer)(name, checked(input));
  return exact(value, input.scale, boundOf(type));
}
