import { joinParagraphs, paragraph } from "../../changes/script-text.js";
import type { Dialect } from "../../contracts/dialect.js";
import type { Snapshot } from "../../snapshot/index.js";
import { mysqlCapabilities } from "./capabilities.js";
import { columnSql } from "./columns.js";
import { layout } from "./layout.js";
import { convert } from "./migrate/convert.js";
import { renameKeys } from "./migrate/rename-keys.js";
import { steps } from "./migrate/steps.js";
import { addForeignKeys, createTable, createView, SESSION_SETTINGS } from "./objects.js";
import { createSearch, dropSearch } from "./search.js";
import { mysqlSql } from "./sql/index.js";

export const mysqlDialect: Dialect = {
  target: "mysql",
  capabilities: mysqlCapabilities,
  sql: mysqlSql,
  loadTools: async () => (await import("./tools.js")).tools,
  layout,
  columnSql,
  createSchema: (snapshot) => createSchema(layout(snapshot)),
  createSearch,
  dropSearch,
  convert,
  renameKeys,
  steps,
};

function createSchema(snapshot: Snapshot): string {
  const { tables, views } = snapshot;
  return joinParagraphs([
    paragraph(SESSION_SETTINGS),
    ...tables.map((table) => paragraph([createTable(table, snapshot)])),
    // After every table, so that references may run in a circle.
    ...tables.map(({ name, foreignKeys }) => paragraph(addForeignKeys(name, foreignKeys))),
    ...tables.map(({ name, search }) => paragraph(search ? createSearch(name, search) : [])),
    ...views.map((view) => paragraph(createView(view))),
  ]);
}
