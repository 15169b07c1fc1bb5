import { joinParagraphs, paragraph } from "../../changes/script-text.js";
import type { Dialect } from "../../contracts/dialect.js";
import type { Snapshot } from "../../snapshot/index.js";
import { postgresCapabilities } from "./capabilities.js";
import { columnSql, CREATE_NOCASE, ddl } from "./columns.js";
import { convert } from "./migrate/convert.js";
import { altersEnumInPlace } from "./migrate/enums.js";
import { renameKeys } from "./migrate/rename-keys.js";
import { steps } from "./migrate/steps.js";
import { createEnum, createTable, createView } from "./objects.js";
import { createSearch, dropSearch } from "./search.js";
import { postgresSql } from "./sql/index.js";

export const postgresDialect: Dialect = {
  target: "postgres",
  capabilities: postgresCapabilities,
  sql: postgresSql,
  loadTools: async () => (await import("./tools.js")).tools,
  columnSql,
  createSchema,
  createSearch,
  dropSearch,
  altersEnumInPlace,
  convert,
  renameKeys,
  steps,
};

function createSchema(snapshot: Snapshot): string {
  const { enums, tables, views } = snapshot;
  const nocase = tables.some(({ columns }) => columns.some((c) => c.collation === "nocase"));
  return joinParagraphs([
    paragraph(nocase ? [CREATE_NOCASE] : []),
    ...enums.map((definition) => paragraph(createEnum(definition))),
    ...tables.map((table) => paragraph(createTable(table, snapshot))),
    // After every table, so that references may run in a circle.
    ...tables.map(({ name, foreignKeys }) =>
      paragraph(foreignKeys.map((key) => ddl.addForeignKey(name, key))),
    ),
    ...tables.map(({ name, search }) => paragraph(search ? createSearch(name, search) : [])),
    ...views.map((view) => paragraph(createView(view))),
  ]);
}
