import type { ScalarType } from "../../schema/types.js";

export interface TypeSpec {
  readonly name: ScalarType["kind"];
  /** How it is written, with its arguments. */
  readonly signature: string;
  readonly doc: string;
}

function type(name: ScalarType["kind"], doc: string, signature: string = name): TypeSpec {
  return { name, signature, doc };
}

export const builtInTypes: readonly TypeSpec[] = [
  type("string", "Text, of at most `length` characters where that is given.", "string(length)"),
  type("int", "A 32-bit integer."),
  type("long", "A 64-bit column read as a `number`; past 2^53 it is an error."),
  type("bigint", "A 64-bit integer, read as a `bigint`."),
  type("float", "A finite double-precision number."),
  type("decimal", "An exact number, read as text.", "decimal(precision, scale)"),
  type("bool", "True or false."),
  type("uuid", "A UUID, read as lower-case text."),
  type("bytes", "Binary data, read as a `Uint8Array`."),
  type(
    "datetime",
    "An instant to the millisecond, read as a `Date`. `datetime(6)` is one to the microsecond, read as text.",
  ),
  type("date", "A calendar day with no zone, such as `2026-01-31`."),
  type("time", "A time of day with no zone, such as `13:05:00`."),
  type("json", "Any JSON value, or one shaped like the `type` or `union` T.", "json<T>"),
];

export interface DefaultFunctionSpec {
  readonly signature: string;
  readonly doc: string;
  /** The types that it can fill; absent for all of them. */
  readonly types?: readonly ScalarType["kind"][];
}

export type DefaultFunction = "now" | "uuid" | "cuid" | "nanoid" | "ulid" | "sql";

export const defaultFunctions: Readonly<Record<DefaultFunction, DefaultFunctionSpec>> = {
  now: { signature: "now()", doc: "The time of the insert.", types: ["datetime"] },
  uuid: {
    signature: "uuid()",
    doc: "A random UUID; `uuid(7)` makes one that sorts by time.",
    types: ["uuid", "string"],
  },
  cuid: { signature: "cuid()", doc: "A CUID; `cuid(2)` makes a CUID2.", types: ["string"] },
  nanoid: {
    signature: "nanoid()",
    doc: "A Nano ID, of 21 characters or `nanoid(n)`.",
    types: ["string"],
  },
  ulid: { signature: "ulid()", doc: "A ULID, which sorts by time.", types: ["string"] },
  sql: { signature: 'sql("...")', doc: "SQL that the database evaluates, passed on as written." },
};
