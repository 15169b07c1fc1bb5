import { sql } from "../../sql-text/fragment.js";
import { identity } from "../../util/objects.js";
import * as codecs from "../../values/codec.js";
import type { Codec } from "../../values/codec.js";
import { datetimeCodec, untypedInstants } from "../../values/datetime-codec.js";
import { refuse } from "../../values/invalid-value.js";
import { jsonTextCodec } from "../../values/json-form.js";
import { rememberingForms } from "../../values/stored-forms.js";
import type { ElementType, ValueType } from "../../values/value-type.js";
import { sqliteLookalikes } from "./lookalikes.js";
import { textCodec } from "./text-codec.js";

const NUMERAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const instants = untypedInstants("sqlite", "iso");

/** Decimals of more digits than a double holds exactly are kept as text. */
export function isWideDecimal(type: ValueType): boolean {
  return type.type === "decimal" && type.precision > 15;
}

/** A Buffer is the quicker to make, where the host has them. */
function copyBytes(bytes: unknown): Uint8Array {
  return globalThis.Buffer?.from(bytes as Uint8Array) ?? new Uint8Array(bytes as Uint8Array);
}

const boolCodec: Codec = {
  encode: (value) => (value ? 1 : 0),
  decode: (raw) =>
    typeof raw === "number" || typeof raw === "bigint" ? Boolean(raw) : refuse("is not 0 or 1"),
};

/**
 * A filter's operand may have more decimals than its column, and than a double keeps. The point
 * half way between the stored values on each side of it compares just as it does.
 */
function asDouble(text: string, scale: number): number {
  const point = text.indexOf(".");
  const end = point + 1 + scale;
  const liesBetween = point !== -1 && text.length > end && /[1-9]/.test(text.slice(end));
  return Number(liesBetween ? `${text.slice(0, end)}5` : text);
}

export function sqliteCodec(type: ValueType): Codec {
  if (type.list) return jsonTextCodec(type);
  if (type.type === "string") return textCodec(type);
  const codec = elementCodec(type);
  const lookalikes = sqliteLookalikes(type, codec);
  const hasForms = lookalikes && type.type === "float" && type.numbers === "apart";
  return hasForms ? rememberingForms({ ...codec, lookalikes }) : { ...codec, lookalikes };
}

/** JavaScript finds a number in much that is none, such as a space, `0x10` or a blob. */
function numberCodec({ encode, decode }: Codec): Codec {
  const isNumeral = (raw: unknown): boolean =>
    typeof raw === "bigint" || (typeof raw === "string" && NUMERAL.test(raw));
  return {
    encode,
    decode: (raw) => (typeof raw === "number" || isNumeral(raw) ? decode(raw) : decode("")),
  };
}

function elementCodec(type: ElementType): Codec {
  switch (type.type) {
    case "int":
    case "float":
      return numberCodec(codecs.plainCodec(type));
    case "long":
      // The driver binds every number as a REAL, which a column with no affinity would keep.
      return {
        ...numberCodec(codecs.plainCodec(type)),
        written: (parameter) => sql`cast(${parameter} as integer)`,
      };
    case "bool":
      return boolCodec;
    case "bytes":
      return { encode: copyBytes, decode: codecs.decodeBytes };
    case "decimal":
      return {
        encode: isWideDecimal(type) ? identity : (text) => asDouble(text as string, type.scale),
        decode: codecs.decimalDecoder(type.scale),
      };
    case "datetime":
      return datetimeCodec({
        type,
        dialect: "sqlite",
        storage: type.stored ?? "iso",
        keepsSpelling: true,
      });
    case "json":
      return jsonTextCodec(type);
    default:
      return codecs.plainCodec(type);
  }
}

export function encodeUntyped(value: unknown): unknown {
  if (typeof value === "boolean") return value ? 1n : 0n;
  // The driver binds every number as a REAL, and 7 / 2 would not be what it is elsewhere.
  if (Number.isSafeInteger(value)) return BigInt(value as number);
  if (value instanceof Date) return instants.encode(value);
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
  return JSON.stringify(value);
}
