import type { ColumnSql } from "../../contracts/dialect.js";
import type { Expression } from "../../schema/expression.js";
import { withHash } from "../../schema/shorten.js";
import type { DatabaseValue } from "../../schema/types.js";
import {
  enumsOf,
  type Check,
  type Column,
  type Enums,
  type Snapshot,
} from "../../snapshot/index.js";
import { castTo } from "../shared/sql/fragment.js";
import { collatedType, StandardDdl } from "../shared/standard-ddl.js";
import { rename } from "./batch.js";
import { asText } from "./sql/arithmetic.js";
import { uuid } from "./sql/functions.js";
import { condition, sqlserverSql } from "./sql/index.js";
import { quoteName, TEXT } from "./sql/literals.js";
import { collationName } from "./sql/text.js";
import { isText, portableType } from "./sql/types.js";

class SqlServerDdl extends StandardDdl {
  override defaultValue(value: DatabaseValue, column: Column, enums: Enums): string {
    // Left to itself, SQL Server spells a UUID in upper case.
    return value.kind === "uuid" && column.type.kind === "string"
      ? `(${asText(uuid(value.version), { kind: "uuid" }).text})`
      : super.defaultValue(value, column, enums);
  }

  override renameTable(from: string, to: string): string {
    return rename([from], to, "OBJECT");
  }

  override renameColumn(table: string, from: string, to: string): string {
    return rename([table, from], to, "COLUMN");
  }

  override check({ name, expression }: Check, enums: Enums): string {
    return `CONSTRAINT ${quoteName(name)} CHECK (${condition(expression, enums)})`;
  }
}

export const ddl: StandardDdl = new SqlServerDdl(sqlserverSql);

export function columnType(column: Column, snapshot: Snapshot): string {
  if (column.encrypted) return TEXT;
  return column.native?.sqlserver ?? portableType(column.type, enumsOf(snapshot), column.stored);
}

export function columnSql(column: Column, snapshot: Snapshot): ColumnSql {
  return {
    type: columnType(column, snapshot),
    collation: collationOf(column),
    ...ddl.values(column, snapshot),
  };
}

function collationOf({ type, collation, native, encrypted }: Column): string | undefined {
  if (encrypted) return collationName(undefined);
  const isChosen = collation === "nocase" || collation?.sqlserver !== undefined;
  if (!isText(type) || (native?.sqlserver !== undefined && !isChosen)) return undefined;
  return collationName(collation);
}

/** Always said, since the session's settings would otherwise decide. */
export function nullability(nullable: boolean): string {
  return nullable ? "NULL" : "NOT NULL";
}

/** Constraints share one namespace, in which `a_b` + `c` must not meet `a` + `b_c`. */
export function constraintName(table: string, column: string, kind: "default" | "type"): string {
  return withHash(`dsm_${table}_${column}`, JSON.stringify([table, column]), `_${kind}`);
}

export function defaultConstraint(table: string, column: string, value: string): string {
  const name = quoteName(constraintName(table, column, "default"));
  return `CONSTRAINT ${name} DEFAULT ${value}`;
}

export function columnDefinition(table: string, column: Column, snapshot: Snapshot): string {
  const sql = columnSql(column, snapshot);
  const name = quoteName(column.name);
  if (sql.computed) {
    // A computed column has no declared type, only that of its expression.
    const value = collatedType({ ...sql, type: castTo(sql.type, sql.computed).text });
    return `${name} AS ${value} PERSISTED${column.nullable ? "" : " NOT NULL"}`;
  }
  const parts = [name, collatedType(sql)];
  if (column.auto) parts.push("IDENTITY(1, 1)");
  parts.push(nullability(column.nullable));
  if (sql.default) parts.push(defaultConstraint(table, column.name, sql.default));
  return parts.join(" ");
}

export function isVerbatim(expression: Expression): boolean {
  return expression.kind === "call" && expression.name === "sql";
}
