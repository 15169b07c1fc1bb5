import { getOwn, identity, isRecord, setOwn, type Row } from "../util/objects.js";
import { checkBool } from "./check-scalars.js";
import * as codecs from "./codec.js";
import type { Codec } from "./codec.js";
import { datetimeCodec } from "./datetime-codec.js";
import { fromHex, toHex } from "./hex.js";
import { expected, refuse, within } from "./invalid-value.js";
import type { ElementType, JsonType, Shape, ValueType } from "./value-type.js";

/** A value's exact form inside JSON: in a list on SQLite, a typed document or a ciphertext. */
export function jsonForm(type: ValueType): Codec {
  return type.list ? codecs.listCodec(elementForm(type)) : elementForm(type);
}

/** The JSON form as text. */
export function jsonTextCodec(type: ValueType): Codec {
  const { encode, decode } = jsonForm(type);
  return {
    encode: (value) => JSON.stringify(encode(value)),
    decode: (raw) => decode(parseJson(String(raw))),
  };
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return refuse("is not valid JSON");
  }
}

function elementForm(type: ElementType): Codec {
  switch (type.type) {
    case "bigint":
      return { encode: String, decode: codecs.decodeBigint };
    case "bool":
      return { encode: identity, decode: checkBool };
    case "bytes":
      return { encode: (bytes) => toHex(bytes as Uint8Array), decode: fromHex };
    case "datetime":
      return datetimeCodec({ type, dialect: "json", storage: "iso", isFine: false });
    case "json":
      return documentForm(type);
    default:
      return codecs.plainCodec(type);
  }
}

function documentForm({ shape, many }: JsonType): Codec {
  if (!shape) return { encode: identity, decode: identity };
  // Made on first use, since a shape may contain itself.
  let form: Codec | undefined;
  const lazy: Codec = {
    encode: (value) => (form ??= shapeForm(shape())).encode(value),
    decode: (raw) => (form ??= shapeForm(shape())).decode(raw),
  };
  return many ? codecs.listCodec(lazy) : lazy;
}

function shapeForm(shape: Shape): Codec {
  const members = Object.entries(shape).flatMap(([name, member]) => {
    if ("ignored" in member) return [];
    const { encode, decode } = jsonForm(member);
    return [{ name, member, encode, decode: codecs.scalarDecoder(member, decode) }];
  });
  return {
    encode(value) {
      const stored: Row = {};
      for (const { name, member, encode } of members) {
        const given = getOwn(value as Row, name);
        // A field's default comes here unchecked, and may leave members to their own defaults.
        const item = given === undefined ? member.default?.() : given;
        setOwn(stored, name, item == null ? null : encode(item));
      }
      return stored;
    },
    decode(raw) {
      if (!isRecord(raw)) expected("an object", raw);
      const document: Row = {};
      for (const { name, member, encode, decode } of members) {
        let item = getOwn(raw, name);
        // A document that was stored before its type gained this field.
        if (item === undefined && member.default) {
          const fallback = member.default();
          item = fallback === null ? null : encode(fallback);
        }
        const value = within(name, () => {
          if (item != null) return decode(item);
          return member.optional ? null : refuse("is missing");
        });
        setOwn(document, name, value);
      }
      return document;
    },
  };
}
