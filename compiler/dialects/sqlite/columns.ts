import type { ColumnSql } from "../../contracts/dialect.js";
import type { ValueType } from "../../schema/types.js";
import { enumsOf, type Column, type Enums, type Snapshot } from "../../snapshot/index.js";
import { StandardDdl } from "../shared/standard-ddl.js";
import { sqliteSql } from "./sql/index.js";
import { isWide } from "./sql/primitives.js";

export const ddl = new StandardDdl(sqliteSql);
const { quoteName, quoteText } = sqliteSql;

export function columnType(column: Column): string {
  return column.encrypted ? "TEXT" : (column.native?.sqlite ?? portableType(column));
}

export function portableType({ type, stored }: Pick<Column, "type" | "stored">): string {
  switch (type.kind) {
    case "int":
    case "long":
    case "bigint":
      return "INTEGER";
    case "float":
      return "REAL";
    case "bool":
      return "BOOLEAN";
    case "bytes":
      return "BLOB";
    case "decimal":
      return isWide(type) ? "TEXT" : `DECIMAL(${type.precision},${type.scale})`;
    case "datetime":
      return stored === "epochMillis" || stored === "epochSeconds" ? "INTEGER" : "TEXT";
    default:
      return "TEXT";
  }
}

export function columnSql(column: Column, snapshot: Snapshot): ColumnSql {
  const enums = enumsOf(snapshot);
  const portable = !column.encrypted && column.native?.sqlite === undefined;
  return {
    type: columnType(column),
    collation: collationOf(column),
    ...ddl.values(column, snapshot),
    impliedCheck: portable ? impliedCheck(quoteName(column.name), column.type, enums) : undefined,
  };
}

function collationOf({ collation }: Column): string | undefined {
  if (collation === "nocase") return "NOCASE";
  return collation?.sqlite === undefined ? undefined : quoteName(collation.sqlite);
}

/** SQLite does not hold a column to its declared type, so a CHECK does. */
function impliedCheck(name: string, type: ValueType, enums: Enums): string | undefined {
  switch (type.kind) {
    case "string":
      return type.length === undefined ? undefined : `length(${name}) <= ${type.length}`;
    case "int":
      return `${name} BETWEEN -2147483648 AND 2147483647`;
    case "enum": {
      const values = enums(type.name).members.map((member) => quoteText(member.value));
      return `${name} IN (${values.join(", ")})`;
    }
    default:
      return undefined;
  }
}
