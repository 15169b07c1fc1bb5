import { deepStrictEqual as equal } from "node:assert/strict";
import { collect } from "./conformance.js";

/** Returns the query's rows, once its pages have given the same ones, forwards and backwards. */
export async function pagedRows(query, size = 2) {
  const rows = await query.execute();
  const pages = await collect(query.pages({ size }));
  equal(
    pages.flatMap(({ items }) => items),
    rows,
  );
  for (let at = 1; at < pages.length; at++) {
    equal((await query.page({ size, before: pages[at].previous })).items, pages[at - 1].items);
  }
  return rows;
}
