import type { ColumnField, Settings } from "../../schema/schema.js";
import type { Collation } from "../../schema/types.js";

const TAKES_COLLATION =
  /^((var)?char|\w*text|enum|set)\b(?!.*\b(collate|charset|character set) \w+$)/i;

/** The field's collation under the setting `mysqlCollation`. */
export function usualCollation(field: ColumnField, settings: Settings): Collation | undefined {
  const { type, native, collation, encrypted } = field;
  const mysql = settings.mysqlCollation;
  const isText = (type.kind === "string" || type.kind === "enum") && !encrypted;
  if (mysql === undefined || !isText || collation === "nocase") return collation;
  return TAKES_COLLATION.test(native?.mysql ?? "text") ? { mysql, ...collation } : collation;
}
