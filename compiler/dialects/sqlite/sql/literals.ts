import type { Constant, ValueType } from "../../../model/types.js";
import type { Enums } from "../../sql/dialect.js";
import { quoteText, sql, type Sql } from "../../sql/fragment.js";
import { listJson, storedMember } from "../../sql/portable.js";
import { isWide } from "./primitives.js";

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
