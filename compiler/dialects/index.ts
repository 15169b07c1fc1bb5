import type { Dialects } from "../contracts/dialect.js";
import { mysqlDialect } from "./mysql/index.js";
import { postgresDialect } from "./postgres/index.js";
import { sqliteDialect } from "./sqlite/index.js";
import { sqlserverDialect } from "./sqlserver/index.js";

/** The registry. Only `compile.ts`, the commands and the editor support import it. */
export const dialects: Dialects = {
  sqlite: sqliteDialect,
  postgres: postgresDialect,
  mysql: mysqlDialect,
  sqlserver: sqlserverDialect,
};
