import type { Enums } from "../../../contracts/target-sql.js";
import type { DatetimeStorage, ValueType } from "../../../schema/types.js";
import { typeName } from "./literals.js";

/** What text of no declared length holds in a key, a reference or an index: 900 bytes. */
export const KEYED_LENGTH = 450;
export const LONGEST_NVARCHAR = 4000;
/** So that most changes to an enum leave the type of its columns alone. */
const ENUM_LENGTH = 64;

export function portableType(type: ValueType, enums: Enums, stored?: DatetimeStorage): string {
  if (stored === "epochMillis" || stored === "epochSeconds") return "bigint";
  const length = lengthOf(type, enums);
  return length <= LONGEST_NVARCHAR ? `nvarchar(${length})` : typeName(type);
}

/** In UTF-16 code units. Infinite for what is not text of a limited length. */
export function lengthOf(type: ValueType, enums: Enums): number {
  if (type.kind === "string") return type.length ?? Infinity;
  if (type.kind !== "enum") return Infinity;
  return Math.max(ENUM_LENGTH, ...enums(type.name).members.map(({ value }) => value.length));
}

export function isText({ kind }: ValueType): boolean {
  return ["string", "enum", "json", "list"].includes(kind);
}

/** The type in a key, a reference or an index. */
export function keyedType(type: ValueType): ValueType {
  return type.kind === "string" ? { kind: "string", length: type.length ?? KEYED_LENGTH } : type;
}
