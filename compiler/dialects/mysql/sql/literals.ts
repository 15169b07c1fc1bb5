import type { Enums } from "../../../contracts/target-sql.js";
import type { Constant, DecimalType, ValueType } from "../../../schema/types.js";
import {
  quoteText as quotePlain,
  sql,
  textOf,
  type Part,
  type Sql,
} from "../../shared/sql/fragment.js";
import { listJson, storedMember } from "../../shared/sql/portable.js";

export const MOST_DIGITS = 65;
export const MOST_DECIMALS = 30;

const CAST_NAMES: Partial<Record<ValueType["kind"], string>> = {
  int: "SIGNED",
  long: "SIGNED",
  bigint: "SIGNED",
  bool: "SIGNED",
  float: "DOUBLE",
  bytes: "BINARY",
  datetime: "DATETIME(3)",
  date: "DATE",
  time: "TIME(6)",
};

const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", 0: "\0", Z: "\x1a" };

export const INVISIBLE = "/*M! INVISIBLE */ /*!80023 INVISIBLE */";

export function quoteName(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

/** The `mysql` client drops a carriage return before a line feed, and on Windows stops at U+001A. */
export function quoteText(text: string): string {
  return quotePlain(
    text.replaceAll("\\", "\\\\").replaceAll("\r", "\\r").replaceAll("\x1a", "\\Z"),
  );
}

/** The text of a literal as the server prints it. */
export function unquoteText(literal: string): string {
  return literal
    .slice(1, -1)
    .replace(/\\([^])|''/g, (_, escaped?: string) => ESCAPES[escaped ?? ""] ?? escaped ?? "'");
}

export function castTo(type: string, value: Part): Sql {
  return sql(`CAST(${textOf(value)} AS ${type})`);
}

export function decimalName({ precision, scale }: Omit<DecimalType, "kind">): string {
  return `DECIMAL(${Math.min(precision, MOST_DIGITS)}, ${scale})`;
}

/** A value of no certain type, such as a parameter, as one of `type`. Text needs no cast. */
export function typed(value: Part, type: ValueType): Sql {
  const name = type.kind === "decimal" ? decimalName(type) : CAST_NAMES[type.kind];
  return name ? castTo(name, value) : sql(value);
}

export function literal(value: Constant, type: ValueType, enums: Enums): Sql {
  if (value === null) return sql("NULL");
  const text = String(value);
  switch (type.kind) {
    case "int":
    case "long":
    case "bigint":
    case "decimal":
    case "float":
      return sql(text);
    case "bool":
      return sql(value ? "1" : "0");
    case "bytes":
      return sql(`X'${text}'`);
    case "datetime":
      return sql(quoteText(text.replace("T", " ").replace("Z", "")));
    case "enum":
      return sql(quoteText(storedMember(enums, type.name, text)));
    case "list":
      return sql(quoteText(listJson(value as readonly Constant[], type, enums)));
    default:
      return sql(quoteText(text));
  }
}

export function constant(value: Constant, type: ValueType, enums: Enums): Sql {
  const bare = literal(value, type, enums);
  if (value === null) return typed(bare, type);
  switch (type.kind) {
    case "float":
      return bare.text.includes("e") ? bare : sql(`${bare.text}e0`);
    case "decimal":
      return type.scale > 0 ? bare : typed(bare, type);
    case "datetime":
      return sql(`TIMESTAMP ${bare.text}`);
    case "date":
    case "time":
      return sql(`${type.kind.toUpperCase()} ${bare.text}`);
    default:
      return bare;
  }
}
