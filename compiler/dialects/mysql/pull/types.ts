import { codeTokens, mysqlSyntax } from "../../../../runtime/for-compiler.js";
import type { ColumnReading } from "../../../contracts/puller.js";
import type { ValueType } from "../../../schema/types.js";
import { emptySnapshot, enumsOf } from "../../../snapshot/index.js";
import { portableType } from "../columns.js";
import { unquoteText } from "../sql/literals.js";

export type Reading = Pick<ColumnReading, "type" | "members" | "note">;

const KINDS: readonly (readonly [
  RegExp,
  Exclude<ValueType["kind"], "decimal" | "enum" | "list">,
])[] = [
  [/^(tinyint|bit)\(1\)$/, "bool"],
  [/^int\b.* unsigned/, "long"],
  [/^((tiny|small|medium)?int|year)\b/, "int"],
  [/^bigint/, "bigint"],
  [/^(float|double)/, "float"],
  [/^(datetime|timestamp)/, "datetime"],
  [/^date/, "date"],
  [/^time/, "time"],
  [/^json/, "json"],
  [/^uuid/, "uuid"],
  [/^((var)?binary|\w*blob|bit|vector)\b/, "bytes"],
];

const SPATIAL = /^(geom\w+|(multi)?(point|linestring|polygon))\b/;

/** Without the width that an integer is shown in, where that means nothing. */
export function shortName(type: string): string {
  const plain = type.replace(/ \/\*.*\*\/$/, "");
  if (plain === "tinyint(1)" || plain.endsWith(" zerofill")) return plain;
  return plain.replace(/^(\w*int|year)\(\d+\)/, "$1");
}

/** Takes a short name. */
export function builtInType(name: string): Reading {
  const [, size, scale = "0"] = /^\w+\((\d+)(?:,(\d+))?\)/.exec(name) ?? [];
  const kind = KINDS.find(([pattern]) => pattern.test(name))?.[1];
  if (kind) return { type: { kind } };
  if (name.startsWith("decimal")) {
    return { type: { kind: "decimal", precision: Number(size), scale: Number(scale) } };
  }
  if (SPATIAL.test(name)) {
    return { type: { kind: "bytes" }, note: `is read as its SRID and WKB, since it is ${name}` };
  }
  const type = { kind: "string", ...(Number(size) > 0 && { length: Number(size) }) } as const;
  if (/^((var)?char|\w*text)\b/.test(name)) return { type };
  if (name.startsWith("enum(")) {
    const texts = codeTokens(name, mysqlSyntax).filter((token) => token.kind === "string");
    return { type, members: texts.map(({ text }) => unquoteText(text)) };
  }
  const isSet = name.startsWith("set(");
  const note = isSet ? "is a SET, read as its members with commas between" : undefined;
  return { type, note: note ?? `is read as text, since it is ${name}` };
}

/** The type that the field's column has with no `@native`. An enum has its own. */
export function usualType({ type }: Reading): string {
  return portableType(type, enumsOf(emptySnapshot)).toLowerCase();
}
