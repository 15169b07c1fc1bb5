// Inserts any number of rows in one statement for each shape, and says which became which.
import type { Column } from "../../catalog/column.js";
import type { Model } from "../../catalog/model.js";
import type { Scope } from "../../session/scope.js";
import type { RawRow } from "../../values/codec.js";
import { sendRows } from "../insert.js";
import { inGroups } from "../locked-rows.js";
import type { NewRow } from "../new-row.js";
import { skippedWrite } from "../skipped.js";
import { sameShapeRuns } from "../statement-groups.js";
import { groupBy, lookUp, storedAs } from "./stored.js";

/** For each row, values by column index, with at least the `needed` ones. */
export function storeRows(
  scope: Scope,
  model: Model,
  rows: readonly NewRow[],
  needed: readonly Column[],
): Promise<readonly RawRow[]> {
  const { shape, values } = rows[0]!;
  const fits = rows.length * values.length <= model.dialect.insertLimits.parameters;
  const isOneGroup = fits && rows.every((row) => row.shape === shape) && values.some(isDefined);
  return (isOneGroup ? storeGroup : storeGroups)(scope, model, rows, needed);
}

function isDefined(value: unknown): boolean {
  return value !== undefined;
}

async function storeGroups(
  scope: Scope,
  model: Model,
  rows: readonly NewRow[],
  needed: readonly Column[],
): Promise<RawRow[]> {
  const stored = new Map<NewRow, RawRow>();
  for (const group of statementsFor(model, rows)) {
    const raws = await storeGroup(scope, model, group, needed);
    group.forEach((row, at) => stored.set(row, raws[at]!));
  }
  return rows.map((row) => stored.get(row)!);
}

function statementsFor(model: Model, rows: readonly NewRow[]): (readonly NewRow[])[] {
  const { parameters } = model.dialect.insertLimits;
  // Such a row may refer to an earlier one.
  const keepsOrder = model.definition.foreignKeys?.some((key) => key.model === model.name);
  const shapes = keepsOrder ? [...sameShapeRuns(rows)] : groupBy(rows, ({ shape }) => shape);
  return shapes.flatMap((alike) => {
    const width = alike[0]!.values.filter(isDefined).length;
    const most = width === 0 ? 1 : Math.floor(parameters / width);
    return inGroups(alike, most);
  });
}

async function storeGroup(
  scope: Scope,
  model: Model,
  rows: readonly NewRow[],
  needed: readonly Column[],
): Promise<RawRow[]> {
  const { auto, key, dialect } = model;
  const isSent = ({ index }: Column): boolean => rows[0]!.values[index] !== undefined;
  // A caller gets the row as the database has it, which a trigger may have changed.
  if (needed !== model.columns && needed.every(isSent)) {
    await sendRows(scope, model, rows, { together: true });
    return rows.map(({ values }) => values);
  }
  if (rows.length > 1 && key.length > 0 && key.every(isSent)) {
    await sendRows(scope, model, rows, { together: true });
    const wanted = rows.map(({ values }) => ({ columns: key, values: key.map(storedAs(values)) }));
    const raws = (await lookUp(scope, model, wanted, needed, "all")).map(({ raw }) => raw);
    if (raws.includes(undefined)) throw skippedWrite(model);
    return raws as RawRow[];
  }
  // Where RETURNING promises no order, a counter shows it. With neither, each row goes by itself.
  const isOrdered = rows.length === 1 || dialect.insertLimits.rows > 1;
  const counter = auto && !isSent(auto) ? auto.index : undefined;
  const into: RawRow[] = [];
  await sendRows(scope, model, rows, { into, together: isOrdered || counter !== undefined });
  if (isOrdered || counter === undefined) return into;
  return into.sort((a, b) => ((a[counter] as number) < (b[counter] as number) ? -1 : 1));
}
