import type { ColumnReading } from "../../../contracts/puller.js";
import type { SimpleTypeName } from "../../../schema/types.js";
import { emptySnapshot, enumsOf } from "../../../snapshot/index.js";
import { portableType } from "../columns.js";

const SHORT_NAMES: readonly (readonly [RegExp, string])[] = [
  [/^character varying/, "varchar"],
  [/^character/, "char"],
  [/^(time(?:stamp)?)(.*) with time zone/, "$1tz$2"],
  [/ without time zone/, ""],
];

const SIMPLE = new Map<string, SimpleTypeName | "json">([
  ["smallint", "int"],
  ["integer", "int"],
  ["bigint", "bigint"],
  ["real", "float"],
  ["double precision", "float"],
  ["boolean", "bool"],
  ["uuid", "uuid"],
  ["bytea", "bytes"],
  ["date", "date"],
  ["time", "time"],
  ["timestamptz", "datetime"],
  ["json", "json"],
  ["jsonb", "json"],
]);

/** The spelling that people and our own DDL use, in place of the catalog's. */
export function shortName(type: string): string {
  if (/^character\w/.test(type) || type.startsWith('"')) return type;
  return SHORT_NAMES.reduce((name, [long, short]) => name.replace(long, short), type);
}

/** Takes a short name that is no array. Gives nothing for a type that a schema has no match for. */
export function builtInType(name: string): Pick<ColumnReading, "type" | "stored"> | undefined {
  const [, base = "", size, scale] = /^([a-z ]+)(?:\((\d+)(?:,(\d+))?\))?$/.exec(name) ?? [];
  const kind = SIMPLE.get(base);
  if (kind) return { type: { kind } };
  if (base === "timestamp") return { type: { kind: "datetime" }, stored: "sqlText" };
  if (base === "numeric" && size && Number(scale) <= Number(size)) {
    return { type: { kind: "decimal", precision: Number(size), scale: Number(scale) } };
  }
  if (!["text", "varchar", "char", "citext"].includes(base)) return undefined;
  return { type: { kind: "string", ...(size && { length: Number(size) }) } };
}

/** Whether a type that is no enum gives this very column with no `@native`. */
export function isPortable(
  name: string,
  { type, stored }: Pick<ColumnReading, "type" | "stored">,
): boolean {
  return name === portableType(type, enumsOf(emptySnapshot), stored);
}
