// Finding stored rows, and naming them to the ordinary reads and writes.
import type { Column } from "../../catalog/column.js";
import type { Model } from "../../catalog/model.js";
import { NotFoundError, SerializationError, UniqueError } from "../../errors.js";
import { keyAt } from "../../read/fetch.js";
import { KeyComparison } from "../../read/key-comparison.js";
import { prepareSelect } from "../../read/select.js";
import type { Scope } from "../../session/scope.js";
import type { Visibility } from "../../statements/condition.js";
import { doubtAbout, refuseLookalikes } from "../../statements/doubtful-keys.js";
import { spellingOf, type Key } from "../../statements/key-identity.js";
import { oneOf } from "../../statements/operators.js";
import { shapeOf } from "../../statements/plan.js";
import { Selection } from "../../statements/selection.js";
import { newState, type QueryState } from "../../statements/state.js";
import { getOwn, setOwn, type Row } from "../../util/objects.js";
import type { RawRow } from "../../values/codec.js";
import { holds } from "../skipped.js";
import type { Path } from "./path.js";
import type { Identified, Named } from "./tree.js";

/** A stored row: for a column, its value as a caller sees it, which any store can take. */
export type Stored = (column: Column) => unknown;

/** From the driver's values or from parameters, by column index. */
export function storedAs(values: readonly unknown[]): Stored {
  return ({ decode, index }) => decode(values[index]);
}

/** The values by which others refer to a row. */
export function referredBy(row: Stored, columns: readonly Column[], path: Path): unknown[] {
  return columns.map((column) => {
    const value = row(column);
    if (value == null) throw path.invalid(`cannot be linked to a row that has no ${column.name}`);
    return value;
  });
}

/** Equal just for values that the columns store alike. */
export function spell(columns: readonly Column[], values: readonly unknown[]): unknown {
  return spellingOf(
    columns.map((column, at) => (values[at] == null ? null : column.operand(values[at]))),
  );
}

/** A filter or a patch, nested as the row is. */
export function objectOf(columns: readonly Column[], values: readonly unknown[], base?: Row): Row {
  const whole = { ...base };
  columns.forEach(({ path }, at) => {
    let object = whole;
    for (const step of path.slice(0, -1)) {
      setOwn(object, step, (object = { ...(getOwn(object, step) as Row | undefined) }));
    }
    setOwn(object, path.at(-1)!, values[at]);
  });
  return whole;
}

/** A filter for the rows that have one of `tuples`. */
export function among(
  columns: readonly Column[],
  tuples: readonly (readonly unknown[])[],
): unknown {
  if (columns.length === 1) return objectOf(columns, [oneOf(tuples.map(([value]) => value))]);
  return oneOf(tuples.map((values) => objectOf(columns, values)));
}

export function rowsOf(scope: Scope, model: Model, ...filters: unknown[]): QueryState {
  return { ...newState(scope, model), filters };
}

/** Each row has its values by column index. */
export async function select(state: QueryState, needed: readonly Column[]): Promise<RawRow[]> {
  const plan = prepareSelect({ ...state, selected: [] }, new Selection(state), needed);
  const raws = await state.scope.rows(plan.statement, plan.parameters);
  return raws.map((raw) => {
    const values: unknown[] = [];
    plan.columns.forEach(({ index }, at) => (values[index] = raw[at]));
    return values;
  });
}

export function groupBy<Item>(items: Iterable<Item>, keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

export interface Match {
  readonly raw: RawRow | undefined;
  /** Spelt alike for the wanted rows of one unique set that the database holds equal. */
  readonly key: readonly unknown[];
}

/** A match for each of `wanted`, in one statement for each unique set that they use. */
export async function lookUp(
  scope: Scope,
  model: Model,
  wanted: readonly Identified[],
  needed: readonly Column[],
  visibility: Visibility = "live",
): Promise<Match[]> {
  const matches: Match[] = [];
  for (const places of groupBy(wanted.keys(), (at) => shapeOf(wanted[at]!.columns))) {
    const { columns } = wanted[places[0]!]!;
    const tuples = places.map((at) => wanted[at]!.values);
    const state = { ...rowsOf(scope, model, among(columns, tuples)), visibility };
    const raws = await select(state, [...new Set([...columns, ...needed])]);
    const indexes = columns.map(({ index }) => index);
    let keys: readonly Key[] = [
      ...tuples.map((values) => columns.map((column, at) => column.operand(values[at]))),
      ...raws.map((raw) => keyAt(raw, columns, indexes)),
    ];
    let found = pair(keys, raws);
    if (found.includes(undefined) && keys.length > 1) {
      keys = await new KeyComparison(scope, { model, columns }).canonical(keys);
      found = pair(keys, raws);
    }
    places.forEach((place, at) => (matches[place] = { raw: found[at], key: keys[at]! }));
  }
  return matches;
}

/** `keys` are those that are sought, and then those of `raws`. */
function pair(keys: readonly Key[], raws: readonly RawRow[]): (RawRow | undefined)[] {
  const count = keys.length - raws.length;
  const bySpelling = new Map(raws.map((raw, at) => [spellingOf(keys[count + at]!), raw]));
  return keys.slice(0, count).map((key) => bySpelling.get(spellingOf(key!)));
}

/** Refuses values that could have been read from another row than the one that they name. */
export function vetNames(scope: Scope, model: Model, names: readonly Identified[]): Promise<void> {
  const doubts = names.map(({ columns, values }) => doubtAbout(columns, values, "given"));
  return refuseLookalikes(scope, model, doubts);
}

/** For each name its live row, if there is one. */
export async function findNamed(
  scope: Scope,
  model: Model,
  names: readonly Named[],
  needed: readonly Column[],
): Promise<(Stored | undefined)[]> {
  await vetNames(scope, model, names);
  const compared = model.columns.filter(({ index }) =>
    names.some(({ expected }) => expected?.[index] !== undefined),
  );
  const matches = await lookUp(scope, model, names, [...needed, ...compared]);
  return matches.map(({ raw }, at) => {
    const { expected } = names[at]!;
    return raw && (!expected || holds(raw, compared, expected)) ? storedAs(raw) : undefined;
  });
}

export function notFound(model: Model, { path }: Named): NotFoundError {
  return new NotFoundError(...path.describe(`names a ${model.name} that does not exist`));
}

/** For rows that could be neither found nor inserted: the row in their way may be out of sight. */
export async function explainClash(
  scope: Scope,
  model: Model,
  names: readonly Named[],
  error: UniqueError,
): Promise<Error> {
  const suspects = names.filter(
    ({ columns }) =>
      error.model === model.name && columns.every(({ name }) => error.fields.includes(name)),
  );
  const marked = model.softDelete ? await lookUp(scope, model, suspects, [], "deleted") : [];
  const deleted = suspects.find((_, at) => marked[at]?.raw);
  if (deleted) {
    const problem = `names a ${model.name} that is soft-deleted: restore it, or remove it with hardDelete()`;
    const [message, details] = deleted.path.describe(problem);
    return new UniqueError(message, { ...details, cause: error.cause });
  }
  if (suspects.length === 0 || !model.dialect.writeLock || !scope.current()?.readsSnapshot)
    return error;
  const message = `Another transaction has inserted this ${model.name} since this one began. Run it again.`;
  return new SerializationError(message, error);
}
