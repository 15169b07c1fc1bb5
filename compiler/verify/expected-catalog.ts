import type { Catalog, CatalogColumn, CatalogTable } from "../contracts/catalog.js";
import type { Dialect } from "../contracts/dialect.js";
import { enumsOf, type Column, type Snapshot, type Table } from "../snapshot/index.js";

/** What introspection should find in a database that was made from `snapshot`. */
export function expectedCatalog(snapshot: Snapshot, dialect: Dialect): Catalog {
  return {
    tables: snapshot.tables.map((table) => expectedTable(table, snapshot, dialect)),
    views: snapshot.views.map(({ name, sql }) => ({
      name,
      columns: [],
      sql: sql[dialect.target] ?? "",
    })),
    enums: snapshot.enums.map(({ sqlName, members }) => ({
      name: sqlName,
      values: members.map((member) => member.value),
    })),
    others: [],
  };
}

function expectedTable(table: Table, snapshot: Snapshot, dialect: Dialect): CatalogTable {
  const { sql } = dialect;
  const enums = enumsOf(snapshot);
  const impliedChecks = table.columns.flatMap((column) => {
    const expression = dialect.columnSql(column, snapshot).impliedCheck;
    return expression === undefined ? [] : { expression };
  });
  const checks = table.checks.map(({ name, expression }) => ({
    name,
    expression: sql.expression(expression, enums),
  }));
  return {
    name: table.name,
    columns: table.columns.map((column) => expectedColumn(column, snapshot, dialect)),
    key: table.key,
    indexes: table.indexes.map(({ name, unique, parts, where, method, operators }) => ({
      name,
      method,
      operators,
      unique,
      parts: parts.map(({ expression, descending }) => ({
        ...(expression.kind === "column" && { column: expression.column }),
        expression: sql.indexPart(expression, enums),
        descending,
      })),
      where: where && sql.expression(where, enums),
      traits: [],
    })),
    checks: [...impliedChecks, ...checks],
    foreignKeys: table.foreignKeys,
    traits: [],
  };
}

function expectedColumn(column: Column, snapshot: Snapshot, dialect: Dialect): CatalogColumn {
  const sql = dialect.columnSql(column, snapshot);
  return {
    name: column.name,
    type: sql.type,
    nullable: column.nullable,
    collation: sql.collation?.replace(/^"(.*)"$/s, "$1").replaceAll('""', '"'),
    default: sql.default,
    computed: sql.computed,
    ...(column.auto && { auto: "counter" }),
  };
}
