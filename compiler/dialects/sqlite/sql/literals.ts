import type { Enums } from "../../../contracts/target-sql.js";
import type { Constant, ValueType } from "../../../schema/types.js";
import { quoteText as quotePlain, sql, type Sql } from "../../shared/sql/fragment.js";
import { listJson, storedMember } from "../../shared/sql/portable.js";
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
  switch (type.kind) {
    case "int":
    case "long":
    case "bigint":
      return sql(text);
    case "float":
      return sql(/[.e]/.test(text) ? text : `${text}.0`);
    case "decimal":
      return sql(isWide(type) ? quoteText(text) : text);
    case "bool":
      return sql(value ? "1" : "0");
    case "bytes":
      return sql(`X'${text}'`);
    case "enum":
      return sql(quoteText(storedMember(enums, type.name, text)));
    case "list":
      return sql(quoteText(listJson(value as readonly Constant[], type, enums)));
    default:
      return sql(quoteText(text));
  }
}
