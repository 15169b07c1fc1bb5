// An update that needs its rows: for an operator's stored values, for a hook, or to return them.
import type { Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import { QueryError } from "../errors.js";
import type { Scope } from "../session/scope.js";
import { sql } from "../sql-text/fragment.js";
import { equalsParameter } from "../statements/column-conditions.js";
import { allOf } from "../statements/condition.js";
import { spellingOf } from "../statements/key-identity.js";
import { slot } from "../statements/plan.js";
import type { RawRow } from "../values/codec.js";
import { parseDecimal, toUnits } from "../values/decimal.js";
import type { FieldChange } from "./field-change.js";
import { inGroups, keysOf, keysTarget, lockRows, type RowKey } from "./locked-rows.js";
import { explainWriteError } from "./missing-parent.js";
import { rowTarget, type Target } from "./target.js";
import { update, updateReturning } from "./update-plan.js";
import type { Assignment, Formula } from "./writer.js";

const ROWS_IN_STATEMENT = 1000;

export interface Updated {
  readonly count: number;
  /** Whole rows, paired, in the target's order. Empty unless the assignment `returns` them. */
  readonly before: RawRow[];
  readonly after: RawRow[];
}

interface LockedRow {
  readonly raw: RawRow;
  readonly key: RowKey;
  /** For each of the changes, the driver's value and the parameter that replaces it. */
  readonly stored: readonly unknown[];
  readonly results: readonly unknown[];
}

/** Inside a transaction. The assignment `returns` whole rows, or nothing. */
export async function updateLockedRows(
  scope: Scope,
  model: Model,
  target: Target,
  assignment: Assignment,
  changes: readonly FieldChange[] = [],
): Promise<Updated> {
  if (model.key.length === 0 && !target.key) {
    const message = `${model.name} has no key, so an update of it cannot work from its rows.`;
    throw new QueryError(message, { model: model.name });
  }
  const returnsRows = assignment.returns.length > 0;
  const changed = changes.map(({ column }) => column);
  const columns = returnsRows ? model.columns : [...model.key, ...changed];
  const raws = await lockRows(scope, model, target, columns, { inOrder: true });
  const keys = await keysOf(scope, model, raws, columns);
  const rows = raws.map((raw, at): LockedRow => {
    const stored = changed.map((column) => raw[columns.indexOf(column)]);
    const results = changes.map((change, each) => change.apply(stored[each], keys[at]!));
    return { raw, key: keys[at]!, stored, results };
  });

  const isOneByOne =
    movesKey(model, assignment) ||
    changes.some(({ column, isFresh }) => !isFresh && isTied(model, column));
  const groups = isOneByOne
    ? inGroups(makingRoom(model, rows, changed), 1)
    : inGroups(rows, ROWS_IN_STATEMENT);
  const written = new Map<LockedRow, RawRow>();
  let count = 0;
  for (const group of groups) {
    const [part, own] = statementFor(model, group, assignment, changed);
    try {
      if (!returnsRows) count += await update(scope, model, part, own);
      else await pair(scope, model, group, await updateReturning(scope, model, part, own), written);
    } catch (error) {
      throw await explainWriteError(scope, model, [own.values], error);
    }
  }
  // A trigger may have skipped some.
  const kept = rows.filter((row) => written.has(row));
  return {
    count: count + kept.length,
    before: kept.map(({ raw }) => raw),
    after: kept.map((row) => written.get(row)!),
  };
}

export function movesKey({ key }: Model, { values }: Assignment): boolean {
  return key.some(({ index }) => values[index] !== undefined);
}

/** Whether a constraint ties its values to those of other rows. */
export function isTied(model: Model, column: Column): boolean {
  const tied = cached(model, "tied", () => {
    const { uniques = [], foreignKeys = [], storeReferences = [] } = model.definition;
    return [
      ...model.key,
      ...[...uniques, ...foreignKeys].flatMap(({ columns }) => model.columnsOf(columns)),
      ...storeReferences.flatMap((name) => model.relation(name)!.from),
    ];
  });
  return tied.includes(column);
}

/** Databases check a unique index row by row, so each row moves before the one that takes its place. */
function makingRoom(model: Model, rows: LockedRow[], changed: readonly Column[]): LockedRow[] {
  const at = changed.findIndex((column) => isTied(model, column) && !column.definition.list);
  if (at === -1) return rows;
  const { definition, decode } = changed[at]!;
  const size = (raw: unknown): number | bigint =>
    definition.type === "decimal"
      ? toUnits(parseDecimal(decode(raw) as string)!, definition.scale)
      : (decode(raw) as number | bigint);
  const moves = rows
    .map((row) => ({ row, from: size(row.stored[at]), to: size(row.results[at]) }))
    .sort((a, b) => (a.from < b.from ? -1 : Number(a.from > b.from)));
  const rising = moves.filter(({ from, to }) => to > from).reverse();
  return [...rising, ...moves.filter(({ from, to }) => to <= from)].map(({ row }) => row);
}

function statementFor(
  model: Model,
  group: readonly LockedRow[],
  assignment: Assignment,
  changed: readonly Column[],
): [Target, Assignment] {
  if (group.length > 1) {
    const formulas = changed.map((column, at) => resultOfEach(model, group, column, at));
    const keys = group.map(({ key }) => key);
    return [keysTarget(model, keys), { ...assignment, formulas }];
  }
  const [{ key, results }] = group as [LockedRow];
  const values = [...assignment.values];
  changed.forEach(({ index }, at) => (values[index] = results[at]));
  return [rowTarget(model, key, "all"), { ...assignment, values }];
}

function resultOfEach(
  model: Model,
  group: readonly LockedRow[],
  column: Column,
  at: number,
): Formula {
  return {
    column,
    shape: `each${group.length}`,
    bind(bindings) {
      const cases = group.map(({ key, results }) => ({
        row: allOf(model.key.map((part, each) => equalsParameter(part, key[each], bindings))),
        result: column.written(slot(bindings.add(results[at]), column)),
      }));
      return (place) => {
        const whens = cases.map(({ row, result }) => sql`when ${row.build(place)} then ${result}`);
        return sql`case ${sql.join(whens, sql` `)} else ${place.column(column)} end`;
      };
    },
  };
}

/** A statement returns its rows in any order. */
async function pair(
  scope: Scope,
  model: Model,
  group: readonly LockedRow[],
  raws: readonly RawRow[],
  into: Map<LockedRow, RawRow>,
): Promise<void> {
  if (group.length === 1) return void (raws[0] && into.set(group[0]!, raws[0]));
  const byKey = new Map(group.map((row) => [spellingOf(row.key), row]));
  const keys = await keysOf(scope, model, raws);
  raws.forEach((raw, at) => into.set(byKey.get(spellingOf(keys[at]!))!, raw));
}
