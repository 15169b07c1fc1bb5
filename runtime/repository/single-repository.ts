import type { Model } from "../catalog/model.js";
import { fieldsMapper } from "../catalog/row-mapper.js";
import { ReadOnlyError } from "../errors.js";
import { observeIn, type LiveOptions, type LiveQuery } from "../live/index.js";
import { revealing } from "../read/chosen-fields.js";
import { fetchRows } from "../read/fetch.js";
import { findRow } from "../read/find.js";
import type { Scope } from "../session/scope.js";
import { sql } from "../sql-text/fragment.js";
import { compilePlan, names, slot } from "../statements/plan.js";
import { newState, type QueryState } from "../statements/state.js";
import type { MaybePromise } from "../util/maybe-promise.js";
import type { Row } from "../util/objects.js";
import { parametersOf, sentColumns } from "../write/insert-plan.js";
import { NO_RESOLUTION, readNewRow, type NewRow } from "../write/new-row.js";
import { updateRow } from "../write/update.js";
import type { Patch } from "./patch-types.js";
import type { Revealed } from "./query-types.js";
import { STATE } from "./view-repository.js";

/** The one row of a `single` model. It is stored, with its defaults, when it is first used. */
export class SingleRepository<Types extends { row: object; update: object; secrets?: unknown }> {
  /** @internal */
  readonly [STATE]: QueryState;

  /** @internal */
  constructor(scope: Scope, model: Model) {
    this[STATE] = newState(scope, model);
  }

  get(): Promise<Types["row"]>;
  /** With these `@secret` fields too. */
  get<const Names extends readonly (keyof Types["secrets"] & string)[]>(options: {
    readonly reveal: Names;
  }): Promise<Revealed<Types["row"], Types["secrets"], Names>>;
  async get(options?: { readonly reveal?: readonly string[] }): Promise<unknown> {
    const state = this[STATE];
    const { scope, model } = state;
    const selected = options?.reveal && revealing(state, [options.reveal].flat());
    const find = (source: Scope): MaybePromise<Row | null | undefined> =>
      selected
        ? fetchRows({ ...state, scope: source, selected }).then(([row]) => row)
        : findRow(source, model, "live", undefined);
    const row = await find(scope);
    if (row) return row;
    const fresh = defaultRow(scope, model);
    try {
      await store(scope, model, fresh);
    } catch (error) {
      // Where nothing may be written, the defaults still answer, unless the database makes some.
      if (!(error instanceof ReadOnlyError) || fresh.values.includes(undefined)) throw error;
      if (!selected) return model.mapRows([[...fresh.values]])[0];
      const fields = [...model.layout.fields].filter(([name]) => selected.includes(name));
      return fieldsMapper(fields, ({ index }) => index)([...fresh.values]);
    }
    return find(scope.onPrimary());
  }

  /** Gives the row now, and again after each commit that may change it. */
  observe(options?: LiveOptions): LiveQuery<Types["row"]> {
    const { scope, model } = this[STATE];
    return observeIn(
      scope,
      (outside) => new SingleRepository<Types>(outside, model).get(),
      options,
    );
  }

  /** Gives the new row. `undefined` leaves a field alone. */
  async set(patch: Patch<Types>): Promise<Types["row"]> {
    const state = this[STATE];
    const row = await updateRow(state, undefined, patch);
    if (row) return row;
    return state.scope.atomically(async (scope) => {
      await store(scope, state.model, defaultRow(scope, state.model));
      return (await updateRow({ ...state, scope }, undefined, patch)) as Row;
    });
  }
}

function defaultRow(scope: Scope, model: Model): NewRow {
  return readNewRow(scope.session, model, {}, NO_RESOLUTION);
}

/** Does nothing where another caller got there first. */
async function store(scope: Scope, model: Model, row: NewRow): Promise<void> {
  const columns = sentColumns(model, row);
  const targets = sql.join([sql`dsm_key`, ...columns.map((column) => names([column]))]);
  const values = sql.join([sql`1`, ...columns.map((_, at) => slot(at))]);
  const table = sql.id(model.table);
  const keep = model.dialect.keepStored?.(sql`dsm_key`) ?? sql`on conflict do nothing`;
  const statement = sql`insert into ${table} (${targets}) values (${values}) ${keep}`;
  const write = { table: model.table, operation: "insert" } as const;
  const plan = compilePlan(model.dialect, statement, { reads: [], write });
  await scope.run(plan, parametersOf(columns, row.values));
}
