// Updates and deletes that give their rows back: those of a query, or the one of a unique set.
import { QueryError } from "../errors.js";
import { exists } from "../read/aggregate.js";
import { Fetch, fetchRows, keyAt } from "../read/fetch.js";
import { isOneRow, severalRows, vetUnique } from "../read/unique.js";
import { spellingOf } from "../statements/key-identity.js";
import { amongKeys } from "../statements/link.js";
import { ne } from "../statements/operators.js";
import { Selection } from "../statements/selection.js";
import { newState, type QueryState } from "../statements/state.js";
import type { Row } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";
import { deleteTarget, removeWhole, type Removal } from "./delete.js";
import { staleRow } from "./insert.js";
import { atomically, keysOf, type RowKey } from "./locked-rows.js";
import { markWhole } from "./soft-delete.js";
import type { Reach } from "./target.js";
import { assertNoVersion, readPatch, updateMatching, type Patch } from "./update.js";

/** The parts of a query that choose its rows. Any other shapes them. */
const EVERY_ROW = {
  visibility: "all",
  filters: [],
  order: [],
  limit: undefined,
  offset: undefined,
  lock: undefined,
} as const satisfies Partial<QueryState>;

export async function updateRowsReturning(
  state: QueryState,
  given: unknown,
  reach: Reach,
): Promise<Row[]> {
  const patch = readPatch(state.model, given);
  assertNoVersion(state.model, patch);
  if (!isShaped(state)) return patchRows(state, patch, reach);
  return state.scope.atomically((scope) => patchRows({ ...state, scope }, patch, reach));
}

async function patchRows(state: QueryState, patch: Patch, reach: Reach): Promise<Row[]> {
  const updated = await updateMatching(state, patch, reach, state.model.columns);
  if (updated) return shaped(state, updated.after);
  return fetchRows({ ...state, scope: state.scope.onPrimary(), lock: undefined });
}

export async function deleteRowsReturning(
  state: QueryState,
  reach: Reach,
  removal: Removal,
): Promise<Row[]> {
  const { model } = state;
  const target = deleteTarget(state, reach, removal);
  if (removal === "usual" && model.softDelete) {
    return atomically(state.scope, async (scope) => {
      let rows: Row[] = [];
      await markWhole(scope, model, target, "delete", {
        beforeCascade: async (raws) => void (rows = await shaped({ ...state, scope }, raws)),
      });
      return rows;
    });
  }
  // What a row includes has to be read while it is still there.
  return removeWhole(state.scope, model, target, {
    reads: isShaped(state),
    show: (scope, raws) => shaped({ ...state, scope }, raws),
  });
}

/** For a query of `uniqueState`. Like `update` by key, it takes a version in its patch. */
export async function updateUnique(state: QueryState, patch: Patch): Promise<Row | null> {
  const { model, filters } = state;
  const { expectedVersion } = patch;
  const having = (version: unknown): QueryState =>
    expectedVersion === undefined
      ? state
      : { ...state, filters: [...filters, { [model.version!.name]: version }] };
  const row = await onlyRow(having(expectedVersion), (each) => patchRows(each, patch, "filtered"));
  if (row || expectedVersion === undefined) return row;
  const scope = state.scope.onPrimary();
  if (await exists({ ...having(ne(expectedVersion)), scope })) throw staleRow(model);
  return null;
}

export async function deleteUnique(state: QueryState): Promise<Row | null> {
  const vetting = vetUnique({ ...state, scope: state.scope.onPrimary() });
  if (vetting) await vetting;
  return onlyRow(state, (each) => deleteRowsReturning(each, "filtered", "usual"));
}

async function onlyRow(
  state: QueryState,
  write: (state: QueryState) => Promise<Row[]>,
): Promise<Row | null> {
  if (isOneRow(state)) return (await write(state))[0] ?? null;
  return state.scope.atomically(async (scope) => {
    const rows = await write({ ...state, scope });
    if (rows.length > 1) throw severalRows(state.model);
    return rows[0] ?? null;
  });
}

function isShaped(state: QueryState): boolean {
  const plain = newState(state.scope, state.model);
  const parts = Object.keys(state) as (keyof QueryState)[];
  return parts.some((part) => !(part in EVERY_ROW) && state[part] !== plain[part]);
}

/** Whole rows as the query would give them, which takes another read where it shapes them. */
async function shaped(state: QueryState, raws: readonly RawRow[]): Promise<Row[]> {
  const { scope, model } = state;
  if (!isShaped(state)) return model.mapRows(raws);
  if (model.key.length === 0 || state.source) {
    const subject = state.source ? "A search cannot" : `${model.name} has no key, so it cannot`;
    const message = `${subject} return chosen parts of the rows that it writes. Read them first.`;
    throw new QueryError(message, { model: model.name });
  }
  return readAgain(state, await keysOf(scope, model, raws));
}

/** Whether a query has a part that chooses its rows. */
export function choosesRows(state: QueryState): boolean {
  const plain = newState(state.scope, state.model);
  const parts = [...Object.keys(EVERY_ROW), "distinct"] as (keyof QueryState)[];
  return parts.some((part) => state[part] !== plain[part]);
}

/** The rows that have these keys, in their order, with the query's fields, totals and includes. */
export async function readAgain(state: QueryState, keys: readonly RowKey[]): Promise<Row[]> {
  const { model } = state;
  const { key } = model;
  const again = { ...state, ...EVERY_ROW };
  const selection = new Selection(again, {
    condition: (bindings) => amongKeys({ model, columns: key }, keys, bindings),
  });
  const read = await new Fetch(again, selection, key).all();
  const positions = key.map((column) => read.plan.columns.indexOf(column));
  const rows = new Map<unknown, Row>(
    read.raws.map((raw, at) => [spellingOf(keyAt(raw, key, positions)!), read.rows[at]!]),
  );
  return keys.map((each) => rows.get(spellingOf(each))).filter((row) => row !== undefined);
}
