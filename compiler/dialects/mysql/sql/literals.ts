import type { Enums } from "../../../contracts/target-sql.js";
import { isMicroseconds } from "../../../schema/describe-type.js";
import type { Constant, DecimalType, ValueType } from "../../../schema/types.js";
import {
  castTo,
  quoteText as quotePlain,
  sql,
  type Part,
  type Sql,
} from "../../shared/sql/fragment.js";
import { standardLiteral } from "../../shared/sql/standard-literal.js";

export { backquoteName as quoteName } from "../../../../runtime/for-compiler.js";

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

export function decimalName({ precision, scale }: Omit<DecimalType, "kind">): string {
  return `DECIMAL(${Math.min(precision, MOST_DIGITS)}, ${scale})`;
}

/** Text needs no cast, and has none. */
export function castName(type: ValueType): string | undefined {
  if (isMicroseconds(type)) return "DATETIME(6)";
  return type.kind === "decimal" ? decimalName(type) : CAST_NAMES[type.kind];
}

/** A value of no certain type, such as a parameter, as one of `type`. */
export function typed(value: Part, type: ValueType): Sql {
  const name = castName(type);
  return name ? castTo(name, value) : sql(value);
}

export function literal(value: Constant, type: ValueType, enums: Enums): Sql {
  const isInstant = type.kind === "datetime" && value !== null;
  const spelled = isInstant ? String(value).replace("T", " ").replace("Z", "") : value;
  return standardLiteral(spelled, type, enums, quoteText);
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
