import { isNumeric, plainAt } from "../../../../../runtime/for-compiler.js";
import { decimalText, fractionOf, plus, times } from "../../arithmetic.js";
import type { Table } from "../project.js";
import type { Range } from "./range-edits.js";

/** A mean has this many more decimals than its numbers. */
const MEAN_DECIMALS = 4;

/** How many cells of a range hold a value, and the sum and mean of those that are numbers. */
export function summaryOf({ model }: Table, { lines, columns }: Range): string {
  let [count, numbers, sum] = [0, 0, { above: 0n, below: 1n }];
  for (const column of columns) {
    const { field } = column;
    const isAmount = isNumeric(field) && !field.list && !model.referenceOf(column);
    for (const { row } of lines) {
      const value = row ? plainAt(row.values, column) : null;
      if (value === null) continue;
      count++;
      const number = isAmount && fractionOf(String(value));
      if (number) [numbers, sum] = [numbers + 1, plus(sum, number)];
    }
  }
  if (numbers === 0) return `Count ${count}`;
  const scale = String(sum.below).length - 1;
  const mean = decimalText(
    times(sum, { above: 1n, below: BigInt(numbers) }),
    scale + MEAN_DECIMALS,
  );
  return `Count ${count} · Sum ${decimalText(sum, scale)} · Mean ${mean.replace(/\.?0+$/, "")}`;
}
