import { setOwn, type Row } from "../../../../runtime/for-compiler.js";
import type { AnyQuery } from "../../transfer/repository.js";
import { plainValues } from "../../transfer/table.js";
import { titleOf } from "../../transfer/titles.js";
import { linksInGrid } from "../operators.js";
import { MOST_CHIPS } from "../protocol.js";
import type { Action } from "../workspace.js";
import { withKeys } from "./selection.js";

export const links: Action<"links"> = async ({ dataset }, { table: name, keys }) => {
  const table = dataset.table(name);
  const relations = linksInGrid(table.definition, dataset.definitions).map((link) => {
    const target = dataset.table(link.to.model);
    return { link, target, to: target.model.columnsNamed(link.to.to) };
  });
  const included: Row = {};
  for (const { link, target, to } of relations) {
    setOwn(included, link.name, (query: AnyQuery) =>
      query.select(target.namingFields(to)).limit(MOST_CHIPS + 1),
    );
  }
  const rows = await withKeys(table, keys)
    .select(table.namingFields([]))
    .include(included)
    .execute();
  return rows.map((row) => ({
    key: plainValues(row, table.key),
    linked: relations.map(({ link, target, to }) =>
      (row[link.name] as Row[]).map((each) => ({
        title: titleOf(target, each),
        values: plainValues(each, to),
      })),
    ),
  }));
};
