import type { Enums } from "../../../contracts/target-sql.js";
import { isMicroseconds } from "../../../schema/describe-type.js";
import { INT_MAX, isInteger } from "../../../schema/expression-numbers.js";
import type { Constant, ValueType } from "../../../schema/types.js";
import { call, castTo, sql, type Sql } from "../../shared/sql/fragment.js";
import { standardLiteral } from "../../shared/sql/standard-literal.js";

export const MAX_PRECISION = 38;
export const TEXT = "nvarchar(max)";

const TYPE_NAMES = {
  string: TEXT,
  enum: TEXT,
  json: TEXT,
  list: TEXT,
  int: "int",
  long: "bigint",
  bigint: "bigint",
  float: "float",
  bool: "bit",
  uuid: "uniqueidentifier",
  bytes: "varbinary(max)",
  datetime: "datetime2(3)",
  date: "date",
  time: "time(6)",
} as const;

/** With no length, so that a cast to it never cuts. */
export function typeName(type: ValueType): string {
  if (isMicroseconds(type)) return "datetime2(6)";
  if (type.kind !== "decimal") return TYPE_NAMES[type.kind];
  const precision = Math.min(type.precision, MAX_PRECISION);
  return `decimal(${precision}, ${Math.min(type.scale, precision)})`;
}

export function quoteName(name: string): string {
  return `[${name.replaceAll("]", "]]")}]`;
}

/** One token, for the places that take no expression. */
export function quotePlain(text: string): string {
  return `N'${text.replaceAll("'", "''")}'`;
}

/**
 * Line breaks are spelled as numbers: in a string, the server drops one that follows a backslash,
 * and clients end the batch at a line that says GO.
 */
export function quoteText(text: string): string {
  if (isOneToken(text)) return quotePlain(text);
  const parts = text
    .split(/([\r\n])/)
    .filter((part) => part !== "")
    .map((part) => (isOneToken(part) ? quotePlain(part) : `NCHAR(${part.charCodeAt(0)})`));
  // Without a first part of this type, the sum is cut at 4,000 characters.
  return castTo(TEXT, [castTo(TEXT, "N''").text, ...parts].join(" + ")).text;
}

export function isOneToken(text: string): boolean {
  return !/[\r\n]/.test(text);
}

/** Where a column gives the type: in a default, or in the filter of an index. */
export function literal(value: Constant, type: ValueType, enums: Enums): Sql {
  if (value === null) return sql("NULL");
  const text = String(value);
  switch (type.kind) {
    case "float":
      return sql(text.includes("e") ? text : `${text}e0`);
    case "bytes":
      return sql(`0x${text}`);
    case "datetime":
      return sql(`'${text.replace(/Z$/, "")}'`);
    case "date":
    case "time":
    case "uuid":
      return sql(`'${text}'`);
    default:
      return standardLiteral(value, type, enums, quoteText);
  }
}

/** Inside an expression, where it must carry its own type. */
export function constant(value: Constant, type: ValueType, enums: Enums): Sql {
  const bare = literal(value, type, enums);
  const name = typeName(type);
  if (value === null || type.kind === "uuid") return castTo(name, bare);
  // Only with a style is the conversion deterministic, as a persisted column needs it to be.
  if (type.kind === "datetime") return call("CONVERT", name, bare, 126);
  if (type.kind === "date" || type.kind === "time") return call("CONVERT", name, bare, 121);
  // Bare digits are an int where they fit one, and else a decimal, whose division keeps the rest.
  const isInt = type.kind === "int" && Math.abs(Number(value)) <= INT_MAX;
  const isWhole = isInteger(type) || (type.kind === "decimal" && type.scale === 0);
  return isWhole && !isInt ? castTo(name, bare) : bare;
}
