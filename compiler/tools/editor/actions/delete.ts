import { ForeignKeyError, setAt, valueAt, type Row } from "../../../../runtime/for-compiler.js";
import { identityOf, type Table } from "../../transfer/table.js";
import { titleOf } from "../../transfer/titles.js";
import type { Reversal } from "../history.js";
import type { RequestOf } from "../protocol.js";
import { Refused } from "../refused.js";
import type { Action } from "../workspace.js";
import { planDeletion, type DeletionPlan } from "./deletion-plan.js";
import { alternating, changedSince, contentColumns, reinsert } from "./reversals.js";
import { findRows } from "./selection.js";
import { edit } from "./transact.js";

const MOST_ROWS_NAMED = 8;

export const previewDelete: Action<"previewDelete"> = async ({ dataset }, request) => {
  const table = dataset.table(request.table);
  const { rows, soft, plan } = await prepare(table, request);
  const titles = rows.slice(0, MOST_ROWS_NAMED).map((row) => titleOf(table, row));
  const { effects, partial } = plan;
  return { count: rows.length, titles, soft, effects, partial, undoable: soft || isUndoable(plan) };
};

export const deleteRows = edit<"delete">(async (table, request) => {
  const { rows, soft, plan } = await prepare(table, request);
  if (!soft) return { count: rows.length, reverse: await erase(table, rows, plan) };
  const query = table.withKeysOf(rows);
  return {
    count: await query.delete(),
    reverse: alternating(
      () => query.restore(),
      () => query.delete(),
    ),
  };
});

async function erase(
  table: Table,
  rows: readonly Row[],
  plan: DeletionPlan,
): Promise<Reversal | undefined> {
  await table
    .withKeysOf(rows)
    .hardDelete()
    .catch((error: unknown) => {
      if (!(error instanceof ForeignKeyError)) throw error;
      throw new Refused(409, "Nothing was deleted, because other rows refer to these.");
    });
  if (!isUndoable(plan)) return undefined;
  const detached = await readAgain(plan);
  return async () => {
    await putBack(plan, detached);
    return async () => {
      const stored = await table.withKeysOf(rows).execute();
      const again = await planDeletion(table, stored, false);
      if (reachOf(again) !== reachOf(plan))
        throw changedSince("the rows have been changed or used");
      return (await erase(table, stored, again)) as Reversal;
    };
  };
}

/** Equal for two deletes that take the same values with them. */
function reachOf({ removed, detached, partial }: DeletionPlan): string {
  const contents = [...removed, ...detached].flatMap(({ table, rows }) => {
    const columns = contentColumns(table);
    return rows.map((row) => table.definition.name + identityOf(row, columns));
  });
  return JSON.stringify([partial, contents.sort()]);
}

export const restore = edit<"restore">(async (table, request) => {
  const rows = (await findRows(table, request.keys)).filter((row) => table.isDeleted(row));
  const query = table.withKeysOf(rows);
  return {
    count: rows.length > 0 ? await query.restore() : 0,
    reverse: alternating(
      () => query.delete(),
      () => query.restore(),
    ),
  };
});

async function prepare(
  table: Table,
  { keys, forever }: RequestOf<"delete">,
): Promise<{ rows: Row[]; soft: boolean; plan: DeletionPlan }> {
  const soft = table.definition.softDelete !== undefined && forever !== true;
  const rows = (await findRows(table, keys)).filter((row) => !soft || !table.isDeleted(row));
  return { rows, soft, plan: await planDeletion(table, rows, soft) };
}

function isUndoable({ partial, removed, detached }: DeletionPlan): boolean {
  const canBeFoundAgain = [...removed, ...detached].every(({ table }) => table.key.length > 0);
  const keepKeys = detached.every(
    ({ table, fields }) => !table.key.some(({ name }) => fields.includes(name)),
  );
  return !partial && canBeFoundAgain && keepKeys;
}

/** What the references of the rows that stay now hold, by which a later change to them shows. */
async function readAgain(plan: DeletionPlan): Promise<string> {
  const values = [];
  for (const { table, rows, fields } of plan.detached) {
    const columns = table.model.columnsNamed(fields);
    values.push((await table.withKeysOf(rows).execute()).map((row) => identityOf(row, columns)));
  }
  return JSON.stringify(values);
}

async function putBack(plan: DeletionPlan, detached: string): Promise<void> {
  if ((await readAgain(plan)) !== detached) {
    throw changedSince("rows that it touched have been changed");
  }
  await reinsert(plan.removed);
  for (const { table, rows, fields } of plan.detached) {
    const columns = table.model.columnsNamed(fields);
    for (const row of rows) {
      const patch: Row = {};
      for (const { path } of columns) setAt(patch, path, valueAt(row, path));
      await table.update(row, patch);
    }
  }
}
