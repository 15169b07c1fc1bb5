import { quoteName } from "../../../../runtime/for-compiler.js";
import type { Enums } from "../../../contracts/target-sql.js";
import { isNumeric } from "../../../schema/expression-numbers.js";
import type { Constant, ValueType } from "../../../schema/types.js";
import {
  atom,
  quoteText as quotePlain,
  sql,
  type Part,
  type Sql,
} from "../../shared/sql/fragment.js";
import { storedMember } from "../../shared/sql/portable.js";

const TYPE_NAMES = {
  string: "text",
  int: "integer",
  long: "bigint",
  bigint: "bigint",
  float: "float8",
  decimal: "numeric",
  bool: "boolean",
  uuid: "uuid",
  bytes: "bytea",
  datetime: "timestamptz",
  date: "date",
  time: "time",
  json: "jsonb",
} as const;

/** With no length or precision, so that a cast to it never cuts or rounds. */
export function typeName(type: ValueType, enums: Enums): string {
  if (type.kind === "list") return `${typeName(type.element, enums)}[]`;
  return type.kind === "enum" ? quoteName(enums(type.name).sqlName) : TYPE_NAMES[type.kind];
}

export function castTo(type: string, value: Part): Sql {
  return sql(`${atom(value)}::${type}`);
}

/**
 * Means the same whatever the server's `standard_conforming_strings` is, and holds no carriage
 * return, which a script loses when it is read.
 */
export function quoteText(text: string): string {
  const escaped = text.replaceAll("\\", "\\\\").replaceAll("\r", "\\r");
  return escaped === text ? quotePlain(text) : `E${quotePlain(escaped)}`;
}

export function literal(value: Constant, type: ValueType, enums: Enums): Sql {
  if (value === null) return sql("NULL");
  if (type.kind === "bool") return sql(value ? "TRUE" : "FALSE");
  return sql(isNumeric(type) ? String(value) : quoteText(inputText(value, type, enums)));
}

export function constant(value: Constant, type: ValueType, enums: Enums): Sql {
  const bare = literal(value, type, enums);
  const hasPoint = type.kind === "decimal" && type.scale > 0;
  const evident = value !== null && (hasPoint || ["int", "bool", "string"].includes(type.kind));
  return evident ? bare : castTo(typeName(type, enums), bare);
}

function inputText(value: Constant, type: ValueType, enums: Enums): string {
  if (type.kind === "bytes") return `\\x${String(value)}`;
  if (type.kind === "enum") return storedMember(enums, type.name, String(value));
  if (type.kind !== "list") return String(value);
  const items = (value as readonly Constant[]).map(
    (item) => `"${inputText(item, type.element, enums).replace(/["\\]/g, "\\$&")}"`,
  );
  return `{${items.join(",")}}`;
}
