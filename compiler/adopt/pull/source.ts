import type { Executor } from "../../../runtime/for-compiler.js";
import type { Catalog } from "../../contracts/catalog.js";
import { toolsOf, type Dialect } from "../../contracts/dialect.js";
import type { Spelling } from "../../contracts/inspector.js";
import type { ColumnReader, ColumnReading } from "../../contracts/puller.js";
import type { TargetSql } from "../../contracts/target-sql.js";

/** The database that is being pulled. */
export interface Source {
  readonly catalog: Catalog;
  readonly reader: ColumnReader;
  readonly sql: TargetSql;
  readonly spelling: Spelling;
  readonly needsConstraintNames: boolean;
  readonly indexMethods: readonly string[];
  /** How many decimals of a second a column of instants can hold. */
  secondDigits(reading: ColumnReading): number;
}

export async function openSource(executor: Executor, dialect: Dialect): Promise<Source> {
  const { inspector, pull } = await toolsOf(dialect);
  const catalog = await inspector.introspect(executor);
  return {
    catalog,
    reader: await pull(executor, catalog),
    sql: dialect.sql,
    spelling: inspector.spelling(executor),
    needsConstraintNames: inspector.needsConstraintNames,
    indexMethods: dialect.capabilities.indexMethods ?? [],
    secondDigits: ({ native }) =>
      dialect.capabilities.secondDigits?.({ native: { [dialect.target]: native } }) ?? 3,
  };
}
