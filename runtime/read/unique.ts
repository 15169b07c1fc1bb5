import type { Column } from "../catalog/column.js";
import { cached, type Model } from "../catalog/model.js";
import { NotFoundError, QueryError } from "../errors.js";
import type { Visibility } from "../statements/condition.js";
import { doubtAbout, mayBeDoubted, refuseLookalikes } from "../statements/doubtful-keys.js";
import { operatorNode } from "../statements/operators.js";
import { valueAt } from "../statements/relation-conditions.js";
import type { QueryState } from "../statements/state.js";
import { isRecord, type Row } from "../util/objects.js";
import { kindOf } from "../values/invalid-value.js";
import { fetchRows } from "./fetch.js";

/** The key, and each unique set whose fields alone identify one of the visible rows. */
export function uniqueSets(model: Model, visibility: Visibility = "live"): (readonly Column[])[] {
  return cached(model, `uniques ${visibility}`, () => {
    const sets = (model.definition.uniques ?? [])
      .filter(({ partial, amongLiveRows }) => !partial && (visibility === "live" || !amongLiveRows))
      .map(({ columns }) => model.columnsOf(columns));
    return model.key.length > 0 ? [model.key, ...sets] : sets;
  });
}

function hasValues(filter: unknown, columns: readonly Column[]): boolean {
  return columns.every(({ path }) => {
    const value = valueAt(filter, path);
    return value != null && !operatorNode(value);
  });
}

/** Whether a query cannot match two rows. An instant may, where it is stored in several spellings. */
export function isOneRow({ model, visibility, filters }: QueryState): boolean {
  return uniqueSets(model, visibility).some(
    (set) =>
      set.every(({ definition }) => definition.type !== "datetime") &&
      filters.some((filter) => hasValues(filter, set)),
  );
}

/** The query for the row that `unique` identifies. */
export function uniqueState(state: QueryState, unique: unknown): QueryState {
  const { model } = state;
  const sets = uniqueSets(model);
  if (sets.some((set) => hasValues(unique, set))) {
    return { ...state, filters: [unique] };
  }
  throw notUnique(model, sets, unique);
}

function notUnique(model: Model, sets: (readonly Column[])[], given: unknown): Error {
  const spelt = sets.map((set) => `{ ${set.map(({ name }) => name).join(", ")} }`).join(" or ");
  const needs = spelt ? `needs a value for ${spelt}` : "needs a unique field, and it has none";
  if (!isRecord(given)) return model.invalid([], `${needs}, not ${kindOf(given)}`);
  const blank = sets
    .flat()
    .find(({ path }) => Object.hasOwn(given, path[0]!) && valueAt(given, path) == null);
  if (blank) return model.invalid(blank.path, "needs a value to identify a row");
  const advice =
    Object.hasOwn(given, "where") && !model.layout.fields.has("where")
      ? "Give the fields themselves, with no `where` around them."
      : "For any other filter, use query().where().";
  const details = { model: model.name, fields: Object.keys(given) };
  return new QueryError(`To identify one ${model.name}, this call ${needs}. ${advice}`, details);
}

/** As `vetKey`, for a query of `uniqueState`. An upsert may also match by a partial index. */
export function vetUnique({ scope, model, filters }: QueryState): Promise<void> | undefined {
  const [unique] = filters;
  const isGiven = (set: readonly Column[]): boolean => hasValues(unique, set);
  const columns =
    uniqueSets(model).find(isGiven) ??
    model.definition.uniques?.map((each) => model.columnsOf(each.columns)).find(isGiven);
  if (!columns?.some(mayBeDoubted)) return undefined;
  const values = columns.map(({ path }) => valueAt(unique, path));
  columns.forEach((column, at) => column.operand(values[at]));
  const doubt = doubtAbout(columns, values, "given");
  return doubt && refuseLookalikes(scope, model, [doubt]);
}

export async function findUnique(state: QueryState, unique: unknown): Promise<Row | null> {
  const query = uniqueState(state, unique);
  const vetting = vetUnique(query);
  if (vetting) await vetting;
  const rows = await fetchRows(query);
  if (rows.length > 1) throw severalRows(state.model);
  return rows[0] ?? null;
}

export function severalRows({ name, softDelete }: Model): QueryError {
  const cause = softDelete ? ", which soft-deleted rows may share" : "";
  const message = `More than one ${name} has these values${cause}. Use query().where().`;
  return new QueryError(message, { model: name });
}

/** The message has no values: they may be secrets, and errors are logged. */
export function orThrow<Found>(model: Model, row: Found | null, fields: readonly string[]): Found {
  if (row !== null) return row;
  const which = fields.length > 0 ? `has this ${fields.join(" and ")}` : "matches the query";
  throw new NotFoundError(`No ${model.name} ${which}.`, { model: model.name, fields });
}
