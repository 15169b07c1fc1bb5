import { joinParagraphs, paragraph } from "../../changes/script-text.js";
import type { Dialect } from "../../contracts/dialect.js";
import type { Snapshot } from "../../snapshot/index.js";
import { sqliteCapabilities } from "./capabilities.js";
import { columnSql } from "./columns.js";
import { convert } from "./migrate/convert.js";
import { renameKeys } from "./migrate/rename-keys.js";
import { steps } from "./migrate/steps.js";
import { createSearch, dropSearch } from "./search.js";
import { sqliteSql } from "./sql/index.js";
import { createIndexes, createTable, createView } from "./tables.js";

export const sqliteDialect: Dialect = {
  target: "sqlite",
  capabilities: sqliteCapabilities,
  sql: sqliteSql,
  loadTools: async () => (await import("./tools.js")).tools,
  columnSql,
  createSchema,
  createSearch,
  dropSearch,
  convert,
  renameKeys,
  steps,
};

/** SQLite looks for a foreign key's target only when a row is written, so any order will do. */
function createSchema(snapshot: Snapshot): string {
  return joinParagraphs([
    ...snapshot.tables.map((table) =>
      paragraph([createTable(table, snapshot), ...createIndexes(table, snapshot)], table.doc),
    ),
    ...snapshot.tables.map(({ name, search }) =>
      paragraph(search ? createSearch(name, search) : []),
    ),
    ...snapshot.views.map((view) => paragraph(createView(view), view.doc)),
  ]);
}
