import type { PerTarget, Target } from "../../schema/types.js";
import { mysqlSql } from "../mysql/sql/index.js";
import { postgresSql } from "../postgres/sql/index.js";
import { sqliteSql } from "../sqlite/sql/index.js";
import { sqlserverSql } from "../sqlserver/sql/index.js";
import type { TargetSql } from "./target-sql.js";

const targets: PerTarget<TargetSql> = {
  sqlite: sqliteSql,
  postgres: postgresSql,
  mysql: mysqlSql,
  sqlserver: sqlserverSql,
};

export function hasTargetSql(target: Target): boolean {
  return target in targets;
}

export function targetSql(target: Target): TargetSql {
  const found = targets[target];
  if (!found) throw new Error(`There is no SQL printer for ${target}.`);
  return found;
}
