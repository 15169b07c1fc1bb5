import { UniqueError, valueAt, type PlainRow, type Row } from "../../../../runtime/for-compiler.js";
import { valuesOf, type Table } from "../../transfer/table.js";
import { copyOf } from "../copy-row.js";
import { assertNoProblems, malformed, Refused } from "../refused.js";
import type { Reversal } from "../undo-slot.js";
import { planDeletion } from "./deletion-plan.js";
import { findRow, findRows } from "./selection.js";
import { showRow, stampOf } from "./show-rows.js";
import { edit, type Edit } from "./transact.js";

export const insert = edit<"insert">(async (table, { values, original }) => {
  if (!original || table.secrets.length === 0) return insertRow(table, readRow(table, values));
  const { model, definition, secrets } = table;
  const copy = copyOf(model, definition, model.toPlain(await findRow(table, original)));
  const kept = Object.entries(copy).filter(([name]) => secrets.includes(name));
  return insertRow(table, readRow(table, { ...Object.fromEntries(kept), ...values }));
});

/** Adds a join model's row, or restores it: a soft-deleted one still holds its key. */
export const link = edit<"link">(async (table, request) => {
  const row = readRow(table, request.values);
  const hasKey = table.key.length > 0 && !valuesOf(row, table.key).includes(null);
  const stored = hasKey ? await table.withKeysOf([row]).first() : null;
  if (!stored) return insertRow(table, row);
  if (!table.isDeleted(stored)) throw new Refused(409, "These two are linked already.");
  await table.withKeysOf([row]).restore();
  return { count: 1, reverse: () => table.withKeysOf([row]).delete() };
});

export const duplicate = edit<"duplicate">(async (table, request) => {
  const copies: Row[] = [];
  for (const row of await findRows(table, request.keys)) {
    const copy = readRow(table, copyOf(table.model, table.definition, table.model.toPlain(row)));
    copies.push(await table.whole(await table.repository.insert(copy).catch(explainClash)));
  }
  return { count: copies.length, reverse: removal(table, copies) };
});

function explainClash(error: unknown): never {
  if (!(error instanceof UniqueError)) throw error;
  throw new Refused(
    422,
    `Each copy needs its own ${error.fields.join(" or ")}. Duplicate one row at a time to give it.`,
  );
}

function readRow({ model, definition }: Table, plain: PlainRow): Row {
  if (definition.kind !== "model") malformed("a single has just its one row");
  const { row, problems } = model.fromPlain(plain, "insert");
  assertNoProblems(problems);
  // A form lets in a @readonly field only where no row can do without it.
  const forced = model.columns.filter(
    ({ readonly, field, path }) =>
      readonly && field.generated && valueAt(plain, path) !== undefined,
  );
  assertNoProblems(forced.map(({ name }) => ({ field: name, message: "is filled in by itself" })));
  return row;
}

async function insertRow(table: Table, given: Row): Promise<Edit> {
  const row = await table.whole(await table.repository.insert(given));
  return { count: 1, row: await showRow(table, row), reverse: removal(table, [row]) };
}

function removal(table: Table, rows: readonly Row[]): Reversal | undefined {
  if (table.key.length === 0) return undefined;
  const stamps = new Set(rows.map((row) => stampOf(table, row)));
  return async () => {
    const stored = await table.withKeysOf(rows).execute();
    const isUntouched = stored.every((row) => stamps.has(stampOf(table, row)));
    if (!isUntouched || (await planDeletion(table, stored, false)).effects.length > 0) {
      throw new Refused(
        409,
        "This cannot be undone: what was added has been changed or used since.",
      );
    }
    await table.withKeysOf(rows).hardDelete();
  };
}
