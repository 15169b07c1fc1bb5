import type { Executor } from "../../../runtime/for-compiler.js";
import { capabilities } from "../../check/targets.js";
import { inspectorFor, type Catalog, type Spelling } from "../../dialects/introspect/index.js";
import { pullMysql } from "../../dialects/mysql/pull/index.js";
import { pullPostgres } from "../../dialects/postgres/pull/index.js";
import type { TargetSql } from "../../dialects/sql/target-sql.js";
import { targetSql } from "../../dialects/sql/targets.js";
import { pullSqlite } from "../../dialects/sqlite/pull/index.js";
import type { PerTarget, Target } from "../../schema/types.js";
import type { ColumnReader, Puller } from "./puller.js";

const pullers: PerTarget<Puller> = { sqlite: pullSqlite, postgres: pullPostgres, mysql: pullMysql };

/** The database that is being pulled. */
export interface Source {
  readonly catalog: Catalog;
  readonly reader: ColumnReader;
  readonly sql: TargetSql;
  readonly spelling: Spelling;
  readonly needsConstraintNames: boolean;
  readonly indexMethods: readonly string[];
}

export async function openSource(executor: Executor, target: Target): Promise<Source> {
  const puller = pullers[target];
  if (!puller) throw new Error(`There is no way to pull from the target "${target}".`);
  const inspector = inspectorFor(target);
  const catalog = await inspector.introspect(executor);
  return {
    catalog,
    reader: await puller(executor, catalog),
    sql: targetSql(target),
    spelling: inspector.spelling(executor),
    needsConstraintNames: inspector.needsConstraintNames,
    indexMethods: capabilities[target]?.indexMethods ?? [],
  };
}
