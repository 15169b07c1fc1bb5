import type { Enums } from "../../../contracts/target-sql.js";
import { isNumeric } from "../../../schema/expression-numbers.js";
import type { Constant, ValueType } from "../../../schema/types.js";
import { sql, type Sql } from "./fragment.js";
import { listJson, storedMember } from "./portable.js";

/** For a database that keeps a bool as a number, and a list as JSON text. */
export function standardLiteral(
  value: Constant,
  type: ValueType,
  enums: Enums,
  quoteText: (text: string) => string,
): Sql {
  if (value === null) return sql("NULL");
  const text = String(value);
  switch (type.kind) {
    case "bool":
      return sql(value ? 1 : 0);
    case "bytes":
      return sql(`X'${text}'`);
    case "enum":
      return sql(quoteText(storedMember(enums, type.name, text)));
    case "list":
      return sql(quoteText(listJson(value as readonly Constant[], type, enums)));
    default:
      return sql(isNumeric(type) ? text : quoteText(text));
  }
}
