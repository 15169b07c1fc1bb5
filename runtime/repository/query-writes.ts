// The arguments of a query's writes, which say whether a call gives a number or the rows.
import { QueryError } from "../errors.js";
import { assertNoArguments } from "../statements/arguments.js";
import type { QueryState } from "../statements/state.js";
import { isRecord, type Row } from "../util/objects.js";
import { deleteRows, hardDeleteRows, type Removal } from "../write/delete.js";
import { deleteRowsReturning, updateRowsReturning } from "../write/returning.js";
import type { Reach } from "../write/target.js";
import { updateRows } from "../write/update.js";

export async function updateFor(
  state: QueryState,
  method: string,
  patch: unknown,
  options: unknown,
  reach: Reach,
): Promise<Row[] | number> {
  if (isReturning(state, method, options)) return updateRowsReturning(state, patch, reach);
  if (isRecord(options) && Object.keys(options).length > 0) throw otherOption(state, method);
  return updateRows(state, patch, reach);
}

export async function deleteFor(
  state: QueryState,
  method: string,
  given: readonly unknown[],
  reach: Reach,
  removal: Removal,
): Promise<Row[] | number> {
  const returning = isReturning(state, method, given[0]);
  assertNoArguments(state.model, method, returning ? given.slice(1) : given);
  if (returning) return deleteRowsReturning(state, reach, removal);
  return removal === "hard" ? hardDeleteRows(state, reach) : deleteRows(state, reach);
}

/** A filter beside the option, were it passed over, would make the call reach other rows. */
function isReturning(state: QueryState, method: string, options: unknown): boolean {
  if (!isRecord(options) || !Object.hasOwn(options, "returning")) return false;
  if (options.returning === true && Object.keys(options).length === 1) return true;
  throw otherOption(state, method);
}

function otherOption({ model }: QueryState, method: string): QueryError {
  return new QueryError(
    `The only option of ${method}() is { returning: true }. Choose rows with where(), and fields with select().`,
    { model: model.name },
  );
}
