import { sql } from "../../sql-text/fragment.js";
import * as codecs from "../../values/codec.js";
import type { Codec } from "../../values/codec.js";
import { datetimeCodec, untypedInstants } from "../../values/datetime-codec.js";
import { refuse } from "../../values/invalid-value.js";
import { jsonTextCodec } from "../../values/json-form.js";
import type { DatetimeType, ValueType } from "../../values/value-type.js";
import { jsonNull } from "../shared/json-null.js";
import { serverInstants } from "../shared/server-instants.js";
import { textLookalikes } from "./lookalikes.js";

export const instants = untypedInstants("mysql", "sqlText");

// An expression may come in another type than its column: a bool or an integer as a DECIMAL's text.

function flagOf(raw: unknown): number {
  // BIT(1), which some databases use for a flag.
  return raw instanceof Uint8Array && raw.length === 1 ? raw[0]! : Number(raw);
}

const boolCodec: Codec = {
  encode: (value) => (value ? 1 : 0),
  decode: (raw) => {
    const number = flagOf(raw);
    return Number.isNaN(number) ? refuse("is not 0 or 1") : number !== 0;
  },
  lookalikes: {
    lossOf: (raw) => ([0, 1].includes(flagOf(raw)) ? undefined : "is neither 0 nor 1"),
    existFor: (parameter) => parameter === 1,
    readsAs: (stored, given) => sql`(${given} = 1 and ${stored} <> 0)`,
  },
};

function instantCodec(type: DatetimeType): Codec {
  // DATETIME takes no T and no Z. The session's zone is UTC.
  const storage = !type.stored || type.stored === "iso" ? "sqlText" : type.stored;
  return {
    ...datetimeCodec({ type, dialect: "mysql", storage }),
    lookalikes: serverInstants(
      type,
      (stored, given) =>
        sql`(${stored} > ${given} and ${stored} - interval (microsecond(${stored}) % 1000) microsecond = ${given})`,
    ),
  };
}

export function mysqlCodec(type: ValueType): Codec {
  if (type.list) return jsonTextCodec(type);
  switch (type.type) {
    case "bool":
      return boolCodec;
    case "bytes":
      return { encode: (bytes) => Buffer.from(bytes as Uint8Array), decode: codecs.decodeBytes };
    case "datetime":
      return instantCodec(type);
    case "json":
      return {
        ...jsonTextCodec(type),
        lookalikes: jsonNull(
          type,
          (stored, given) => sql`cast(${stored} as char) = 'null' and ${given} is null`,
        ),
      };
    case "string":
      return {
        ...codecs.plainCodec(type),
        lookalikes: type.characterSet ? textLookalikes(type.characterSet) : undefined,
      };
    default:
      return codecs.plainCodec(type);
  }
}

export function encodeUntyped(value: unknown): unknown {
  // The driver binds every number as a DOUBLE, which would round a sum with a large integer.
  if (Number.isSafeInteger(value)) return BigInt(value as number);
  if (value instanceof Date) return instants.encode(value);
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  return JSON.stringify(value);
}
