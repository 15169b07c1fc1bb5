import { valueAt, type Row } from "../../../../runtime/for-compiler.js";
import { assertNoProblems, Refused } from "../refused.js";
import { rewriting } from "./reversals.js";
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
    reverse: rewriting(table, before, after, patch),
  };
});
