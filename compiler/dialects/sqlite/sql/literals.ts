import type { Enums } from "../../../contracts/target-sql.js";
import type { Constant, ValueType } from "../../../schema/types.js";
import { quoteText as quotePlain, sql, type Sql } from "../../shared/sql/fragment.js";
import { standardLiteral } from "../../shared/sql/standard-literal.js";
import { isWide } from "./primitives.js";

/** A script loses its carriage returns when it is read, and SQLite's strings have no escapes. */
export function quoteText(text: string): string {
  if (!text.includes("\r")) return quotePlain(text);
  let mark = "\\r";
  for (let count = 1; text.includes(mark); count++) mark = `\\${count}r`;
  return `(replace(${quotePlain(text.replaceAll("\r", mark))}, '${mark}', char(13)))`;
}

export function literal(value: Constant, type: ValueType, enums: Enums): Sql {
  if (value === null) return sql("NULL");
  const text = String(value);
  if (type.kind === "float" && !/[.e]/.test(text)) return sql(`${text}.0`);
  if (type.kind === "decimal" && isWide(type)) return sql(quoteText(text));
  return standardLiteral(value, type, enums, quoteText);
}
