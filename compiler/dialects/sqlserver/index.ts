import { joinParagraphs, paragraph } from "../../changes/script-text.js";
import type { Dialect } from "../../contracts/dialect.js";
import type { Snapshot } from "../../snapshot/index.js";
import { SETTINGS } from "./batch.js";
import { sqlserverCapabilities } from "./capabilities.js";
import { columnSql, ddl } from "./columns.js";
import { layout } from "./layout.js";
import { convert } from "./migrate/convert.js";
import { renameKeys } from "./migrate/rename-keys.js";
import { steps } from "./migrate/steps.js";
import { createTable, createView } from "./objects.js";
import { sqlserverSql } from "./sql/index.js";

export const sqlserverDialect: Dialect = {
  target: "sqlserver",
  capabilities: sqlserverCapabilities,
  sql: sqlserverSql,
  layout,
  columnSql,
  createSchema: (snapshot) => createSchema(layout(snapshot)),
  // A full-text index cannot be made inside a transaction, and without a driver nothing reads one.
  createSearch: () => [],
  dropSearch: () => [],
  convert,
  renameKeys,
  steps,
};

function createSchema(snapshot: Snapshot): string {
  const { tables, views } = snapshot;
  return joinParagraphs([
    paragraph(SETTINGS),
    ...tables.map((table) => paragraph(createTable(table, snapshot))),
    // After every table, so that references may run in a circle.
    ...tables.map(({ name, foreignKeys }) =>
      paragraph(foreignKeys.map((key) => ddl.addForeignKey(name, key))),
    ),
    ...views.map((view) => paragraph(createView(view))),
  ]);
}
