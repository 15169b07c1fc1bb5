import type { ColumnSql } from "../../contracts/dialect.js";
import { isMicroseconds } from "../../schema/describe-type.js";
import type { DatabaseValue, DatetimeStorage, ValueType } from "../../schema/types.js";
import {
  databaseDefault,
  enumsOf,
  type Column,
  type Enums,
  type Snapshot,
} from "../../snapshot/index.js";
import { collatedType, StandardDdl } from "../shared/standard-ddl.js";
import { LONGEST_VARCHAR } from "./layout.js";
import { mysqlSql } from "./sql/index.js";
import { collationName } from "./sql/text.js";

export const ddl = new StandardDdl(mysqlSql);
const { quoteName, quoteText } = mysqlSql;

export const BY_CODE_POINT = collationName();

const SIMPLE_TYPES = {
  int: "INT",
  long: "BIGINT",
  bigint: "BIGINT",
  float: "DOUBLE",
  bool: "TINYINT(1)",
  // MariaDB lets no generated column read a CHAR, whose padding depends on the session.
  uuid: "VARCHAR(36)",
  bytes: "LONGBLOB",
  date: "DATE",
  time: "TIME(6)",
  json: "JSON",
  list: "JSON",
};

/** What only a DEFAULT with no parentheses can say. */
const BARE_DEFAULT =
  /^(current_timestamp(\(\d?\))?|.+ on update current_timestamp(\(\d?\))?|b'[01]+')$/i;
const LONGEST_COMMENT = 1024;

export function columnType(column: Column, snapshot: Snapshot): string {
  if (column.encrypted) return "LONGTEXT";
  return column.native?.mysql ?? portableType(column.type, enumsOf(snapshot), column.stored);
}

export function portableType(type: ValueType, enums: Enums, stored?: DatetimeStorage): string {
  switch (type.kind) {
    case "string":
      return (type.length ?? Infinity) > LONGEST_VARCHAR ? "LONGTEXT" : `VARCHAR(${type.length})`;
    case "decimal":
      return `DECIMAL(${type.precision},${type.scale})`;
    case "datetime":
      if (isMicroseconds(type)) return "DATETIME(6)";
      return stored === "epochMillis" || stored === "epochSeconds" ? "BIGINT" : "DATETIME(3)";
    case "enum": {
      const values = enums(type.name).members.map(({ value }) => quoteText(value));
      return `ENUM(${values.join(",")})`;
    }
    default:
      return SIMPLE_TYPES[type.kind];
  }
}

export function columnSql(column: Column, snapshot: Snapshot): ColumnSql {
  const enums = enumsOf(snapshot);
  const type = columnType(column, snapshot);
  const value = databaseDefault(column);
  return {
    type,
    collation: collationOf(column),
    default: value && defaultOf(value, column, type, enums),
    computed: column.computed && mysqlSql.expression(column.computed, enums, column.stored),
  };
}

function defaultOf(value: DatabaseValue, column: Column, type: string, enums: Enums): string {
  if (value.kind === "sql" && BARE_DEFAULT.test(value.text)) return value.text;
  const text = ddl.defaultValue(value, column, enums);
  // MySQL gives a column that lives outside the row no default but an expression.
  return value.kind === "constant" && /text|blob|json/i.test(type.replace(/\(.*/s, ""))
    ? `(${text})`
    : text;
}

/** The server sets the column anew whenever its row changes. */
export function isStampedOnUpdate(column: Column): boolean {
  const value = databaseDefault(column);
  return value?.kind === "sql" && / on update current_timestamp/i.test(value.text);
}

export function isJson({ type, encrypted }: Column): boolean {
  return !encrypted && (type.kind === "json" || type.kind === "list");
}

export function isText({ type }: Column): boolean {
  return type.kind === "string" || type.kind === "uuid" || type.kind === "enum";
}

export function collationOf(column: Column): string | undefined {
  const { collation, native, encrypted } = column;
  if (encrypted) return BY_CODE_POINT;
  if (!isText(column)) return undefined;
  if (collation === "nocase" || collation?.mysql !== undefined) return collationName(collation);
  return native?.mysql === undefined ? BY_CODE_POINT : undefined;
}

/** All of it, always: what a change of a column leaves out, the column loses. */
export function columnDefinition(column: Column, snapshot: Snapshot, inherited?: string): string {
  const sql = columnSql(column, snapshot);
  const parts = [
    quoteName(column.name),
    sql.collation === inherited ? sql.type : collatedType(sql),
  ];
  if (sql.computed) parts.push(`GENERATED ALWAYS AS (${sql.computed}) STORED`);
  // Under some settings, a TIMESTAMP that does not say NULL is NOT NULL.
  else parts.push(column.nullable ? "NULL" : "NOT NULL");
  if (sql.default) parts.push(`DEFAULT ${sql.default}`);
  if (column.auto) parts.push("AUTO_INCREMENT");
  if (column.doc !== undefined) parts.push(`COMMENT ${commentText(column.doc)}`);
  return parts.join(" ");
}

/** The catalogue holds a short text with no character past U+FFFF. */
export function commentText(doc = ""): string {
  return quoteText(doc.replace(/[\u{10000}-\u{10FFFF}]/gu, "\uFFFD").slice(0, LONGEST_COMMENT));
}
