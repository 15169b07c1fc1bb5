import type { Column } from "../../../catalog/column.js";
import type { Model } from "../../../catalog/model.js";
import { storedColumns } from "../../../definitions/layout.js";
import { ForeignKeyError, UniqueError } from "../../../errors.js";
import { Scope } from "../../../session/scope.js";
import { sql, type Sql } from "../../../sql-text/fragment.js";
import { Bindings, compilePlan, names } from "../../../statements/plan.js";
import type { RawRow } from "../../../values/codec.js";
import { staleRow } from "../../../write/insert.js";
import type { ConflictClause, NewRow } from "../../../write/new-row.js";
import { conditionTarget } from "../../../write/target.js";
import { sendUpdate } from "./change.js";
import { Insertion } from "./insertion.js";
import { findStored, identifies, sameRow, type Identity, type Values } from "./lookup.js";

export function targetOf(model: Model, { target }: ConflictClause): Identity | undefined {
  return (
    target && {
      columns: model.columnsOf(target.columns),
      amongLiveRows: target.amongLiveRows !== undefined,
    }
  );
}

/** A null, a new id and a row that arrives deleted clash with nothing. */
export function mayClash(model: Model, target: Identity, { values }: NewRow): boolean {
  if (target.amongLiveRows && model.softDelete && values[model.softDelete.index]) return false;
  return target.columns.every((column) =>
    column === model.auto ? values[column.index] != null : values[column.index] !== null,
  );
}

/** Stores one row, or does what its conflict clause says about the row that is in its way. */
export async function settleRow(insertion: Insertion, given: NewRow): Promise<void> {
  const { scope, model } = insertion;
  const conflict = given.conflict as ConflictClause;
  const target = targetOf(model, conflict);
  if (!target) {
    return insertion.add([given]).catch((error: unknown) => {
      if (!(error instanceof UniqueError)) throw error;
    });
  }
  const row = await insertion.withDefaults(given, target.columns);
  if (!mayClash(model, target, row)) return insertion.add([row]);
  let { values } = row;
  const lockRival = async (): Promise<RawRow | undefined> => {
    if (!identifies(target, values)) return undefined;
    const mode = conflict.updates ? "update" : "share";
    return (await findStored(scope, model, target, [values], mode))[0];
  };
  let rival = conflict.updates && (await lockRival());
  if (!rival) {
    try {
      return await insertion.add([row]);
    } catch (error) {
      // References are checked index by index, so perhaps before the target is.
      if (!(error instanceof UniqueError || error instanceof ForeignKeyError)) throw error;
      if (!identifies(target, values)) values = await withComputed(insertion, row, target);
      rival = await lockRival();
      if (!rival) throw error;
    }
  }
  if (!conflict.updates) return;
  await overwrite(insertion, target, values, conflict, rival);
  await insertion.readBack([{ ...row, values }], target);
}

async function overwrite(
  { scope, model }: Insertion,
  target: Identity,
  proposed: Values,
  { updates = [], exact, defaults, checksVersion }: ConflictClause,
  stored: RawRow,
): Promise<void> {
  const { version } = model;
  if (
    version &&
    checksVersion &&
    version.rebind(stored[version.index]) !== proposed[version.index]
  ) {
    throw staleRow(model);
  }
  const absent = defaults.filter(({ group }) =>
    storedColumns(group).every(({ index }) => stored[index] === null),
  );
  const columns = [...updates, ...absent.map(({ column }) => column)];
  if (columns.length === 0 && !version) {
    return scope.changed({ table: model.table, operation: "upsert", count: 1 });
  }
  const values: unknown[] = [];
  for (const { index } of columns) values[index] = proposed[index];
  const bindings = new Bindings();
  const rival = conditionTarget(sameRow(model, target, proposed, bindings), bindings);
  await sendUpdate(scope, model, rival, {
    values,
    exact,
    defaults: [],
    reset: columns.filter(({ index }) => proposed[index] === undefined),
    returns: [],
    marking: { operation: "upsert", cascaded: false },
  });
}

/** Only a clash shows what the database computes for a row, so one is brought about and undone. */
async function withComputed(outer: Insertion, row: NewRow, target: Identity): Promise<Values> {
  const { model } = outer;
  const computed = target.columns.filter(({ index }) => row.values[index] === undefined);
  const variable = ({ index }: Column): Sql => sql.raw(`@dsm_computed_${index}`);
  const each = (build: (column: Column) => Sql): Sql => sql.join(computed.map(build));
  const transaction = await outer.scope.begin();
  const scope = new Scope(outer.scope.session, transaction);
  const read = async (outputs: Sql): Promise<RawRow[]> =>
    scope.rows(compilePlan(model.dialect, sql`select ${outputs}`, { reads: [model.table] }), []);
  try {
    await read(each((column) => sql`${variable(column)} := null`));
    const plain = names(
      model.columns.filter(({ definition }) => definition.generated !== "always").slice(0, 1),
    );
    const noted = each(
      (column) => sql`(${variable(column)} := values(${names([column])})) is null`,
    );
    await new Insertion(scope, model, false).send([row], {
      name: "computed",
      build: () =>
        sql` on duplicate key update ${plain} = if(concat(${noted}) is null, null, ${plain})`,
    });
    const [found = []] = await read(each(variable));
    const values = [...row.values];
    computed.forEach(({ index, rebind }, at) => {
      values[index] = found[at] === null ? null : rebind(found[at]);
    });
    return values;
  } finally {
    await transaction.rollback();
  }
}
