import { FormModel, type Row } from "../../../../runtime/for-compiler.js";
import { MOST_ROWS_AT_ONCE, type QueryResult } from "../protocol.js";
import { assertNoProblems, malformed, withProblems } from "../refused.js";
import type { Action } from "../workspace.js";
import { shownValues } from "./show-rows.js";

interface NamedQuery {
  (parameters: Row): Promise<number>;
  stream(parameters: Row): AsyncIterable<Row>;
}

export const query: Action<"query"> = async (workspace, request) => {
  const { dataset, queries } = workspace;
  const { db, converters } = dataset;
  const form = queries.find(({ name }) => name === request.query) ?? malformed("no such query");
  const model = new FormModel({ ...form, converters });
  const { row: parameters, problems } = model.fromPlain(request.parameters, "insert");
  assertNoProblems(problems);
  const run = Reflect.get(Reflect.get(db, form.owner) as object, form.method) as NamedQuery;

  async function result(): Promise<QueryResult> {
    if (!form.row) return { changed: await run(parameters) };
    const rowModel = new FormModel({ ...form.row, converters });
    const rows = [];
    for await (const row of run.stream(parameters)) {
      if (rows.length === MOST_ROWS_AT_ONCE) return { rows, more: true };
      rows.push(shownValues(rowModel, row, {}));
    }
    return { rows, more: false };
  }

  // SQL that was written by hand may do more than it seems to.
  const isGuarded = form.native && !form.writes;
  return withProblems(model, isGuarded ? db.transaction(result, { readOnly: true }) : result());
};
