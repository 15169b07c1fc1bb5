import { getOwn, identity, isRecord, setOwn, type Row } from "../util/objects.js";
import { operandCheck } from "./check-value.js";
import * as codecs from "./codec.js";
import type { Codec } from "./codec.js";
import { finerDigits } from "./date-reading.js";
import { datetimeCodec } from "./datetime-codec.js";
import { fromHex, toHex } from "./hex.js";
import { expected, InvalidValue, refuse, within } from "./invalid-value.js";
import { losesDigits, mayHaveUnusualNumber, parseMarked, stringifyMarked } from "./json-digits.js";
import { mergeUnseen, restoreMoved } from "./json-merge.js";
import { noteOrigin, originOf } from "./json-origin.js";
import { isSpaced, repeatsKey, spacedIfRepeating } from "./json-repeats.js";
import { nestedDecoder } from "./nested.js";
import type { ElementType, JsonType, Shape, ValueType } from "./value-type.js";
import { perShape } from "./variants.js";

/** A value's exact form inside JSON: in a list on SQLite, a typed document or a ciphertext. */
export function jsonForm(type: ValueType): Codec {
  return type.list ? codecs.listCodec(elementForm(type)) : elementForm(type);
}

/** The JSON form as text. `keepsText` is false where the database itself drops a repeated key. */
export function jsonTextCodec(type: ValueType, keepsText = true): Codec {
  const { encode, decode } = jsonForm(type);
  if (type.type === "json" && type.nested)
    return { encode: (value) => JSON.stringify(value), decode: nestedDecoder(type, jsonForm) };
  if (type.type === "json") return documentCodec(type, { encode, decode }, keepsText);
  return {
    encode: (value) => JSON.stringify(encode(value)),
    decode: (raw) => decode(parseJson(String(raw))),
  };
}

/** Set while a document is decoded, where its type has no place for something in it. */
let leftSomethingOut = false;

/** The fields in which a number has been rounded, or a repeated key dropped. */
const rounding = new WeakSet<ValueType>();

/** Whether the document that `text` is to replace may hold more than a reader gets of it. */
export function mayHideSomething(type: ValueType & JsonType, text: string): boolean {
  return type.shape !== undefined || rounding.has(type) || mayHaveUnusualNumber(text);
}

function documentCodec(
  type: ValueType & JsonType,
  { encode, decode }: Codec,
  keepsText: boolean,
): Codec {
  /** What a program that changed nothing would write. */
  function asSeen(origin: string): unknown {
    const parsed: unknown = JSON.parse(origin);
    try {
      // A copy of a Date does not know the digits that it was read from.
      return encode(structuredClone(checkStored(decode(parsed))));
    } catch (error) {
      if (error instanceof InvalidValue) return parsed;
      throw error;
    }
  }
  const checkStored = type.shape ? operandCheck({ ...type, scalar: undefined }) : identity;
  return {
    encode(value) {
      const origin = originOf(value);
      if (origin === undefined) return JSON.stringify(encode(value));
      const stored = parseMarked(origin);
      const merged = restoreMoved(mergeUnseen(encode(value), asSeen(origin), stored), stored);
      return spacedIfRepeating(stringifyMarked(merged));
    },
    decode(raw) {
      const text = String(raw);
      leftSomethingOut = false;
      const parsed = parseJson(text);
      const value = decode(parsed);
      // Looking costs a third of reading, and what a repository writes needs no look.
      const mayRepeat = keepsText && (type.verbatim === true || isSpaced(text));
      const isRespelt = losesDigits(text) || (mayRepeat && repeatsKey(text, parsed));
      if (isRespelt) rounding.add(type);
      if (isRespelt || leftSomethingOut) noteOrigin(value, text);
      return value;
    },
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
  const formFor = perShape(shape, shapeForm);
  const lazy: Codec = {
    encode: (value) => formFor(value).encode(value),
    decode: (raw) => formFor(raw).decode(raw),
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
      let unread = Object.keys(raw).length;
      for (const { name, member, encode, decode } of members) {
        let item = getOwn(raw, name);
        if (item !== undefined) unread--;
        if (member.type === "datetime" && finerDigits(item) !== "") unread++;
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
      if (unread > 0) leftSomethingOut = true;
      return document;
    },
  };
}
