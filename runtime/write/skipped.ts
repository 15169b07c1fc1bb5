// A trigger, a rule or a table's own conflict clause can pass over a write, or send it elsewhere.
import type { Column } from "../catalog/column.js";
import type { Model } from "../catalog/model.js";
import { DatabaseError } from "../errors.js";
import { everyField } from "../read/chosen-fields.js";
import { prepareSelect } from "../read/select.js";
import type { Scope } from "../session/scope.js";
import { equalsParameter } from "../statements/column-conditions.js";
import { allOf } from "../statements/condition.js";
import { Selection } from "../statements/selection.js";
import { newState, type QueryState } from "../statements/state.js";
import { isPlainObject } from "../util/objects.js";
import type { RawRow } from "../values/codec.js";
import { toHex } from "../values/hex.js";
import type { NewRow } from "./new-row.js";
import { keyOf } from "./rivals.js";

/** For an INSERT that returned too few: each row as it is stored, where it is stored as it was sent. */
export async function findUnreturned(
  scope: Scope,
  model: Model,
  rows: readonly NewRow[],
): Promise<RawRow[]> {
  const found: RawRow[] = [];
  for (const row of rows) {
    const { target, updates } = row.conflict ?? {};
    const columns = target ? model.columnsOf(target.columns) : model.key;
    const key = columns.length > 0 ? keyOf(row, columns) : undefined;
    const state = newState(scope, model, target?.amongLiveRows ? "live" : "all");
    const raw = key && (await findByColumns(state, columns, key));
    if (!raw || !holds(raw, updates ?? model.columns, row.values)) throw skippedWrite(model);
    found.push(raw);
  }
  return found;
}

export async function findByColumns(
  state: QueryState,
  columns: readonly Column[],
  key: readonly unknown[],
): Promise<RawRow | undefined> {
  const selection = new Selection(state, {
    condition: (bindings) =>
      allOf(columns.map((column, at) => equalsParameter(column, key[at], bindings))),
  });
  const whole = { ...state, selected: everyField(state.model) };
  const { statement, parameters } = prepareSelect(whole, selection, []);
  return (await state.scope.onPrimary().rows(statement, parameters))[0];
}

/** `values` are parameters by column index. */
export function holds(
  raw: RawRow,
  columns: readonly Column[],
  values: readonly unknown[],
): boolean {
  return columns.every(({ index, decode }) => {
    const value = values[index];
    return value === undefined || textOf(decode(raw[index])) === textOf(decode(value));
  });
}

/** A database may put a document's members in an order of its own. */
export function textOf(value: unknown): string {
  return JSON.stringify(value, (_, part: unknown) => {
    if (typeof part === "bigint") return String(part);
    if (part instanceof Uint8Array) return toHex(part);
    if (!isPlainObject(part)) return part;
    return Object.fromEntries(Object.entries(part as object).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

export function skippedWrite({ name, table }: Model): DatabaseError {
  return new DatabaseError(
    `The database returned no ${name} for this write: a trigger, rule, policy or ON CONFLICT clause ` +
      `of the table ${table} skipped it, or stored it in another table. Where that is expected, ` +
      'insert with onConflict: "ignore", or use bulkInsert or query().update(), which need no row.',
    { model: name },
  );
}
