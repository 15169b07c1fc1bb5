import type { PerTarget, Target } from "../schema/types.js";
import type { Dialect } from "./dialect.js";
import { mysqlDialect } from "./mysql/index.js";
import { postgresDialect } from "./postgres/index.js";
import { sqliteDialect } from "./sqlite/index.js";
import { sqlserverDialect } from "./sqlserver/index.js";

export type { ColumnSql, Dialect } from "./dialect.js";

const dialects: PerTarget<Dialect> = {
  sqlite: sqliteDialect,
  postgres: postgresDialect,
  mysql: mysqlDialect,
  sqlserver: sqlserverDialect,
};

/** The checker accepts only targets that have a dialect. */
export function dialectFor(target: Target): Dialect {
  const dialect = dialects[target];
  if (!dialect) throw new Error(`There is no dialect for the target "${target}".`);
  return dialect;
}
