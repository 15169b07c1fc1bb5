// What `increment` and the other operators make of a stored value. The runtime works it out, and
// not the database, so that every backend gives the same answer and applies the field's rules.
import { checkedAs, type Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import { decodeAs } from "../catalog/row-mapper.js";
import { checkBigint, checkFloat, checkLong, decimalPartsOf } from "../values/check-scalars.js";
import { fromUnits, parseDecimal, toUnits, type DecimalParts } from "../values/decimal.js";
import { InvalidValue, refuse } from "../values/invalid-value.js";
import { keepingOrigin } from "../values/json-origin.js";
import type { ArithmeticNode, ListNode, WriteNode } from "../values/write-operators.js";
import { textOf } from "./skipped.js";

export interface FieldChange {
  readonly column: Column;
  /** Where it only adds to a whole number. */
  readonly addend: bigint | undefined;
  /** From the driver's value to the parameter to store, or a `ValidationError`. */
  apply(raw: unknown, key: readonly unknown[]): unknown;
  /** No row holds any of its results yet, so no constraint minds in which order the rows take them. */
  readonly isFresh?: boolean;
}

interface Step {
  readonly addend?: bigint | undefined;
  /** From the field's value to its next, unchecked. */
  next(this: void, stored: unknown): unknown;
}

export function fieldChange(model: Model, column: Column, node: WriteNode): FieldChange {
  const call = `${node.kind}()`;
  const checking = <T>(work: () => T): T => checkedAs(model.name, column, work, undefined);
  if (column === model.version || column === model.auto) {
    throw model.invalid(column.path, `counts by itself, so ${call} does not suit it`);
  }
  const { addend, next } = checking(() =>
    "items" in node ? listStep(column, node) : arithmeticStep(column, node),
  );
  return {
    column,
    addend,
    apply: (raw) =>
      checking(() => {
        const stored = decodeAs(model.name, column, raw);
        const loss = stored === null ? undefined : column.lookalikes?.lossOf(raw);
        if (loss) refuse(`${loss} where it is stored, which ${call} would lose`);
        // A value would bring the embedded field into being, with none of its other fields.
        if (stored === null && (!("items" in node) || column.inOptionalGroup)) {
          refuse(`is null, so ${call} has nothing to work on. Set it, or filter by ne(null)`);
        }
        const value = next(stored);
        return value === null
          ? null
          : noting(`after ${call}`, () => column.encode(column.check(value)));
      }),
  };
}

function noting<T>(note: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof InvalidValue) error.message += ` (${note})`;
    throw error;
  }
}

function listStep({ definition, checkOperand }: Column, { kind, items: given }: ListNode): Step {
  const isJson = definition.type === "json";
  if (!definition.list && !(isJson && definition.many && !definition.scalar)) {
    refuse(`is not a list, so ${kind}() does not suit it`);
  }
  const mayHoldArrays =
    definition.scalar || (isJson && (!definition.shape || (definition.list && definition.many)));
  const items = given.flat(mayHoldArrays ? 0 : 1);
  const spellings = (list: unknown): string[] => (checkOperand(list) as unknown[]).map(textOf);
  const sought = new Set(noting(`in ${kind}()`, () => spellings(items)));
  const next = keepingOrigin((stored) => {
    if (kind === "push") return [...((stored as unknown[] | null) ?? []), ...items];
    if (stored === null) return null;
    const held = spellings(stored);
    return (stored as unknown[]).filter((_, at) => !sought.has(held[at]!));
  });
  return { next };
}

function arithmeticStep(column: Column, node: ArithmeticNode): Step {
  const { definition } = column;
  const { type } = definition;
  const { kind } = node;
  const isNumber = ["int", "long", "bigint", "float", "decimal"].includes(type);
  if (!isNumber || definition.list || definition.scalar) {
    refuse(`is not a plain number, so ${kind}() does not suit it`);
  }
  if (type === "float") {
    const operand = noting(`in ${kind}()`, () => checkFloat(node.operand));
    if (node.round) refuse("is a float, which has no last decimal to round to");
    if (kind === "multiply") return { next: (stored) => (stored as number) * operand };
    return { next: (stored) => (stored as number) + (kind === "increment" ? operand : -operand) };
  }

  const scale = definition.type === "decimal" ? definition.scale : 0;
  const operand = noting(`in ${kind}()`, () => exactOperand(type, node));
  const unitsOf = (stored: unknown): bigint => toUnits(parseDecimal(String(stored))!, scale);
  const valueOf = (units: bigint): unknown =>
    type === "decimal" ? fromUnits(units, scale) : type === "bigint" ? units : Number(units);
  const places = operand.fraction.length;
  if (kind !== "multiply") {
    if (places > scale) refuse(`must have at most ${scale} decimals (in ${kind}())`);
    const addend = toUnits(operand, scale) * (kind === "increment" ? 1n : -1n);
    return {
      addend: type === "decimal" ? undefined : addend,
      next: (stored) => valueOf(unitsOf(stored) + addend),
    };
  }
  const factor = toUnits(operand, places);
  return {
    next(stored) {
      const product = parseDecimal(fromUnits(unitsOf(stored) * factor, scale + places))!;
      if (product.fraction.length > scale && !node.round) {
        const excess = scale > 0 ? `have more than ${scale} decimals` : "not be a whole number";
        refuse(`would ${excess} after multiply(). To round it, write multiply(x, { round: true })`);
      }
      return valueOf(toUnits(product, scale));
    },
  };
}

/** It has the field's type, though a whole number multiplies any, and a fraction a `number`. */
function exactOperand(type: string, { kind, operand }: ArithmeticNode): DecimalParts {
  const isFactor = kind === "multiply";
  if (isFactor && Number.isSafeInteger(operand)) return decimalPartsOf(String(operand));
  if (type === "decimal") return decimalPartsOf(operand);
  if (type === "bigint") return decimalPartsOf(String(checkBigint(operand)));
  // A number's shortest spelling is the one that its author wrote: 1.1, and not the double near it.
  const fraction = isFactor && !Number.isInteger(operand) && String(checkFloat(operand));
  return decimalPartsOf(fraction || String(checkLong(operand)));
}
