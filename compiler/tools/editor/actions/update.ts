import {
  getOwn,
  isRecord,
  setOwn,
  valueAt,
  type FormMember,
  type Row,
} from "../../../../runtime/for-compiler.js";
import type { Table } from "../../transfer/table.js";
import { assertNoProblems, Refused } from "../refused.js";
import type { Reversal } from "../undo-slot.js";
import { findRow } from "./selection.js";
import { showRow, stampOf } from "./show-rows.js";
import { edit } from "./transact.js";

export const update = edit<"update">(async (table, request) => {
  const { model } = table;
  const { row: patch, problems } = model.fromPlain(request.patch, "update");
  assertNoProblems(problems);
  const before = await findRow(table, request.key);
  // A group that was null takes all of its fields, as a new row does.
  const locked = model.columns.filter(
    ({ readonly, path }) =>
      readonly && valueAt(patch, path) !== undefined && valueAt(before, path) !== undefined,
  );
  assertNoProblems(locked.map(({ name }) => ({ field: name, message: "cannot be changed here" })));
  if (table.isDeleted(before)) throw new Refused(409, "This row is deleted. Restore it first.");
  if (stampOf(table, before) !== request.stamp) {
    const current = await showRow(table, before);
    throw new Refused(409, "Someone else has changed this row meanwhile.", { current });
  }
  const after = await table.whole((await table.update(before, patch)) as Row);
  return {
    count: 1,
    row: await showRow(table, after),
    reverse: reversal(table, before, after, patch),
  };
});

/** Puts back just the fields that were written, unless they have changed again. */
function reversal(table: Table, before: Row, after: Row, patch: Row): Reversal {
  const { model, definition } = table;
  const written = (row: Row): string =>
    JSON.stringify(model.toPlain(pick(model.members, row, patch)));
  return async () => {
    const current = await (definition.kind === "single"
      ? table.onlyRow()
      : table.withKeysOf([after]).first());
    if (!current || written(current) !== written(after)) {
      throw new Refused(409, "This cannot be undone: the row has been changed again since.");
    }
    await table.update(current, pick(model.members, before, patch));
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
