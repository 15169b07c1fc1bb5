// Which unique set of fields a caller means.
import type { Column } from "../../catalog/column.js";
import type { Model } from "../../catalog/model.js";
import { Input, isWhole } from "../../definitions/input.js";
import { uniqueSets } from "../../read/unique.js";
import { operatorNode } from "../../statements/operators.js";
import { valueAt } from "../../statements/relation-conditions.js";
import { isRecord, type Row } from "../../util/objects.js";
import { kindOf } from "../../values/invalid-value.js";
import { namedTarget, type NewRow } from "../new-row.js";
import type { Path } from "./path.js";
import type { Named } from "./tree.js";

/** A key, a row that was read, or an object with a unique set of fields. */
export function readNamed(model: Model, given: unknown, path: Path): Named {
  const [only] = model.key;
  const hasFields =
    isRecord(given) &&
    !(only?.definition.scalar && !Object.keys(given).some((name) => model.layout.fields.has(name)));
  if (operatorNode(given)) throw path.invalid("must name one row, and cannot be a filter");
  if (!hasFields && (model.key.length !== 1 || given == null)) {
    throw path.invalid(`${needsUnique(model)}, not ${kindOf(given)}`);
  }
  const columns = hasFields ? uniqueSets(model).find((set) => givesAll(given, set)) : model.key;
  if (!columns) throw path.invalid(needsUnique(model));
  const values = hasFields ? columns.map((column) => valueAt(given, column.path)) : [given];
  try {
    columns.forEach((column, at) => column.operand(values[at]));
    const expected = hasFields ? otherFields(model, given, columns) : undefined;
    return { path, columns, values, expected };
  } catch (error) {
    throw path.locate(error);
  }
}

/** Of a row that was read only the key counts. In any other object, no field is passed over. */
function otherFields(model: Model, given: Row, columns: readonly Column[]): unknown[] | undefined {
  const isFlat = columns.every(({ path }) => path.length === 1);
  if (isFlat && Object.keys(given).length === columns.length) return undefined;
  if (isWhole(model.layout, given)) return undefined;
  const input = new Input(model.layout, given, "insert");
  input.assertValid(model.name);
  for (const { index } of columns) input.values[index] = undefined;
  model.encodeInPlace(input.values);
  return input.values;
}

/** For `linkOrCreate`. `supplied` are the columns that relations fill. */
export function readIdentity(
  model: Model,
  given: { row: unknown; on: unknown; path: Path },
  { values }: NewRow,
  supplied: readonly Column[],
): readonly Column[] {
  const { row, on, path } = given;
  const hasValue = (column: Column): boolean =>
    supplied.includes(column) || values[column.index] != null;
  if (on !== undefined) {
    const columns = model.columnsOf(namedTarget(model, on as string[]).columns);
    const blank = columns.find((column) => !hasValue(column));
    if (blank) throw path.invalid("needs a value to identify a row", blank.path);
    return columns;
  }
  const isGiven = (column: Column): boolean => supplied.includes(column) || givesAll(row, [column]);
  const sets = uniqueSets(model).filter((set) => set.every(hasValue));
  // A default may complete a set, but a new random id alone finds nothing.
  const columns = sets.find((set) => set.every(isGiven)) ?? sets.find((set) => set.some(isGiven));
  if (!columns) throw path.invalid(needsUnique(model));
  return columns;
}

function givesAll(row: unknown, columns: readonly Column[]): boolean {
  return columns.every(({ path }) => valueAt(row, path) != null);
}

function needsUnique(model: Model): string {
  const sets = uniqueSets(model).map((set) => `{ ${set.map(({ name }) => name).join(", ")} }`);
  return sets.length > 0
    ? `must identify one ${model.name} by ${sets.join(" or ")}`
    : `cannot identify one ${model.name}, which has no unique field`;
}
