import { ForeignKeyError, setAt, valueAt, type Row } from "../../../../runtime/for-compiler.js";
import { RowLoader, type Pending } from "../../transfer/row-loader.js";
import { identityOf, type Table } from "../../transfer/table.js";
import type { RequestOf } from "../protocol.js";
import { Refused } from "../refused.js";
import type { Action } from "../workspace.js";
import { planDeletion, type DeletionPlan, type RowsOf } from "./deletion-plan.js";
import { findRows } from "./selection.js";
import { edit } from "./transact.js";

export const previewDelete: Action<"previewDelete"> = async ({ dataset }, request) => {
  const { rows, soft, plan } = await prepare(dataset.table(request.table), request);
  const { effects, partial } = plan;
  return { count: rows.length, soft, effects, partial, undoable: soft || isUndoable(plan) };
};

export const deleteRows = edit<"delete">(async (table, request) => {
  const { rows, soft, plan } = await prepare(table, request);
  const query = table.withKeysOf(rows);
  if (soft) return { count: await query.delete(), reverse: () => query.restore() };
  await query.hardDelete().catch((error: unknown) => {
    if (!(error instanceof ForeignKeyError)) throw error;
    throw new Refused(409, "Nothing was deleted, because other rows refer to these.");
  });
  const detached = await readAgain(plan);
  return {
    count: rows.length,
    reverse: isUndoable(plan) ? () => putBack(plan, detached) : undefined,
  };
});

export const restore = edit<"restore">(async (table, request) => {
  const rows = (await findRows(table, request.keys)).filter((row) => table.isDeleted(row));
  const query = table.withKeysOf(rows);
  return { count: rows.length > 0 ? await query.restore() : 0, reverse: () => query.delete() };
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
  if (!isUndoable(plan)) return "";
  const values = [];
  for (const { table, rows, fields } of plan.detached) {
    const columns = table.model.columnsNamed(fields);
    values.push((await table.withKeysOf(rows).execute()).map((row) => identityOf(row, columns)));
  }
  return JSON.stringify(values);
}

async function putBack(plan: DeletionPlan, detached: string): Promise<void> {
  if ((await readAgain(plan)) !== detached) {
    throw new Refused(409, "This cannot be undone: rows that it touched have been changed since.");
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

/** A row with two parents may come before the second, and then goes in on a later round. */
async function reinsert(removed: readonly RowsOf[]): Promise<void> {
  const left: RowsOf[] = [];
  let reason = "";
  for (const { table, rows } of removed) {
    const refused: Row[] = [];
    const loader = new RowLoader<Pending>(table, ({ row }, [problem]) => {
      refused.push(row);
      reason = `${table.definition.name}.${problem?.field} ${problem?.message}`;
    });
    for (const row of rows) await loader.add({ row });
    await loader.finish();
    if (refused.length > 0) left.push({ table, rows: refused });
  }
  const countOf = (sets: readonly RowsOf[]): number =>
    sets.reduce((sum, { rows }) => sum + rows.length, 0);
  if (left.length === 0) return;
  if (countOf(left) < countOf(removed)) return reinsert(left);
  throw new Refused(409, `This cannot be undone: ${reason}.`);
}
