// The ways back from changing, adding and deleting rows.
import {
  getOwn,
  isRecord,
  setOwn,
  type FormColumn,
  type FormMember,
  type Row,
} from "../../../../runtime/for-compiler.js";
import { RowLoader, type Pending } from "../../transfer/row-loader.js";
import { identityOf, type Table } from "../../transfer/table.js";
import type { Reversal } from "../history.js";
import { Refused } from "../refused.js";
import { planDeletion, type RowsOf } from "./deletion-plan.js";

export function changedSince(what: string): Refused {
  return new Refused(409, `This cannot be undone: ${what} since.`);
}

/** Of edits that were made in this order. Absent where one of them has no way back. */
export function reversalOfAll(steps: readonly (Reversal | undefined)[]): Reversal | undefined {
  const all = (each: readonly Reversal[]): Reversal => {
    return async () => {
      const back: Reversal[] = [];
      for (const step of each.toReversed()) back.push(await step());
      return all(back);
    };
  };
  return steps.every((step) => step !== undefined) ? all(steps) : undefined;
}

/** Two calls that undo each other. */
export function alternating(back: () => Promise<unknown>, again: () => Promise<unknown>): Reversal {
  return async () => {
    await back();
    return alternating(again, back);
  };
}

/** Puts back just the fields that were written, unless they have changed again. */
export function rewriting(table: Table, before: Row, after: Row, patch: Row): Reversal {
  const { model, definition } = table;
  const written = (row: Row): string =>
    JSON.stringify(model.toPlain(pick(model.members, row, patch)));
  return async () => {
    const current = await (definition.kind === "single"
      ? table.onlyRow()
      : table.withKeysOf([after]).first());
    if (!current || written(current) !== written(after)) {
      throw changedSince("the row has been changed again");
    }
    const restored = (await table.update(current, pick(model.members, before, patch))) as Row;
    return rewriting(table, current, await table.whole(restored), patch);
  };
}

/** The values that `row` has for the fields of `patch`, or for all of them without one. */
function pick(members: readonly FormMember[], row: Row, patch: unknown): Row {
  const picked: Row = {};
  for (const member of members) {
    const { field } = member;
    const wanted = isRecord(patch) ? getOwn(patch, field.name) : null;
    if (wanted === undefined || (field.type !== "group" && field.generated === "always")) continue;
    const value = getOwn(row, field.name);
    const isGroup = member.kind === "group" && isRecord(value);
    setOwn(picked, field.name, isGroup ? pick(member.members, value, wanted) : value);
  }
  return picked;
}

/** All but versions and audit fields, which move on even when an edit is undone. */
export function contentColumns({ model, key, definition }: Table): FormColumn[] {
  return model.columns.filter(
    (column) =>
      key.includes(column) ||
      column.name === definition.softDelete ||
      !(column.readonly && column.field.generated),
  );
}

/** Takes away rows that were added, unless they have been changed or referred to. */
export function removal(table: Table, rows: readonly Row[]): Reversal | undefined {
  if (table.key.length === 0) return undefined;
  const columns = contentColumns(table);
  return async () => {
    const added = new Set(rows.map((row) => identityOf(row, columns)));
    const stored = await table.withKeysOf(rows).execute();
    const isUntouched = stored.every((row) => added.has(identityOf(row, columns)));
    if (!isUntouched || (await planDeletion(table, stored, false)).effects.length > 0) {
      throw changedSince("what was added has been changed or used");
    }
    await table.withKeysOf(rows).hardDelete();
    return async () => {
      await reinsert([{ table, rows: stored }]);
      return removal(table, stored) as Reversal;
    };
  };
}

/** A row with two parents may come before the second, and then goes in on a later round. */
export async function reinsert(removed: readonly RowsOf[]): Promise<void> {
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
