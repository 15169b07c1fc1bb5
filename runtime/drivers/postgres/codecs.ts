import { parse as parseArray } from "postgres-array";
import { identity } from "../../util/objects.js";
import * as codecs from "../../values/codec.js";
import type { Codec } from "../../values/codec.js";
import { datetimeCodec, untypedInstants } from "../../values/datetime-codec.js";
import { refuse } from "../../values/invalid-value.js";
import { parseMarked, stringifyMarked } from "../../values/json-digits.js";
import { jsonTextCodec } from "../../values/json-form.js";
import { rememberingForms } from "../../values/stored-forms.js";
import { elementOf, type ElementType, type ValueType } from "../../values/value-type.js";
import { arrayLookalikes, elementLookalikes, statesBounds, withoutEndZeros } from "./lookalikes.js";

// Values travel as PostgreSQL's text, apart from the few that result-types.ts parses on arrival.

export const instants = untypedInstants("postgres", "iso");

const bytesCodec: Codec = {
  encode: (value) => {
    const bytes = value as Uint8Array;
    return `\\x${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("hex")}`;
  },
  decode: (raw) => new Uint8Array(Buffer.from((raw as string).slice(2), "hex")),
};

export function postgresCodec(type: ValueType): Codec {
  const codec = columnCodec(type);
  const { lookalikes } = codec;
  const hasForms = lookalikes && type.type === "decimal" && type.unscaled;
  return hasForms ? rememberingForms({ ...codec, lookalikes }) : codec;
}

function columnCodec(type: ValueType): Codec {
  const lookalikes = elementLookalikes(type);
  if (!type.list) return { ...elementCodec(type), lookalikes };
  if (type.type === "json") return documentsCodec(type);
  const { encode, decode } = codecs.listCodec(
    elementCodec(type.type === "datetime" ? type : elementOf(type)),
  );
  // Only once such an array has been read is a list worth a look at its table.
  let hasOtherBounds = false;
  return {
    encode: (items) => arrayLiteral(encode(items) as unknown[]),
    decode(raw) {
      hasOtherBounds ||= statesBounds(raw);
      return decode(itemsOf(raw));
    },
    lookalikes: { ...arrayLookalikes(lookalikes, itemsOf), misleads: () => hasOtherBounds },
  };
}

/** `jsonb`, which a field has unless it says otherwise, keeps each key once. */
function documentCodec(type: ValueType): Codec {
  return jsonTextCodec(type, type.type === "json" && type.verbatim === true);
}

/** As one document, so that what is kept of it follows an item that moves. */
function documentsCodec(type: ValueType): Codec {
  const { encode, decode } = documentCodec(type);
  return {
    encode: (items) =>
      arrayLiteral((parseMarked(encode(items) as string) as unknown[]).map(stringifyMarked)),
    decode: (raw) => decode(`[${itemsOf(raw).map(String).join()}]`),
    lookalikes: arrayLookalikes(undefined, itemsOf),
  };
}

function itemsOf(raw: unknown): unknown[] {
  const items: unknown[] = parseArray(raw as string);
  return Array.isArray(items[0]) ? refuse("has several dimensions") : items;
}

function elementCodec(type: ElementType): Codec {
  switch (type.type) {
    case "bigint":
      return { encode: String, decode: codecs.decodeBigint };
    case "bool":
      return { encode: identity, decode: (raw) => raw === true || raw === "t" };
    case "bytes":
      return bytesCodec;
    case "datetime":
      // The Z suits both column types: timestamp ignores it, and timestamptz needs it.
      return datetimeCodec({
        type,
        dialect: "postgres",
        storage: type.stored === "sqlText" ? "iso" : (type.stored ?? "iso"),
      });
    case "decimal":
      return { ...codecs.plainCodec(type), ...(type.unscaled && { encode: withoutEndZeros }) };
    case "json":
      return documentCodec(type);
    default:
      return codecs.plainCodec(type);
  }
}

export function arrayLiteral(items: readonly unknown[]): string {
  const quoted = items.map((item) =>
    typeof item === "number" ? item : `"${String(item).replace(/["\\]/g, "\\$&")}"`,
  );
  return `{${quoted.join(",")}}`;
}

export function encodeUntyped(value: unknown): unknown {
  // The driver would write a Date in the zone of the process.
  if (value instanceof Date) return instants.encode(value);
  return Array.isArray(value) ? value.map(encodeUntyped) : value;
}
