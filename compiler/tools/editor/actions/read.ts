import { ne } from "../../../../runtime/for-commands.js";
import { fieldFilter, plainValues } from "../../transfer/table.js";
import { titleOf } from "../../transfer/titles.js";
import { MOST_ROWS_AT_ONCE } from "../protocol.js";
import { malformed } from "../refused.js";
import type { Action } from "../workspace.js";
import { wordsFilter } from "./search.js";
import { columnNamed, findRow, findRows, queryOf, readTuple, selectRows } from "./selection.js";
import { showRow, showRows } from "./show-rows.js";

const MOST_CHOICES = 20;

export const count: Action<"count"> = async ({ dataset }, request) => {
  const query = await selectRows(dataset.table(request.table), { ...request, sort: undefined });
  return { count: await query.count() };
};

export const counts: Action<"counts"> = async ({ dataset }) => {
  const counted = [];
  for (const { name, kind } of dataset.definitions) {
    if (kind === "model")
      counted.push({ table: name, count: await queryOf(dataset.table(name)).count() });
  }
  return counted;
};

export const page: Action<"page"> = async ({ dataset }, request) => {
  const { size, after, before, offset, keep, deleted = false } = request;
  if (!(size <= MOST_ROWS_AT_ONCE)) malformed(`a page has up to ${MOST_ROWS_AT_ONCE} rows`);
  const table = dataset.table(request.table);
  const { items, next, previous } = await table.withSecrets(await selectRows(table, request)).page({
    size,
    after,
    before,
    offset,
  });
  const kept = (keep ? await findRows(table, keep) : []).filter(
    (each) => table.isDeleted(each) === deleted,
  );
  return {
    rows: await showRows(table, items, {}),
    next,
    previous,
    kept: await showRows(table, kept, {}),
  };
};

export const row: Action<"row"> = async ({ dataset }, request) => {
  const { key, reveal = [] } = request;
  if (!Array.isArray(reveal)) malformed("reveal is a list of fields");
  const table = dataset.table(request.table);
  return showRow(table, await findRow(table, key), reveal);
};

export const lookup: Action<"lookup"> = async ({ dataset }, request) => {
  const { fields, search = "", values } = request;
  if (!Array.isArray(fields) || typeof search !== "string") malformed("bad fields or search");
  const table = dataset.table(request.model);
  if (fields.length > table.model.columns.length) malformed("it names more fields than there are");
  const columns = (fields as string[]).map((name) => columnNamed(table, name));
  if (columns.some(({ field }) => field.secret))
    malformed("an encrypted or secret field identifies no row");
  const title = table.model.columnsNamed(table.definition.title);
  let query = queryOf(table).where(await wordsFilter(table, [...title, ...columns], search));
  if (values) query = table.among(columns, [readTuple(columns, values)]);
  for (const column of columns) query = query.where(fieldFilter(column, ne(null)));
  const rows = await table.naming(columns, query.limit(MOST_CHOICES));
  return rows.map((each) => ({ title: titleOf(table, each), values: plainValues(each, columns) }));
};
