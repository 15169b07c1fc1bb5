// What lets two callers upsert the same rows at once.
import type { Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import type { UniqueDefinition } from "../definitions/definition.js";
import { UniqueError } from "../errors.js";
import { KeyComparison } from "../read/key-comparison.js";
import type { Scope } from "../session/scope.js";
import { sql } from "../sql-text/fragment.js";
import { allOf, Place, visibleRows, whereClause } from "../statements/condition.js";
import { compareKeys, type Key } from "../statements/key-identity.js";
import { amongKeys } from "../statements/link.js";
import { bind, Bindings, compilePlan, names } from "../statements/plan.js";
import type { NewRow } from "./new-row.js";
import { conditionTarget, type Target } from "./target.js";

/** How many more times rows that may clash are sent after a deadlock, in a transaction of their own. */
export const DEADLOCK_RETRIES = 10;

/** A column may round these, so that keys which sort apart are stored as one. */
const ROUNDED = ["datetime", "time", "float", "decimal"];

export interface Arrangement {
  /** In the order in which to send them. */
  readonly rows: readonly NewRow[];
  /** What each upserted row is matched by, spelt alike for equal rows. Without them, none is kept apart. */
  readonly keys?: ReadonlyMap<NewRow, Key>;
}

/**
 * Callers that lock rows in one order cannot deadlock. So upserted rows are sent in the order of
 * their keys, or, where that would show in what is stored, those that exist are first locked in it.
 */
export async function arrange(
  scope: Scope,
  model: Model,
  rows: readonly NewRow[],
): Promise<Arrangement> {
  const keys = new Map<NewRow, Key>();
  let ordered = rows;
  for (const target of new Set(rows.map(({ conflict }) => conflict?.target))) {
    const meant = rows.filter(({ conflict }) => conflict?.target === target);
    if (!target || meant.length < 2) continue;
    const columns = model.columnsOf(target.columns);
    const given = meant.map((row) => keyOf(row, columns));
    const equal = await new KeyComparison(scope, { model, columns }).canonical(given);
    meant.forEach((row, at) => keys.set(row, equal[at]));
    if (
      meant.length === rows.length &&
      !given.includes(undefined) &&
      maySort(model, target, rows)
    ) {
      ordered = rows.toSorted((a, b) => compareKeys(keys.get(a)!, keys.get(b)!));
    } else await lockStored(scope, model, target, given);
  }
  return { rows: ordered, keys };
}

export function keyOf({ values }: Pick<NewRow, "values">, columns: readonly Column[]): Key {
  const key = columns.map(({ index }) => values[index]);
  return key.some((part) => part == null) ? undefined : key;
}

/** The stored rows that have the values of `rows`, none of them null, in the columns of `unique`. */
export function rivalsTarget(
  model: Model,
  unique: UniqueDefinition,
  rows: readonly NewRow[],
): Target {
  const columns = model.columnsOf(unique.columns);
  const bindings = new Bindings();
  const keys = amongKeys(
    { model, columns },
    rows.map((row) => keyOf(row, columns)),
    bindings,
  );
  const visible = visibleRows(model, unique.amongLiveRows ? "live" : "all");
  return conditionTarget(allOf([keys, visible]), bindings);
}

/** No row takes a number from a counter, refers to another, or takes a value that another frees. */
function maySort(model: Model, target: UniqueDefinition, rows: readonly NewRow[]): boolean {
  const { uniques = [], foreignKeys = [], key } = model.definition;
  const counted = model.columns.filter(
    ({ definition: { generated, type } }) =>
      generated === "auto" || (generated === "default" && type !== "datetime" && type !== "uuid"),
  );
  return (
    uniques.every((unique) => unique === target) &&
    foreignKeys.every((each) => each.model !== model.name) &&
    model.columnsOf(target.columns).every(({ definition }) => !ROUNDED.includes(definition.type)) &&
    rows.every(({ values }) => counted.every(({ index }) => values[index] !== undefined)) &&
    (target === key ||
      rows.length === new Set(rows.map((row) => String(keyOf(row, model.key)))).size)
  );
}

async function lockStored(
  scope: Scope,
  model: Model,
  target: UniqueDefinition,
  keys: readonly Key[],
): Promise<void> {
  if (keys.every((key) => !key)) return;
  const columns = model.columnsOf(target.columns);
  const bindings = new Bindings();
  const condition = allOf([
    amongKeys({ model, columns }, keys, bindings),
    visibleRows(model, target.amongLiveRows ? "live" : "all"),
  ]);
  const plan = cached(model, `rivals|${condition.shape}`, () => {
    const place = Place.of(model);
    const where = whereClause(condition, place);
    const statement = sql`select 1 from ${sql.id(model.table)}${where} order by ${names(columns)}${model.dialect.writeLock}`;
    return compilePlan(model.dialect, statement, { reads: place.reads, locks: true });
  });
  await scope.rows(plan, bind(plan, bindings.values));
}

/**
 * Whether a statement may succeed if it is sent again. ON CONFLICT waits for a rival only in the
 * index that it names, so an equal row that arrives at the same moment can clash in another. By the
 * time of that error the rival has committed.
 */
export function mayHaveMetRival({ dialect }: Model, row: NewRow, error: unknown): boolean {
  return error instanceof UniqueError && !!dialect.writeLock && !!row.conflict?.target;
}
